"""`zkauth invite` and `zkauth admin withdraw`."""

import os
from typing import TYPE_CHECKING, Annotated

import typer

from zkauth_conformance.cli.admin import options
from zkauth_conformance.cli.admin.options import (
    DEFAULT_DATABASE,
    DEFAULT_SECRETS,
    DatabaseOption,
    RedisOption,
    SecretsOption,
)
from zkauth_conformance.errors import UsageError, needs_service, printable

if TYPE_CHECKING:
    from zkauth_service.keys import Secrets


def invite(
    username: Annotated[str, typer.Argument(metavar="NAME", help="Who may enrol.")],
    secrets: SecretsOption = DEFAULT_SECRETS,
    database: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Print the invitation with which one name can enrol in membership.

    The secrets are enough for a name's first invitation. After a withdrawal or a removal it needs the database.
    """
    with needs_service():
        from zkauth_service.administration import opening
        from zkauth_service.errors import ConfigurationError, Unavailable
        from zkauth_service.membership import invitations

    with options.reporting_errors():
        loaded = opening.existing_secrets(secrets)
        name = _prepared(username)
        try:
            invitation = _current_invitation(database, loaded, name)
        except (ConfigurationError, Unavailable) as error:
            if database not in (DEFAULT_DATABASE, os.environ.get("ZKAUTH_DATABASE")):
                raise  # Only a database that is named on the command line has to be there.
            invitation = invitations.nth(loaded, name, withdrawals=0)
            note = f"This is the name's first invitation, which may have been withdrawn: {error}"
            typer.echo(printable(note, 1000), err=True)
    typer.echo(invitation.hex())


def withdraw(
    username: Annotated[str, typer.Argument(metavar="NAME", help="Whose invitation.")],
    database: DatabaseOption = DEFAULT_DATABASE,
    redis: RedisOption = None,
    secrets: SecretsOption = DEFAULT_SECRETS,
) -> None:
    """Withdraw a name's invitation to membership, on every server."""
    with needs_service():
        from zkauth_service.administration import names, removal

    name = _prepared(username)
    with options.opened(database, secrets) as opened:
        options.prepare_to_write(opened)
        removal.withdraw_invitation(opened, name)
        is_member = removal.find(opened, "membership", name) is not None
    shown = names.escape(name)
    typer.echo(f"Withdrew the invitation of {shown}. With this database, `zkauth invite` prints a new one.")
    if is_member:
        typer.echo(f"{shown} has enrolled already, and stays a member; see `zkauth admin remove`.", err=True)


def _prepared(username: str) -> str:
    from zkauth import Rejected
    from zkauth.primitives.text import prepare_username

    try:
        return prepare_username(username)
    except Rejected as error:
        raise UsageError(printable(str(error), 1000)) from None


def _current_invitation(database: str, secrets: "Secrets", name: str) -> bytes:
    from zkauth_service.administration import opening
    from zkauth_service.membership import invitations
    from zkauth_service.stores.records import ProfileRecords

    with opening.existing_database(database) as opened:
        opening.check_together(opened, secrets)
        return invitations.current(secrets, ProfileRecords("membership", opened), name)
