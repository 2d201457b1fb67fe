"""Backups. One is a SQLite file with all that lasts, whichever kind of database it came from or goes to."""

# pathlib raises for a name that is too long or out of reach, where os.path answers no.
# ruff: noqa: PTH110

import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, MetaData, Table, func, inspect, select, text

from zkauth_service.errors import ConfigurationError, Unavailable
from zkauth_service.stores import tables
from zkauth_service.stores.database import EXPIRING, SEAL, Database
from zkauth_service.stores.locations import database_url

_BATCH = 1000
_REVISIONS = "alembic_version"
_COMPANIONS = ("-wal", "-shm", "-journal")
"""What SQLite appends to a database's name for its other files."""


@dataclass(frozen=True)
class Contents:
    """What was copied: the rows of each table, and the names of other programs' tables, which were not."""

    realm: str
    rows: Mapping[str, int]
    left_out: Sequence[str] = ()


def back_up(location: str, file: Path, *, overwrite: bool = False) -> Contents:
    """Write `file` whole or not at all. The database may be in use, and is not changed."""
    with _naming(file), closing(Database(location, as_is=True)) as source:
        _check_destination(source, file, overwrite)
        with tempfile.TemporaryDirectory(prefix=".zkauth-backup-", dir=file.parent) as folder:
            partial = Path(folder, "partial.db").absolute()
            partial.touch(0o600)
            try:
                contents = _write(source, partial)
            except Unavailable as error:
                if "disk is full" in str(error):  # SQLite's words, about the only file that we write.
                    raise ConfigurationError(f"{file}: its disk is full") from None
                raise
            _publish(partial, file, overwrite)
    return contents


def restore(file: Path, location: str) -> Contents:
    """Fill an empty database from a backup, in one transaction. The backup is not changed."""
    _check_no_orphaned_log(location)
    with _naming(file), tempfile.TemporaryDirectory(prefix="zkauth-restore-") as folder:
        copy = Path(folder, "copy.db")
        shutil.copyfile(file, copy)
        _verify(copy, file)
        # Opening the copy migrates it, and starts a new era.
        with closing(Database(str(copy))) as source:
            _check_target(source, location)
            with closing(Database(location)) as target:
                return _fill(target, source)


def _check_destination(source: Database, file: Path, overwrite: bool) -> None:
    if source.is_sqlite:
        own = os.path.realpath(str(source.engine.url.database))
        if os.path.realpath(file) in [own + ending for ending in ("", *_COMPANIONS)]:
            raise ConfigurationError(f"{file} is the database itself")
    if file.exists() and not file.is_file():
        raise ConfigurationError(f"{file} is a folder or a device; name a file")
    if os.path.lexists(file) and not overwrite:
        raise ConfigurationError(f"{file} exists; choose another name, or pass --force")
    for ending in _COMPANIONS:
        if os.path.exists(f"{file}{ending}"):
            raise ConfigurationError(f"{file}{ending} exists, so a database of that name is or was in use")


def _write(source: Database, path: Path) -> Contents:
    """Give the new file the source's revision of the schema, copy the rows, and seal it."""
    source.revision()  # A server that does not answer is found out now, within the ordinary deadline.
    with source.snapshot() as reading, closing(Database(str(path), as_is=True)) as backup:
        revision = source.revision()
        if revision is None:
            raise ConfigurationError("the database is empty, or not zkauth's; there is nothing to back up")
        backup.migrate(revision)
        with backup.transaction("backup") as writing:
            rows = _copy(reading, writing, _lasting_tables(writing))
            digest = _digest(writing)
            writing.exec_driver_sql(f"CREATE TABLE {SEAL} (digest TEXT NOT NULL)")
            writing.execute(text(f"INSERT INTO {SEAL} VALUES (:digest)"), {"digest": digest})
            others = set(inspect(reading).get_table_names()) - set(inspect(writing).get_table_names())
        return Contents(backup.setting("realm") or "", rows, sorted(others))


