"""`zkauth admin rotate-jwt-key`."""

import os
import time
from typing import Annotated

import typer

from zkauth_conformance.cli.admin import options
from zkauth_conformance.cli.admin.options import (
    DEFAULT_DATABASE,
    DEFAULT_SECRETS,
    RedisOption,
    SecretsOption,
)
from zkauth_conformance.errors import UsageError, needs_service, printable

_RESTART = "Restart every server within a day. Sessions and access tokens stay valid until they expire."
_RESTART_NOW = (
    "Restart every server now: each accepts the old key until then. All cookies and access tokens end."
)


def rotate_jwt_key(
    leaked: Annotated[
        bool, typer.Option("--leaked", help="Accept no earlier key. Cookies and access tokens end.")
    ] = False,
    database: Annotated[
        str, typer.Option(metavar="URL", help="As for `serve`. This command need not reach it.")
    ] = DEFAULT_DATABASE,
    redis: RedisOption = None,
    secrets: SecretsOption = DEFAULT_SECRETS,
) -> None:
    """Replace the key that signs cookies and access tokens. Servers take it when they restart.

    If ZKAUTH_JWT_KEY is set, no file changes, and the variables' new values are printed.
    """
    with needs_service():
        from zkauth_service.administration import rotation
        from zkauth_service.jwt_keys import CURRENT, PREVIOUS

    now = time.time_ns() // 10**6
    advice = _RESTART_NOW if leaked else _RESTART
    with options.reporting_errors():
        if CURRENT in os.environ:
            for name, value in rotation.rotated(os.environ, now, leaked=leaked).items():
                typer.echo(f"{name}={value}")
            typer.echo(f"{CURRENT} is set, so nothing has changed yet. Give these to every server.", err=True)
            typer.echo(advice, err=True)
            return
        if PREVIOUS in os.environ:
            raise UsageError(f"{PREVIOUS} is set, and would hide the file's; set {CURRENT} too, or neither")
        rotation.rotate_file(secrets, now, leaked=leaked)
    typer.echo(printable(f"Replaced the JWT key in {secrets}. {advice}", 1000))
