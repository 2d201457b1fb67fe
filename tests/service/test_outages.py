"""Stores that are full, read-only, frozen, locked or set up otherwise than we would.

A store stays at fault until the call has ended, so no verdict depends on how long anything takes.
"""

import os
import resource
import shutil
import signal
import socket
import sqlite3
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import httpx
import psycopg
import pytest
from redis import Redis
from sqlalchemy import event, text
from support.servers import open_service

from zkauth.primitives.storage import Account
from zkauth_service.app import create_app
from zkauth_service.errors import Unavailable
from zkauth_service.running import on_loopback

ALICE = Account("alice", "suite", b"credential")
HUNG = 8
"""Seconds after which we stop waiting for a call that should have ended within two."""

full = pytest.mark.full


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr("zkauth_service.stores.deadlines.CALL", 1.5)
    monkeypatch.setattr("zkauth_service.health.FRESH", 0)


@contextmanager
def serving(folder, **options):
    """Yields the service, and a function that gives the status of /health."""
    with (
        open_service(folder, **options) as service,
        on_loopback(create_app(service, {})) as url,
        httpx.Client(verify=False, trust_env=False, timeout=HUNG) as client,
    ):
        yield service, lambda: client.get(f"{url}/health").status_code


def begun(function, *arguments):
    future = Future()

    def run():
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def gives_up(function, *arguments):
    return isinstance(begun(function, *arguments).exception(HUNG), Unavailable)


def recovers(health):
    """A check that began during the fault may still give its verdict."""
    return any(health() == 200 for _ in range(5))


def sql(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


@contextmanager
def frozen(*processes):
    try:
        for process in processes:
            os.kill(process, signal.SIGSTOP)
        yield
    finally:
        for process in processes:
            with suppress(ProcessLookupError):
                os.kill(process, signal.SIGCONT)


def processes_of(postgres, url):
    """The one that takes connections, and those that serve this database."""
    first = int(Path(postgres.folder, "data/postmaster.pid").read_text().split()[0])
    others = "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    return [first, *(pid for (pid,) in sql(url, others))]


@full
def test_health_when_no_file_can_grow(tmp_path):
    with serving(tmp_path) as (service, health):
        assert health() == 200
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, limits[1]))
        try:
            refused, status = gives_up(service.store("a").add_account, ALICE), health()
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert (refused, status) == (True, 503)
        assert health() == 200
        assert service.store("a").add_account(ALICE)


def test_health_when_the_disk_is_nearly_full_or_the_file_is_gone(tmp_path, monkeypatch):
    with serving(tmp_path) as (_, health):
        usage = shutil.disk_usage(tmp_path)
        with monkeypatch.context() as patch:
            patch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=4096))
            assert health() == 503
        assert health() == 200
        (tmp_path / "test.db").unlink()
        assert health() == 503


def test_strangers_cannot_make_health_write_at_will(tmp_path, monkeypatch):
    monkeypatch.setattr("zkauth_service.health.FRESH", 3600)
    with serving(tmp_path) as (service, health), ThreadPoolExecutor(8) as pool:
        statements = []
        event.listen(
            service.database.engine, "after_cursor_execute", lambda *call: statements.append(call[2])
        )
        assert set(pool.map(lambda _: health(), range(24))) == {200}
        assert sum("INSERT" in statement for statement in statements) == 1


@full
def test_a_sqlite_file_that_another_program_has_locked(tmp_path):
    with serving(tmp_path) as (service, health), closing(sqlite3.connect(tmp_path / "test.db")) as other:
        store = service.store("a")
        other.execute("BEGIN IMMEDIATE")
        try:
            calls = [begun(store.add_account, ALICE) for _ in range(20)]
            assert all(isinstance(call.exception(HUNG), Unavailable) for call in calls)
            assert health() == 503
        finally:
            other.rollback()
        assert recovers(health)
        assert store.get_account("alice") is None


@full
def test_the_wait_for_our_own_lock(storage, tmp_path):
    with open_service(tmp_path, **storage) as service:
        records = service.records("a")

        def write():
            with records.atomically():
                records.put(b"key", b"late")

        with records.atomically():
            assert gives_up(write)
        assert records.get(b"key") is None
        write()
        assert records.get(b"key") == b"late"


@full
def test_the_wait_for_a_connection(postgres, tmp_path):
    with open_service(tmp_path, database=postgres.new_database()) as service:
        taken = [service.database.engine.connect() for _ in range(20)]
        try:
            assert gives_up(service.store("a").get_account, "alice")
        finally:
            for connection in taken:
                connection.close()
        assert service.store("a").get_account("alice") is None


@full
def test_a_write_that_waited_too_long_is_not_made_later(postgres, tmp_path):
    url = postgres.new_database()
    with open_service(tmp_path, database=url) as service:
        with psycopg.connect(url) as other:
            other.execute("LOCK TABLE records")
            assert gives_up(service.records("a").put, b"key", b"late")
        with psycopg.connect(url) as other:
            other.execute("LOCK TABLE records")  # It queues behind a write that is still waiting.
        assert service.records("a").get(b"key") is None


@full
def test_a_frozen_postgresql(postgres, tmp_path):
    url = postgres.new_database()
    with serving(tmp_path, database=url) as (service, health):
        store = service.store("a")
        with frozen(*processes_of(postgres, url)):
            calls = [begun(store.add_account, ALICE) for _ in range(30)]
            assert all(isinstance(call.exception(HUNG), Unavailable) for call in calls)
            assert health() == 503
        assert recovers(health)
        assert store.get_account("alice") is None


