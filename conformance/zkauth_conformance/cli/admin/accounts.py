"""`zkauth admin accounts` and `zkauth admin remove`."""

import json
import sys
import time
from collections.abc import Iterable
from itertools import chain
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
    from zkauth_service.administration.listing import Entry

_EFFECTS = {
    "schnorr": "The account's sessions end, and its name is free.",
    "stark": "The account's sessions end, and its name is free.",
    "membership": "The member leaves the tree, and their invitation is withdrawn. "
    "Sessions are anonymous, so every member's session ends, and the others log in again.",
    "oidc": "The wallet's state is erased, and its id can never be created again.",
    "attributes": "The account's access tokens end, and its name is free. Its documents keep their nullifiers.",
}
_PROFILE_HELP = f"One of {', '.join(_EFFECTS)}."


def accounts(
    profile: Annotated[str | None, typer.Argument(metavar="[PROFILE]", help=_PROFILE_HELP)] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON array.")] = False,
    database: DatabaseOption = DEFAULT_DATABASE,
    redis: RedisOption = None,
    secrets: SecretsOption = DEFAULT_SECRETS,
) -> None:
    """List the accounts of one profile, or of all."""
    with needs_service():
        from zkauth_service.administration import listing

    profiles = listing.PROFILES if profile is None else [_known(profile)]
    with options.opened(database, secrets) as opened:
        entries = chain.from_iterable(listing.accounts(opened, each) for each in profiles)
        count = _print_json(entries) if as_json else _print_lines(entries)
        sys.stdout.flush()
        noun = "account" if count == 1 else "accounts"
        typer.echo(printable(f"{count:,} {noun} in the realm {opened.setting('realm')}"), err=True)


def remove(
    profile: Annotated[str, typer.Argument(metavar="PROFILE", help=_PROFILE_HELP)],
    name: Annotated[str, typer.Argument(metavar="NAME", help="A user name, or a wallet's id.")],
    escaped: Annotated[
        bool, typer.Option("--escaped", help="NAME is exactly as `admin accounts` shows it.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask, even at a terminal.")] = False,
    database: DatabaseOption = DEFAULT_DATABASE,
    redis: RedisOption = None,
    secrets: SecretsOption = DEFAULT_SECRETS,
) -> None:
    """Remove an account, and end its sessions on every server."""
    with needs_service():
        from zkauth_service.administration import names, removal

    effect = _EFFECTS[_known(profile)]
    with options.opened(database, secrets) as opened:
        wanted = names.unescape(name) if escaped else name
        realm = printable(str(opened.setting("realm")))
        stored = removal.find(opened, profile, wanted, exact=escaped)
        if stored is None:
            hint = "; for a name as `admin accounts` shows it, add --escaped" if "\\" in wanted else ""
            raise UsageError(f"{profile} has no account {names.escape(wanted)} in the realm {realm}{hint}")
        subject = f"{names.escape(stored)} from {profile} in the realm {realm}"
        if not yes and _at_a_terminal():
            typer.confirm(f"{effect}\nRemove {subject}?", abort=True, err=True)
        options.prepare_to_write(opened)
        if not removal.remove(opened, profile, stored, time.time_ns() // 10**6):
            raise UsageError(f"someone else has just removed {subject}")
    typer.echo(f"Removed {subject}. {effect}")


def _known(profile: str) -> str:
    if profile not in _EFFECTS:
        raise UsageError(f"there is no profile {printable(profile)}; choose from {', '.join(_EFFECTS)}")
    return profile


def _at_a_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def _print_lines(entries: Iterable["Entry"]) -> int:
    from zkauth_service.administration.names import escape

    count = 0
    for entry in entries:
        count += 1
        noun = "device" if entry.devices == 1 else "devices"
        detail = f"{entry.devices} {noun}" if entry.suite is None else escape(entry.suite)
        sys.stdout.write(f"{entry.profile:<10}  {escape(entry.name):<24}  {detail}\n")
    return count


def _print_json(entries: Iterable["Entry"]) -> int:
    """One account a line, as it is read. The text is printable ASCII."""
    count = 0
    sys.stdout.write("[")
    for entry in entries:
        members = {name: value for name, value in vars(entry).items() if value is not None}
        sys.stdout.write((",\n" if count else "\n") + json.dumps(members))
        count += 1
    sys.stdout.write("\n]\n")
    return count
