"""SQLite or PostgreSQL, behind one small interface."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from secrets import token_bytes, token_hex
from threading import RLock
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Executable, event, inspect, text
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.exc import TimeoutError as PoolTimeout

from zkauth_service.errors import ConfigurationError, Unavailable
from zkauth_service.stores import deadlines, postgresql, sqlite
from zkauth_service.stores.deadlines import Breaker, Stalled
from zkauth_service.stores.locations import database_url
from zkauth_service.stores.tables import metadata

MIGRATIONS = Path(__file__).parent / "migrations"

EXPIRING = frozenset({"challenges", "entries", "counters"})
"""The tables whose loss is safe, and whose return to an earlier state is not."""
SEAL = "zkauth_backup"
"""The table that only a backup has. It holds the digest of the others."""
ERA = "era"
"""A setting that is new after each restore. It is part of every key in Redis."""

_READ_SETTING = text("SELECT value FROM settings WHERE name = :name")
_ADD_SETTING = text("INSERT INTO settings (name, value) VALUES (:name, :value) ON CONFLICT DO NOTHING")
_DROP_SETTING = text("DELETE FROM settings WHERE name = :name")
_PROBE = text("""
    INSERT INTO entries (key, value, expiry) VALUES (:key, :value, 0)
    ON CONFLICT (key) DO UPDATE SET value = excluded.value