@full
def test_postgresql_freezes_within_a_transaction(postgres, tmp_path):
    url = postgres.new_database()
    with open_service(tmp_path, database=url) as service:
        records, halfway, go_on = service.records("a"), threading.Event(), threading.Event()

        def write():
            with records.atomically():
                records.put(b"first", b"")
                halfway.set()
                go_on.wait()
                records.put(b"second", b"")

        call = begun(write)
        assert halfway.wait(HUNG)
        with frozen(*processes_of(postgres, url)):
            go_on.set()
            assert isinstance(call.exception(HUNG), Unavailable)
        with records.atomically():
            assert [records.get(b"first"), records.get(b"second")] == [None, None]


@full
def test_a_long_statement_is_allowed_where_we_are_patient(postgres, tmp_path):
    with open_service(tmp_path, database=postgres.new_database()) as service, service.database.snapshot():
        assert service.database.one(text("SELECT 7 FROM pg_sleep(1.7)")) == 7


@full
def test_a_read_only_postgresql(postgres, tmp_path):
    url = postgres.new_database()
    name, other = url.split("/")[-1], postgres.new_database()
    with serving(tmp_path, database=url) as (service, health):
        sql(other, f"ALTER DATABASE {name} SET default_transaction_read_only = on")
        service.database.engine.dispose()
        assert health() == 503
        sql(other, f"ALTER DATABASE {name} RESET default_transaction_read_only")
        assert recovers(health)
        assert service.store("a").add_account(ALICE)


@full
@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_the_servers_default_isolation_does_not_matter(level, postgres, tmp_path, monkeypatch):
    monkeypatch.setattr("zkauth_service.stores.deadlines.CALL", 30)
    url = postgres.new_database()
    sql(url, f"ALTER DATABASE {url.split('/')[-1]} SET default_transaction_isolation = '{level}'")
    with open_service(tmp_path, database=url) as service, ThreadPoolExecutor(8) as pool:
        records = service.records("a")

        def read():
            with records.atomically():
                return records.get(b"key")

        with records.atomically():
            reader = pool.submit(read)
            while not sql(url, "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"):
                assert not reader.done()
            records.put(b"key", b"written while the reader waited")
        assert reader.result() == b"written while the reader waited"
        counts = pool.map(lambda _: service.volatile.count(b"key", 2**60, 0), range(40))
        assert sorted(counts) == list(range(1, 41))


@full
def test_a_redis_at_maxmemory(redis, tmp_path):
    with serving(tmp_path, redis=redis.url) as (_, health), Redis.from_url(redis.url) as operator:
        assert health() == 200
        operator.config_set("maxmemory", 1)
        assert health() == 503
        operator.config_set("maxmemory", 0)
        assert health() == 200


@full
@pytest.mark.parametrize(
    ("policy", "warns"), [("allkeys-lru", True), ("volatile-ttl", True), ("noeviction", False)]
)
def test_a_redis_that_evicts_is_warned_of(policy, warns, redis, tmp_path, caplog):
    with Redis.from_url(redis.url) as operator:
        operator.config_set("maxmemory", "100mb")
        operator.config_set("maxmemory-policy", policy)
    with open_service(tmp_path, redis=redis.url):
        assert ("will evict" in caplog.text) == warns


@full
def test_a_frozen_redis(redis, tmp_path):
    with serving(tmp_path, redis=redis.url) as (service, health):
        with frozen(redis.process.pid):
            assert gives_up(service.volatile.count, b"key", 2**40, 0)
            assert health() == 503
        assert recovers(health)
        assert service.volatile.count(b"key", 2**40, 0) <= 2


@full
def test_a_restart_of_redis_costs_no_request(redis, tmp_path):
    with open_service(tmp_path, redis=redis.url) as service:
        redis.stop()
        redis.start()
        assert service.volatile.count(b"key", 2**40, 0) == 1


@contextmanager
def losing_one_reply(redis):
    """A proxy that hangs up instead of passing on the reply to the first script. Yields its URL."""
    lost = threading.Event()

    def relay(client):
        with client, socket.create_connection(("127.0.0.1", redis.port)) as server:
            doomed = threading.Event()
            begun(pass_back, server, client, doomed)
            while sent := client.recv(65536):
                if b"EVAL" in sent and not lost.is_set():
                    lost.set()
                    doomed.set()
                server.sendall(sent)

    def pass_back(server, client, doomed):
        while (reply := server.recv(65536)) and not doomed.is_set():
            client.sendall(reply)
        client.shutdown(socket.SHUT_RDWR)

    def accept():
        while True:
            begun(relay, listener.accept()[0])

    with socket.create_server(("127.0.0.1", 0)) as listener:
        begun(accept)
        yield f"redis://127.0.0.1:{listener.getsockname()[1]}"
        listener.shutdown(socket.SHUT_RDWR)


@full
def test_a_command_whose_reply_is_lost_is_not_sent_again(redis, tmp_path):
    with losing_one_reply(redis) as url, open_service(tmp_path, redis=url) as service:
        with suppress(Unavailable):
            service.volatile.count(b"key", 2**40, 0)
        assert service.volatile.count(b"key", 2**40, 0) == 2
