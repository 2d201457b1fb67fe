"""Reading many events of the stored feed at once."""

from sqlalchemy import text

from zkauth.primitives.encoding import frame, unframe
from zkauth.primitives.storage import Records
from zkauth_service.errors import Unavailable
from zkauth_service.http.snapshot import Entry
from zkauth_service.stores.records import ProfileRecords

_BATCH = 1024
"""Events in one query, so that other requests get their turn at the database."""

_BETWEEN = text(
    "SELECT value FROM records WHERE profile = :profile AND key BETWEEN :low AND :high ORDER BY key"
)


def read_entries(records: Records, first: int, last: int) -> list[Entry]:
    """The events from one version to another, without the cost of decoding the 22 elements of each."""
    entries: list[Entry] = []
    for start in range(first, last + 1, _BATCH):
        versions = range(start, min(start + _BATCH, last + 1))
        stored = _stored(records, versions)
        if len(stored) != len(versions):
            raise Unavailable(f"the database lacks a membership event of version {start} to {versions[-1]}")
        entries += map(_entry, stored)
    return entries


def _stored(records: Records, versions: range) -> list[bytes]:
    """`Records` gives one value at a time. Our own database can do better, as keys sort by version."""
    if isinstance(records, ProfileRecords):
        low = _key(versions[0])
        high = _key(versions[-1])
        return [row[0] for row in records.database.run(_BETWEEN, profile=records.profile, low=low, high=high)]
    values = [records.get(_key(version)) for version in versions]
    return [value for value in values if value is not None]


def _key(version: int) -> bytes:
    return frame("event", version.to_bytes(8, "big"))


def _entry(stored: bytes) -> Entry:
    """The record is the one that `Registry.event` reads."""
    _time, index, slot, elements = unframe(stored)
    return Entry(int.from_bytes(index, "big"), int.from_bytes(slot, "big"), elements[:32], elements[32:])