def _publish(partial: Path, file: Path, overwrite: bool) -> None:
    """SQLite has put the bytes on disk. This does the same for the name."""
    if not overwrite:
        try:
            os.link(partial, file)
        except FileExistsError:
            raise
        except OSError:  # The file system has no links, so claim the name first.
            file.touch(0o600, exist_ok=False)
            partial.replace(file)
    else:
        partial.replace(file)
    if os.name == "posix":
        folder = os.open(file.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _verify(copy: Path, file: Path) -> None:
    """SQLite checks the file's structure. The seal also tells a changed byte within a value."""
    damaged = ConfigurationError(f"{file} is damaged, cut short or not a backup; nothing was restored")
    with closing(Database(str(copy), as_is=True)) as backup:
        try:
            with backup.snapshot() as reading:
                if backup.one(text("PRAGMA integrity_check")) != "ok" or backup.revision() is None:
                    raise damaged
                if not inspect(reading).has_table(SEAL):
                    raise ConfigurationError(
                        f"{file} is a database, not a backup; `zkauth admin backup` makes one of it"
                    )
                pages = backup.one(text("PRAGMA page_count")) * backup.one(text("PRAGMA page_size"))
                if pages != copy.stat().st_size:
                    raise damaged
                if backup.one(text(f"SELECT digest FROM {SEAL}")) != _digest(reading):
                    raise damaged
        except (Unavailable, ValueError, TypeError):
            raise damaged from None


def _check_no_orphaned_log(location: str) -> None:
    """SQLite would delete it, and it may be all that is left of the latest writes."""
    url = database_url(location)
    is_new_file = url.get_backend_name() == "sqlite" and not os.path.exists(str(url.database))
    if is_new_file and os.path.exists(f"{url.database}-wal"):
        raise ConfigurationError("the -wal file of an earlier database has that name; move it away first")


def _check_target(source: Database, location: str) -> None:
    """Refuse a database that is in use before opening it for writing, which would migrate it."""
    url = database_url(location)
    if url.get_backend_name() == "sqlite" and not os.path.exists(str(url.database)):
        return
    with closing(Database(location, as_is=True)) as target:
        if target.revision() is not None:
            _check_empty(target, source)


def _check_empty(target: Database, source: Database) -> None:
    if target.holds_data():
        raise ConfigurationError("the database holds data; restore into a new or empty one")
    for name in ("realm", "pepper"):
        if target.setting(name) not in (None, source.setting(name)):
            raise ConfigurationError(
                f"a server with another {name} has started on the database; restore into a new one"
            )


def _fill(target: Database, source: Database) -> Contents:
    # The snapshot's long deadlines hold for all that is done within it.
    with source.snapshot() as reading, target.transaction("migrate") as writing:
        if not target.is_sqlite:  # Nobody registers between our look and our writes.
            writing.exec_driver_sql(f"LOCK TABLE {', '.join(tables.metadata.tables)} IN EXCLUSIVE MODE")
        _check_empty(target, source)
        for name in EXPIRING:
            writing.execute(tables.metadata.tables[name].delete())
        rows = _copy(reading, writing, _lasting_tables(reading))
    return Contents(source.setting("realm") or "", rows)


def _lasting_tables(backup: Connection) -> list[Table]:
    """Read from the backup's own schema, so that every revision's tables and columns are covered."""
    schema = MetaData()
    schema.reflect(backup)
    return [table for table in schema.sorted_tables if table.name not in {*EXPIRING, SEAL, _REVISIONS}]


def _copy(reading: Connection, writing: Connection, lasting: Sequence[Table]) -> dict[str, int]:
    """Returns the number of rows in each table."""
    counts = {}
    for table in lasting:
        writing.execute(table.delete())
        for batch in _batches(reading, table):
            writing.execute(table.insert(), batch)
        counts[table.name] = writing.execute(select(func.count()).select_from(table)).scalar_one()
    return counts


def _batches(reading: Connection, table: Table) -> Iterator[list[dict[str, Any]]]:
    """A table's rows, without holding them all in memory."""
    if reading.dialect.name == "sqlite":
        for rows in reading.execute(select(table)).mappings().partitions(_BATCH):
            yield [dict(row) for row in rows]
        return
    reading.exec_driver_sql(f"DECLARE copied CURSOR FOR {select(table).compile(reading)}")
    while rows := reading.exec_driver_sql(f"FETCH {_BATCH} FROM copied").mappings().all():
        yield [dict(row) for row in rows]
    reading.exec_driver_sql("CLOSE copied")


def _digest(backup: Connection) -> str:
    """Of the schema and of every row, in the order in which the file holds them."""
    digest = sha256()
    listing = text("SELECT type, name, sql FROM sqlite_master WHERE name != :seal ORDER BY name")
    for kind, name, definition in backup.execute(listing, {"seal": SEAL}).all():
        digest.update(ascii((name, definition)).encode())
        if kind == "table":
            for row in backup.exec_driver_sql(f'SELECT * FROM "{name}" NOT INDEXED'):
                digest.update(ascii(tuple(row)).encode())
    return digest.hexdigest()


@contextmanager
def _naming(file: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ConfigurationError(f"{file}: {error.strerror or 'not an ordinary file'}") from None
