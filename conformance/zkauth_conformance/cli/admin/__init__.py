"""`zkauth admin`: what an operator does to a server's data. The work is done in `zkauth_service`."""

import typer

from zkauth_conformance.cli.admin import accounts, backups, invitations, rotation

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
app.command()(accounts.accounts)
app.command()(accounts.remove)
app.command()(invitations.withdraw)
app.command()(rotation.rotate_jwt_key)
app.command()(backups.backup)
app.command()(backups.restore)


@app.callback()
def _admin() -> None:
    """Look after a server's accounts, secrets and database."""
