"""The `zkauth` command. Each command imports what it needs when it runs, so that `--help` is quick."""

import signal
import sys
from io import TextIOWrapper
from typing import Annotated

import typer

from zkauth_conformance.cli import (
    accounts,
    admin,
    checking,
    examining,
    exporting,
    inspecting,
    serving,
    vectors,
)
from zkauth_conformance.cli.admin import invitations
from zkauth_conformance.errors import UsageError

app = typer.Typer(
    no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
)
app.command(context_settings={"allow_interspersed_args": False})(checking.conform)
app.command()(checking.adapter)
app.command()(examining.verify)
app.command()(examining.inspect)
app.command()(inspecting.explain)
app.command()(inspecting.audit)
app.command()(inspecting.demo)
app.command()(exporting.export)
app.command()(serving.serve)
app.command()(invitations.invite)
app.command()(accounts.register)
app.command()(accounts.login)
app.command()(accounts.change_password)
app.add_typer(admin.app, name="admin")
app.add_typer(vectors.app, name="vectors")


def _show_version(asked: bool) -> None:
    if asked:
        from zkauth import SPEC_VERSION, __version__

        typer.echo(f"zkauth {__version__} (specification {SPEC_VERSION})")
        raise typer.Exit


@app.callback()
def _zkauth(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Check implementations of zero-knowledge authentication against the zkauth specification.

    Exit status: 0 conforms or accepted, 1 does not conform or rejected, 2 wrong call, unreadable or unsupported input.
    """


def main() -> None:
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Leaving by an exception lets each command end the processes it started.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    try:
        app(prog_name="zkauth")
    except UsageError as error:
        typer.echo(f"zkauth: {error}", err=True)
        sys.exit(2)
