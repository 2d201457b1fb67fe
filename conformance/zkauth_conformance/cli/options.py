"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from zkauth_conformance import locate
from zkauth_conformance.discovery import names_in
from zkauth_conformance.errors import UsageError
from zkauth_conformance.reading.text import parse_hex

Only = Annotated[
    list[str] | None,
    typer.Option(metavar="PATTERN", help="A leading part of an id, or a glob. May be repeated."),
]
Seed = Annotated[str | None, typer.Option(metavar="HEX", help="Make a fresh set of the same cases.")]
Slow = Annotated[bool, typer.Option("--slow", help="Include the slow cases.")]
Srs = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Aztec's setup, with which the cases on it are proved again."),
]
File = Path | None


def file_option(name: str, help: str) -> Any:
    return typer.Option(name, metavar="FILE", help=help)


def choices(package: str) -> str:
    """For the help of an argument that names a module of `package`."""
    return f"One of {', '.join(names_in(package))}."


def families() -> str:
    """The first parts of the cases' ids, as the folders of the vectors tell them. `client` has live tests alone."""
    folders = {path.name for path in locate.VECTORS.iterdir() if path.is_dir()}
    return ", ".join(sorted(folders - {"schemas"} | {"client"}))


def parse_seed(seed: str | None) -> bytes | None:
    if seed is None:
        return None
    try:
        parsed = parse_hex(seed)
    except ValueError as error:
        raise UsageError(f"--seed is {error}") from None
    if not parsed:
        raise UsageError("--seed is empty")
    return parsed