""")
_WRITTEN_TABLE = re.compile(r"\s*(?:INSERT INTO|UPDATE|DELETE FROM) (\w+)")


class Database:
    """A statement commits by itself, and is on disk when `run` returns, unless it is in a `transaction`.

    Each call raises `Unavailable` if it fails, or has not ended by its deadline.
    """

    def __init__(self, location: str, *, as_is: bool = False) -> None:
        """Creates and migrates the database, unless it is to stay `as_is`."""
        url = database_url(location)
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.engine = sqlite.open_engine(url, as_is=as_is) if self.is_sqlite else postgresql.open_engine(url)
        # SQLite's own way to wait for a writer is to sleep and retry. Threads do better to queue.
        self._turn = RLock()
        self._open: ContextVar[Connection | None] = ContextVar("transaction", default=None)
        self._breaker = Breaker("the database")
        self._needs_checkpoint = False
        if self.is_sqlite:
            event.listen(self.engine, "after_cursor_execute", self._note_write)
        if not as_is:
            try:
                self.migrate()
                self._unseal()
            except BaseException:
                self.close()
                raise

    def run(self, statement: Executable, **values: object) -> Sequence[Any]:
        """The rows that the statement returns."""
        with self._call() as connection:
            result = connection.execute(statement, values)
            return result.all() if result.returns_rows else []

    def one(self, statement: Executable, **values: object) -> Any:
        """The first value that the statement returns, or None."""
        rows = self.run(statement, **values)
        return rows[0][0] if rows else None

    @contextmanager
    def transaction(self, lock: str) -> Iterator[Connection]:
        """All or nothing, and one at a time among those that name this lock, on any server."""
        # At a stricter level we would go on seeing the data as it was before we waited for the lock.
        begin = "BEGIN IMMEDIATE" if self.is_sqlite else "BEGIN ISOLATION LEVEL READ COMMITTED"
        with self._transaction(begin) as connection:
            if not self.is_sqlite:
                self.run(text("SELECT pg_advisory_xact_lock(hashtext(:lock))"), lock=lock)
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """Reads, which may take minutes, of the data as it was at one moment. Writers are not held up."""
        begin = "BEGIN" if self.is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
        with deadlines.patiently(), self._transaction(begin) as connection:
            yield connection

    def setting(self, name: str) -> str | None:
        value: str | None = self.one(_READ_SETTING, name=name)
        return value

    def pin(self, name: str, value: str) -> str | None:
        """Store a setting unless it has a value. Returns the value that it has."""
        self.run(_ADD_SETTING, name=name, value=value)
        return self.setting(name)

    def holds_data(self) -> bool:
        """Whether anyone has stored anything that lasts. A server that has merely started has only settings."""
        with self._call() as connection:
            present = set(inspect(connection).get_table_names()) & set(metadata.tables)
        lasting = present - EXPIRING - {"settings"}
        return any(self.run(text(f"SELECT 1 FROM {name} LIMIT 1")) for name in lasting)

    def start_era(self) -> None:
        """Part with all that Redis holds for this database."""
        self.run(_DROP_SETTING, name=ERA)
        self.pin(ERA, token_hex(8))

    def check(self) -> None:
        """Prove that a write commits. It replaces one expired entry, and needs more room than a registration."""
        if self.is_sqlite:
            sqlite.check_room(str(self.engine.url.database))
        self.run(_PROBE, key=b"health", value=token_bytes(2**16 if self.is_sqlite else 2**13))

    def revision(self) -> str | None:
        """The last migration that has been applied."""
        with self._call() as connection:
            applied = MigrationContext.configure(connection).get_current_heads()
        known = {script.revision for script in ScriptDirectory(str(MIGRATIONS)).walk_revisions()}
        if len(applied) > 1 or not known.issuperset(applied):
            raise ConfigurationError("the database is from a later release, or another program's")
        return applied[0] if applied else None

    def migrate(self, revision: str | None = None) -> None:
        """Bring the schema up to that revision, or to the last."""
        revision = revision or str(ScriptDirectory(str(MIGRATIONS)).get_current_head())
        if self.revision() == revision:
            return
        config = Config()
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        with deadlines.patiently(), self.transaction("migrate") as config.attributes["connection"]:
            command.upgrade(config, revision)

    def close(self) -> None:
        self.engine.dispose()

    def _unseal(self) -> None:
        """A backup that is opened for use becomes an ordinary database."""
        with self._call() as connection:
            is_backup = self.is_sqlite and inspect(connection).has_table(SEAL)
        if is_backup:
            with self.transaction("migrate") as connection:
                if inspect(connection).has_table(SEAL):
                    connection.exec_driver_sql(f"DROP TABLE {SEAL}")
                    self.start_era()

    @contextmanager
    def _call(self) -> Iterator[Connection]:
        """A connection, for work that shares one deadline with getting it."""
        if current := self._open.get():
            with _reporting(), deadlines.one_call():
                yield current
        else:
            with (
                self._breaker.attempt(),
                _reporting(),
                deadlines.one_call(),
                self._connection() as connection,
            ):
                yield connection

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        with _reporting(), ExitStack() as held:
            with self._breaker.attempt(), _reporting(), deadlines.one_call():
                connection = held.enter_context(self._connection())
                connection.exec_driver_sql(begin)
            token = self._open.set(connection)
            try:
                if deadlines.is_patient() and not self.is_sqlite:
                    postgresql.allow_long_statements(connection)
                yield connection
                connection.exec_driver_sql("COMMIT")
            except BaseException:
                with suppress(SQLAlchemyError):
                    connection.exec_driver_sql("ROLLBACK")
                raise
            finally:
                self._open.reset(token)

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        if not self.is_sqlite:
            with self.engine.connect() as connection:
                yield connection
            return
        if not self._turn.acquire(timeout=deadlines.remaining()):
            raise Stalled("the database is unavailable: another request has held it for too long")
        try:
            with self.engine.connect() as connection:
                yield connection
                self._checkpoint(connection)
        finally:
            self._turn.release()

    def _note_write(self, connection: Connection, cursor: object, statement: str, *more: object) -> None:
        written = _WRITTEN_TABLE.match(statement)
        if written and written[1] not in EXPIRING:
            self._needs_checkpoint = True

    def _checkpoint(self, connection: Connection) -> None:
        """Move what lasts from SQLite's log into the file itself, where someone who copies that expects it."""
        if self._needs_checkpoint:
            self._needs_checkpoint = False
            with suppress(SQLAlchemyError):  # The write is safe in the log.
                connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").all()


@contextmanager
def _reporting() -> Iterator[None]:
    """Turns the drivers' errors into ours."""
    try:
        yield
    except PoolTimeout:
        raise Unavailable("the database is unavailable: no connection became free in time") from None
    except (SQLAlchemyError, sqlite3.Error) as error:
        original = getattr(error, "orig", None)
        # The driver's later lines, and SQLAlchemy's own, can quote a row.
        cause = str(original or type(error).__name__).partition("\n")[0]
        is_stalled = isinstance(original, postgresql.NoAnswer) or sqlite.is_locked(original)
        raise (Stalled if is_stalled else Unavailable)(f"the database is unavailable: {cause}") from None
