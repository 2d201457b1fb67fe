"""`zkauth admin backup` and `zkauth admin restore`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from zkauth_conformance.cli.admin.options import DEFAULT_DATABASE, DatabaseOption, reporting_errors
from zkauth_conformance.errors import needs_service, printable


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The SQLite file to write.")],
    database: DatabaseOption = DEFAULT_DATABASE,
    force: Annotated[bool, typer.Option("--force", help="Replace FILE if it exists.")] = False,
) -> None:
    """Copy all that lasts to one file, while the server runs."""
    with needs_service():
        from zkauth_service.stores import backups

    with reporting_errors():
        contents = backups.back_up(database, file, overwrite=force)
    typer.echo(printable(f"Backed up the realm {contents.realm} to {file}: {_rows(contents.rows)}.", 1000))
    if contents.left_out:
        typer.echo(printable(f"Left out, as they are not zkauth's: {', '.join(contents.left_out)}.", 1000))
    typer.echo("The secrets are not in it, and it is of no use without them. Keep a copy of them elsewhere.")


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="What `zkauth admin backup` wrote.")],
    database: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Fill a new or empty database from a backup."""
    with needs_service():
        from zkauth_service.stores import backups

    with reporting_errors():
        contents = backups.restore(file, database)
    typer.echo(printable(f"Restored the realm {contents.realm} from {file}: {_rows(contents.rows)}.", 1000))
    typer.echo("Start the server with the secrets that it had. Everyone has to log in again.")
    typer.echo("Changes since the backup are undone: repeat any removal, revocation or change of password.")


def _rows(rows: Mapping[str, int]) -> str:
    return ", ".join(f"{table} {count:,}" for table, count in rows.items() if table != "settings")
