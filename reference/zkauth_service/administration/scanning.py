"""Reads a profile's records by the leading parts of their keys, which `Records` itself cannot."""

from collections.abc import Iterator

from sqlalchemy import text

from zkauth_service.stores.records import ProfileRecords

PAGE = 2000
"""Rows in one statement. Short statements hold up no server, and no table has to fit in memory."""

_PAGE = text("""
    SELECT key, value FROM records WHERE profile = :profile AND key > :after AND key < :end ORDER BY key LIMIT :page
""")
_KEYS_OF_VALUE = text("""
    SELECT key FROM records WHERE profile = :profile AND key > :after AND key < :end AND value = :value
""")
_DELETE = text("DELETE FROM records WHERE profile = :profile AND key = :key")


def scan(records: ProfileRecords, prefix: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Each key that continues the prefix, with its value."""
    after = prefix
    end = _successor(prefix)
    while rows := records.database.run(_PAGE, profile=records.profile, after=after, end=end, page=PAGE):
        yield from rows
        after = rows[-1].key


def keys_with_value(records: ProfileRecords, prefix: bytes, value: bytes) -> list[bytes]:
    end = _successor(prefix)
    rows = records.database.run(_KEYS_OF_VALUE, profile=records.profile, after=prefix, end=end, value=value)
    return [row.key for row in rows]


def delete(records: ProfileRecords, key: bytes) -> None:
    records.database.run(_DELETE, profile=records.profile, key=key)


def _successor(prefix: bytes) -> bytes:
    """The first key after all that have the prefix. A prefix ends in UTF-8, so never in the byte 255."""
    return prefix[:-1] + bytes([prefix[-1] + 1])
