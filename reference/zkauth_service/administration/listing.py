"""The accounts of all profiles, without their credentials."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import text

from zkauth.primitives.encoding import frame, unframe
from zkauth_service.administration import scanning
from zkauth_service.oidc.state import REMOVED
from zkauth_service.stores.database import Database
from zkauth_service.stores.records import ProfileRecords

PROFILES = ("schnorr", "stark", "membership", "oidc", "attributes")

_PAGE = text("""
    SELECT username, suite FROM accounts WHERE profile = :profile AND username > :after
    ORDER BY username LIMIT :page
""")


@dataclass(frozen=True)
class Entry:
    """A member has a number of live devices, and any other account a suite. A wallet's name is its id."""

    profile: str
    name: str
    suite: str | None = None
    devices: int | None = None


def accounts(database: Database, profile: str) -> Iterator[Entry]:
    """Each account that exists for the whole of the listing comes exactly once."""
    return _members(database) if profile == "membership" else _named_accounts(database, profile)


def _named_accounts(database: Database, profile: str) -> Iterator[Entry]:
    after = b""
    while rows := database.run(_PAGE, profile=profile, after=after, page=scanning.PAGE):
        for username, suite in rows:
            if suite != REMOVED:
                yield Entry(profile, username.decode(errors="surrogatepass"), suite=suite)
        after = rows[-1].username


def _members(database: Database) -> Iterator[Entry]:
    for key, value in scanning.scan(ProfileRecords("membership", database), frame("member")):
        if value:
            _, name = unframe(key)
            _index, _leaves, *authenticators = unframe(value)
            live = [each for each in authenticators if each]
            yield Entry("membership", name.decode(), devices=len(live))
