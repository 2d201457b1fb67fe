"""Connections to PostgreSQL that keep our deadlines, and do not depend on the server's defaults."""

from collections.abc import Generator
from concurrent.futures import Future, wait
from time import monotonic
from typing import Any

import psycopg
from psycopg.errors import ConnectionTimeout, ReadOnlySqlTransaction
from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import ArgumentError
from sqlalchemy.pool import ConnectionPoolEntry

from zkauth_service.errors import ConfigurationError
from zkauth_service.stores import deadlines

ABANDONED_TRANSACTION = 60
"""Seconds after which PostgreSQL frees the locks of a server that has frozen or been cut off."""


class NoAnswer(psycopg.OperationalError):
    """The deadline passed while we waited for the server."""


class _Connection(psycopg.Connection[Any]):
    began_read_only = False

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        """psycopg runs every exchange through this, and resumes it ten times a second even in silence."""
        try:
            return super().wait(_until(monotonic() + deadlines.remaining(), gen), *arguments, **options)
        except NoAnswer:
            # A late answer must not be taken for that of the next statement.
            self.close()
            raise


def _until(end: float, exchange: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
    """The same exchange, given up at `end`."""
    ready = None
    while True:
        try:
            awaited = exchange.send(ready)
        except StopIteration as finished:
            return finished.value
        if monotonic() >= end:
            raise NoAnswer("no answer in time")
        ready = yield awaited


def open_engine(url: URL) -> Engine:
    limits = {"connect_timeout": 3, "tcp_user_timeout": 10_000}
    try:
        engine = create_engine(
            url,
            isolation_level="AUTOCOMMIT",
            hide_parameters=True,
            pool_pre_ping=True,
            pool_size=10,
            pool_timeout=deadlines.CALL,
            connect_args={name: value for name, value in limits.items() if name not in url.query},
        )
    except (ArgumentError, ValueError, TypeError):
        raise ConfigurationError("the database's hosts, ports or options are malformed") from None
    event.listen(engine, "do_connect", _connect)
    event.listen(engine, "handle_error", _leave_if_read_only)
    event.listen(engine, "checkin", _keep_only_if_writable)
    return engine


def allow_long_statements(connection: Connection) -> None:
    """Lifts the server's own limits for the rest of the open transaction."""
    for name in ("statement_timeout", "idle_in_transaction_session_timeout"):
        connection.exec_driver_sql(f"SET LOCAL {name} = '{int(deadlines.LONG_CALL)}s'")


def _connect(
    dialect: object, record: object, arguments: list[Any], parameters: dict[str, Any]
) -> _Connection:
    """`connect_timeout` is for each address, and does not cover looking up a name."""
    if not deadlines.remaining():
        raise NoAnswer("no answer in time")
    attempt = deadlines.in_background(lambda: _Connection.connect(*arguments, **parameters))
    if not wait([attempt], deadlines.remaining()).done:
        attempt.add_done_callback(_discard)
        raise NoAnswer("no connection in time")
    try:
        connection = attempt.result()
    except ConnectionTimeout:
        raise NoAnswer("no connection in time") from None
    except (ValueError, TypeError, AttributeError):
        raise psycopg.OperationalError("its host or one of its options is malformed") from None
    _configure(connection)
    return connection


def _discard(attempt: Future[_Connection]) -> None:
    if not attempt.exception():
        attempt.result().close()


def _configure(connection: _Connection) -> None:
    settings = {
        # At a stricter level, two statements that update one counter would make one of them fail.
        "default_transaction_isolation": "read committed",
        # A working server gives up just before we do, so that a write that we call failed is not made later.
        "statement_timeout": f"{int(800 * deadlines.CALL)}ms",
        "idle_in_transaction_session_timeout": f"{ABANDONED_TRANSACTION}s",
    }
    for name, value in settings.items():
        connection.execute("SELECT set_config(%s, %s, false)", (name, value))
    connection.began_read_only = connection.execute("SHOW transaction_read_only").fetchone() == ("on",)
    connection.commit()


def _keep_only_if_writable(connection: _Connection | None, record: ConnectionPoolEntry) -> None:
    """A session stays read-only after its database has stopped being so."""
    if connection and connection.began_read_only:
        record.invalidate()


def _leave_if_read_only(context: ExceptionContext) -> None:
    """Another server may have become the primary, which only new connections will find."""
    if isinstance(context.original_exception, ReadOnlySqlTransaction):
        context.is_disconnect = True
