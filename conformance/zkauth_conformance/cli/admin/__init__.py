"""`zkauth admin`: what an operator does to a server's data. The work is done in `zkauth_service`."""

import typer

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)


@app.callback()
def _admin() -> None:
    """Look after a server's accounts, secrets and database."""
