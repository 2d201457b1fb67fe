"""Lines of output, in colour only where it is wanted."""

import os

import typer


def say(
    text: str = "", *, colour: str | None = None, bold: bool = False, dim: bool = False, err: bool = False
) -> None:
    """A pipe gets no colour, and nor does a terminal whose user has set NO_COLOR."""
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        typer.echo(text, err=err)
    else:
        typer.secho(text, fg=colour, bold=bold or None, dim=dim or None, err=err)
