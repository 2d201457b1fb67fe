"""What expires, in the SQL database. Each change is one statement."""

from sqlalchemy import text

from zkauth_service.stores import tables
from zkauth_service.stores.database import Database

SWEEP_INTERVAL = 60_000

_KEEP_CHALLENGE = """
    INSERT INTO challenges (profile, key, expiry, rank) SELECT CAST(:profile AS VARCHAR), :key, :expiry, :rank
    WHERE {condition}
    ON CONFLICT (profile, key) DO UPDATE SET expiry = excluded.expiry RETURNING 1
"""
_HAS_ROOM = """
    (SELECT count(*) FROM challenges WHERE profile = :profile AND expiry > :now) < :limit
    OR EXISTS (SELECT 1 FROM challenges WHERE profile = :profile AND key = :key)
"""
_PUT_CHALLENGE = text(_KEEP_CHALLENGE.format(condition="true"))
_PUT_CHALLENGE_IF_ROOM = text(_KEEP_CHALLENGE.format(condition=_HAS_ROOM))
_REPLACE_CHALLENGE = """
    UPDATE challenges SET key = :key, expiry = :expiry, rank = :rank
    WHERE profile = :profile AND key = (
        SELECT key FROM challenges WHERE profile = :profile AND rank > :rank AND expiry > :now
        ORDER BY rank DESC, expiry DESC LIMIT 1 {locking}
    )
    RETURNING 1
"""
_TAKE_CHALLENGE = text("DELETE FROM challenges WHERE profile = :profile AND key = :key RETURNING expiry")
_PUT = text("""
    INSERT INTO entries (key, value, expiry) VALUES (:key, :value, :expiry)
    ON CONFLICT (key) DO UPDATE SET value = excluded.value, expiry = excluded.expiry
""")
_GET = text("SELECT value FROM entries WHERE key = :key AND expiry > :now")
_DROP = text("DELETE FROM entries WHERE key = :key")
_COUNT = text("""
    INSERT INTO counters (key, count, expiry) VALUES (:key, 1, :expiry)
    ON CONFLICT (key) DO UPDATE SET count = counters.count + 1 RETURNING count
""")


class SqlVolatile:
    def __init__(self, database: Database) -> None:
        self._database, self._next_sweep = database, 0
        locking = "" if database.is_sqlite else "FOR UPDATE SKIP LOCKED"  # Two newcomers pick two places.
        self._replace_challenge = text(_REPLACE_CHALLENGE.format(locking=locking))

    def put_challenge(
        self, profile: str, key: bytes, expiry: int, now: int, limit: int | None, rank: int = 0
    ) -> bool:
        self._sweep(now)
        row = {"profile": profile, "key": key, "expiry": expiry, "rank": rank}
        if limit is None:
            return bool(self._database.run(_PUT_CHALLENGE, **row))
        if self._database.run(_PUT_CHALLENGE_IF_ROOM, **row, now=now, limit=limit):
            return True
        return bool(self._database.run(self._replace_challenge, **row, now=now))

    def take_challenge(self, profile: str, key: bytes) -> int | None:
        expiry: int | None = self._database.one(_TAKE_CHALLENGE, profile=profile, key=key)
        return expiry

    def put(self, key: bytes, value: bytes, expiry: int, now: int) -> None:
        self._sweep(now)
        self._database.run(_PUT, key=key, value=value, expiry=expiry)

    def get(self, key: bytes, now: int) -> bytes | None:
        value: bytes | None = self._database.one(_GET, key=key, now=now)
        return value

    def drop(self, key: bytes) -> None:
        self._database.run(_DROP, key=key)

    def count(self, key: bytes, expiry: int, now: int) -> int:
        self._sweep(now)
        return int(self._database.one(_COUNT, key=key, expiry=expiry))

    def check(self) -> None:
        self.get(b"", 0)

    def close(self) -> None:
        """The database has another owner."""

    def _sweep(self, now: int) -> None:
        if now >= self._next_sweep:
            self._next_sweep = now + SWEEP_INTERVAL
            for table in (tables.challenges, tables.entries, tables.counters):
                self._database.run(table.delete().where(table.c.expiry <= now))
