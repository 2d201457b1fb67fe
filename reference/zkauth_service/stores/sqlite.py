"""Connections to a SQLite file."""

# pathlib raises for a name that is too long or out of reach, where os.path answers no.
# ruff: noqa: PTH110

import os
import shutil
import sqlite3
import time
from contextlib import suppress
from pathlib import Path

from sqlalchemy import URL, Engine, create_engine, event

from zkauth_service.errors import ConfigurationError, Unavailable
from zkauth_service.stores import deadlines

OLDEST = (3, 35)
"""The first release with RETURNING."""
MIN_FREE_BYTES = 2**20


def open_engine(url: URL, *, as_is: bool = False) -> Engine:
    """With `as_is`, the file is not created, and its journal stays of the kind that it is."""
    if sqlite3.sqlite_version_info < OLDEST:
        found = ".".join(map(str, sqlite3.sqlite_version_info))
        raise ConfigurationError(f"this Python has SQLite {found}, and 3.35 or later is needed")
    path = Path(str(url.database))
    if not os.path.exists(path):
        if as_is:
            raise ConfigurationError("the database file does not exist; name the server's with --database")
        with suppress(OSError):  # SQLite names the cause, if it matters.
            path.touch(0o600)
    engine = create_engine(url, isolation_level="AUTOCOMMIT", hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, record: object) -> None:
        _wait_no_longer_than_the_call(connection)
        if not as_is:
            _turn_log_on(connection)
        connection.execute("PRAGMA synchronous = FULL")

    @event.listens_for(engine, "checkout")
    def take(connection: sqlite3.Connection, record: object, proxy: object) -> None:
        _wait_no_longer_than_the_call(connection)

    return engine


def is_locked(error: BaseException | None) -> bool:
    return isinstance(error, sqlite3.OperationalError) and "locked" in str(error)


def check_room(path: str) -> None:
    """A write proves too little: it succeeds in a deleted file, and in a log that has room on a full disk."""
    try:
        free = shutil.disk_usage(path).free
    except OSError as error:
        raise Unavailable(f"the database is unavailable: {error.strerror}") from None
    if free < MIN_FREE_BYTES:
        raise Unavailable("the database is unavailable: its disk is full")


def _wait_no_longer_than_the_call(connection: sqlite3.Connection) -> None:
    connection.execute(f"PRAGMA busy_timeout = {int(1000 * deadlines.remaining())}")


def _turn_log_on(connection: sqlite3.Connection) -> None:
    """SQLite does not wait here for another process that is doing the same."""
    end = time.monotonic() + deadlines.remaining()
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if not is_locked(error) or time.monotonic() >= end:
                raise
        time.sleep(0.02)
