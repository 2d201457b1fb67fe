"""Where the server keeps its data. The defaults and the variables are those of `zkauth serve`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from zkauth_conformance.cli.options import file_option
from zkauth_conformance.errors import UsageError, needs_service, printable

if TYPE_CHECKING:
    from zkauth_service.stores.database import Database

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
    typer.Option(
        "--redis",
        metavar="URL",
        envvar="ZKAUTH_REDIS",
        help="As for `serve`. This command need not reach it.",
    ),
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


@contextmanager
def opened(database: str, secrets: Path) -> Iterator["Database"]:
    """The server's database, for a command that needs no secret. Secrets that are named must be its own."""
    with needs_service():
        from zkauth_service.administration import opening

    with reporting_errors(), opening.existing_database(database) as found:
        if secrets != DEFAULT_SECRETS:
            opening.check_together(found, opening.existing_secrets(secrets))
        yield found


def prepare_to_write(database: "Database") -> None:
    from zkauth_service.administration import opening

    if opening.prepare_to_write(database):
        typer.echo(
            "The database was from an earlier release, and has been migrated. "
            "A server of that release does not heed this command in full: upgrade any that still runs.",
            err=True,
        )
