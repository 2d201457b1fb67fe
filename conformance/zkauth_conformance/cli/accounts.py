"""`zkauth register`, `login` and `change-password`."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from zkauth_conformance.errors import UsageError, needs_service, printable
from zkauth_conformance.reading.text import decode_text
from zkauth_conformance.terminal import say

if TYPE_CHECKING:
    from zkauth_service.clients import SchnorrClient, StarkClient

Profile = Annotated[str, typer.Argument(metavar="PROFILE", help="schnorr or stark.")]
Username = Annotated[str, typer.Argument(metavar="NAME", help="The user name.")]
Url = Annotated[str, typer.Option("--url", metavar="URL", help="The server.")]
_SUITES = "schnorr-argon2id or schnorr-pbkdf2; stark-sha256 or stark-poseidon2. Default: the profile's first."
Suite = Annotated[str | None, typer.Option("--suite", metavar="SUITE", help=_SUITES)]
Pattern = Annotated[int, typer.Option(metavar="N", min=0, max=3, help="The stark pattern.")]
LOCAL = "http://127.0.0.1:8000"


def register(
    profile: Profile, username: Username, url: Url = LOCAL, suite: Suite = None, pattern: Pattern = 2
) -> None:
    """Create an account. The password comes from a prompt, or as one line of standard input."""
    with _client(profile, url, suite, pattern) as client:
        client.register(username, *_passwords("New password"))
    say(f"Registered {printable(username)}", colour="green")


def login(
    profile: Profile,
    username: Username,
    url: Url = LOCAL,
    suite: Suite = None,
    pattern: Pattern = 2,
    token: Annotated[
        bool, typer.Option("--token", help="Print the session's token and nothing else.")
    ] = False,
) -> None:
    """Log in. The password comes from a prompt, or as one line of standard input."""
    with _client(profile, url, suite, pattern) as client:
        client.login(username, *_passwords("Password"))
        starts_session = profile == "schnorr" or pattern == 2
        if token and starts_session and not client.token:
            raise UsageError("the server granted the login, but sent no session's token")
        say(
            printable(client.token or "", 8192) if token else f"Logged in as {printable(username)}",
            colour="green",
        )


def change_password(
    profile: Profile, username: Username, url: Url = LOCAL, suite: Suite = None, pattern: Pattern = 2
) -> None:
    """Replace a password. The present and the new one come from prompts, or as two lines of standard input."""
    with _client(profile, url, suite, pattern) as client:
        client.change_password(username, *_passwords("Password", "New password"))
    say(f"Changed the password of {printable(username)}", colour="green")


@contextmanager
def _client(
    profile: str, url: str, suite: str | None, pattern: int
) -> Iterator["SchnorrClient | StarkClient"]:
    with needs_service():
        from zkauth import Rejected
        from zkauth.profiles import schnorr, stark
        from zkauth_conformance import spec
        from zkauth_service.clients import SchnorrClient, ServiceError, StarkClient

    if profile not in ("schnorr", "stark"):
        raise UsageError(f"unknown password profile '{printable(profile)}'; choose from schnorr, stark")
    shared_pepper = os.environ.get("ZKAUTH_SHARED_PEPPER", "").encode()
    try:
        client = (
            SchnorrClient(url, suite=suite or schnorr.ARGON2ID)
            if profile == "schnorr"
            else StarkClient(url, suite=suite or stark.SHA256, pattern=pattern, shared_pepper=shared_pepper)
        )
    except ValueError as error:
        raise UsageError(printable(str(error))) from None
    except Rejected as rejection:
        raise UsageError(spec.requirements()[rejection.requirement].sentence) from None
    try:
        with client:
            yield client
        return
    except Rejected as rejection:
        problem = f"{rejection.requirement}: {spec.requirements()[rejection.requirement].sentence}"
    except ServiceError as error:
        if not error.refused:
            raise UsageError(printable(str(error))) from None
        problem = printable(str(error))
    say(f"refused: {problem}", colour="red", err=True)
    raise typer.Exit(1)


def _passwords(*prompts: str) -> list[str]:
    if sys.stdin.isatty():
        return [
            typer.prompt(text, hide_input=True, confirmation_prompt="New" in text, err=True)
            for text in prompts
        ]
    try:
        lines = decode_text(sys.stdin.buffer.read(2**16)).replace("\r\n", "\n").rstrip("\r\n").split("\n")
    except ValueError as error:
        raise UsageError(f"standard input is {error}") from None
    if len(lines) != len(prompts) or "" in lines:
        raise UsageError(f"standard input must hold one line for each of: {', '.join(prompts).lower()}")
    return lines
