"""Where the server keeps its data. The defaults and the variables are those of `zkauth serve`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from zkauth_conformance.cli.options import file_option
from zkauth_conformance.errors import UsageError, needs_service, printable

DEFAULT_DATABASE = "zkauth.db"
DEFAULT_SECRETS = Path("zkauth-secrets.json")

DatabaseOption = Annotated[
    str,
    typer.Option(
        "--database", metavar="URL", envvar="ZKAUTH_DATABASE", help="A SQLite file, or postgresql://…"
    ),
]
RedisOption = Annotated[
    str | None,
    typer.Option("--redis", metavar="URL", envvar="ZKAUTH_REDIS", help="The server's, if it has one."),
]
SecretsOption = Annotated[Path, file_option("--secrets", "For secrets that are not in the environment.")]


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Turns a wrong configuration, or a store that does not answer, into one line and exit status 2."""
    with needs_service():
        from zkauth_service.errors import ConfigurationError, Unavailable

    try:
        yield
    except (ConfigurationError, Unavailable) as error:
        raise UsageError(printable(str(error), 1000)) from None
