"""Removes an account, with all that would let its sessions go on or a new holder of its name inherit from it.

Each removal is one transaction in the database, which every server consults for every session. So nothing has to
be told to a server, or taken out of Redis.
"""

from contextlib import suppress

from sqlalchemy import text

from zkauth import Rejected
from zkauth.primitives.encoding import frame
from zkauth.primitives.text import prepare_username
from zkauth.profiles.membership.registry import Registry
from zkauth_service.administration import scanning
from zkauth_service.administration.buffering import BufferedRecords
from zkauth_service.attributes import holders
from zkauth_service.membership import invitations
from zkauth_service.oidc.state import REMOVED
from zkauth_service.stores import deadlines
from zkauth_service.stores.accounts import StoredAccount
from zkauth_service.stores.database import Database
from zkauth_service.stores.records import ProfileRecords
from zkauth_service.stores.volatile import name_bytes

_ROW = "profile = :profile AND username = :username AND suite <> :removed"
_EXISTS = text(f"SELECT 1 FROM accounts WHERE {_ROW}")
_DELETE = text(f"DELETE FROM accounts WHERE {_ROW} RETURNING suite, credential, generation")
_RETIRE = text(f"UPDATE accounts SET suite = :removed, credential = :nothing WHERE {_ROW} RETURNING 1")


def find(database: Database, profile: str, name: str, *, exact: bool = False) -> str | None:
    """The name under which the account is stored: the one given, or else its prepared form."""
    spellings = [name]
    if not exact:
        with suppress(Rejected):
            spellings.append(prepare_username(name))
    for spelling in spellings:
        if _exists(database, profile, spelling):
            return spelling
    return None


def remove(database: Database, profile: str, name: str, now: int) -> bool:
    """Remove the account that is stored under exactly this name, and say whether there was one."""
    match profile:
        case "membership":
            return _remove_member(database, name, now)
        case "oidc":
            return _retire_wallet(database, name)
        case "attributes":
            return _remove_holder(database, name)
    # A password session holds its account's generation, which no later account of that name has.
    return _delete_account(database, profile, name) is not None


def withdraw_invitation(database: Database, name: str) -> None:
    """`name` is prepared."""
    records = ProfileRecords("membership", database)
    with records.atomically():
        invitations.withdraw(records, name)


def _exists(database: Database, profile: str, name: str) -> bool:
    if profile == "membership":
        return bool(ProfileRecords(profile, database).get(frame("member", name_bytes(name))))
    return bool(database.run(_EXISTS, **_row(profile, name)))


def _row(profile: str, name: str) -> dict[str, object]:
    return {"profile": profile, "username": name_bytes(name), "removed": REMOVED}


def _delete_account(database: Database, profile: str, name: str) -> StoredAccount | None:
    rows = database.run(_DELETE, **_row(profile, name))
    return StoredAccount(name, *rows[0]) if rows else None


def _retire_wallet(database: Database, id: str) -> bool:
    """The id stays taken. A wallet made anew would have its first keys again, and accept its old messages."""
    return bool(database.run(_RETIRE, **_row("oidc", id), nothing=b""))


def _remove_member(database: Database, name: str, now: int) -> bool:
    records = ProfileRecords("membership", database)
    # Each revoked device rewrites the same path, and a member may have 1,024. Servers wait while this runs.
    buffered = BufferedRecords(records)
    registry = Registry(buffered)
    with deadlines.patiently(), buffered.atomically():
        member = registry.member(name)
        if member is None:
            return False
        registry.remove_member(name, member, now)
        invitations.withdraw(records, name)
        for signature_counter, _ in scanning.scan(records, frame("counter", name)):
            scanning.delete(records, signature_counter)
    return True


def _remove_holder(database: Database, name: str) -> bool:
    """The seed leaves the name and stays with the documents, so that neither gives a nullifier it should not."""
    records = ProfileRecords("attributes", database)
    with deadlines.patiently(), records.atomically():
        account = _delete_account(database, "attributes", name)
        if account is None:
            return False
        holders.end_tokens(records, account)
        seed = records.get(frame("seed", name))
        if seed is not None:
            for document in scanning.keys_with_value(records, frame("document"), name_bytes(name)):
                records.put(frame("released", document), seed)
                scanning.delete(records, document)
            scanning.delete(records, frame("seed", name))
    return True
