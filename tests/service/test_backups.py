"""`zkauth admin backup` and `zkauth admin restore`."""

import re
import shlex
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from secrets import token_bytes

import pytest
from sqlalchemy import select, text
from support import ROOT
from support.operating import command
from support.servers import SECRETS, all_profiles, open_service

from zkauth.primitives.storage import Account
from zkauth.profiles.oidc.keys import signing_key
from zkauth_service.clients import (
    MembershipClient,
    OidcClient,
    SchnorrClient,
    StarkClient,
)
from zkauth_service.membership.authenticator import SoftwareAuthenticator
from zkauth_service.running import on_loopback
from zkauth_service.stores.database import Database
from zkauth_service.stores.tables import metadata

ALICE = Account("alice", "suite", b"a credential that is easy to find")
NEVER = 2**50
full = pytest.mark.full


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def backup(tmp_path):
    with open_service(tmp_path, database="zkauth.db") as service:
        service.store("a").add_account(ALICE)
        succeeds("backup", "backup")
    return Path("backup")


def succeeds(*arguments):
    status, said = command("admin", *arguments)
    assert status == 0, said
    return said


def refusal(*arguments):
    """It changes no file."""

    def files():
        return {path: path.is_file() and path.read_bytes() for path in Path().iterdir()}

    before = files()
    status, said = command("admin", *arguments)
    assert (status, said.count("\n")) == (2, 1), said
    assert files() == before
    return said


def new_database(kind, request, name):
    return request.getfixturevalue("postgres").new_database() if kind == "postgresql" else name


def stored(service):
    """Every row of every table that has no expiry, but for the settings."""
    lasting = [table for table in metadata.sorted_tables if "expiry" not in table.c]
    return {t.name: set(service.database.run(select(t))) for t in lasting if t.name != "settings"}


def test_a_plain_copy_of_a_running_servers_file_has_its_accounts(tmp_path):
    with open_service(tmp_path) as service:
        service.store("a").add_account(ALICE)
        service.records("a").put(b"key", b"value")
        shutil.copy("test.db", "copy.db")
    with open_service(tmp_path, database="copy.db") as copy:
        assert (copy.store("a").get_account("alice"), copy.records("a").get(b"key")) == (ALICE, b"value")


def documented(heading):
    """The commands of each example in that section."""
    section = (ROOT / "docs/operating.md").read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]
    examples = re.findall(r"```console\n(.*?)```", section, re.DOTALL)
    return [[shlex.split(line)[1:] for line in example.splitlines()] for example in examples]


def follow(example, url, monkeypatch):
    """Runs an example's commands. `url` stands for any database that it exports."""
    for program, *arguments in example:
        if program == "export":
            monkeypatch.setenv(arguments[0].partition("=")[0], url)
        else:
            status, said = command(*arguments, *(["--port", 0] if arguments[0] == "serve" else []))
            assert status == 0, said


@full
def test_the_documented_commands_from_sqlite_to_postgresql_and_back(postgres, tmp_path, monkeypatch):
    (back_up,), (into_sqlite, into_postgresql) = documented("Backing up"), documented("Restoring")
    in_postgresql = postgres.new_database()

    @contextmanager
    def serving(database):
        """Yields the service, and a function that makes a client of it."""
        with ExitStack() as running:
            opened = open_service(tmp_path, database=database, secrets=Path("zkauth-secrets.json"))
            service = running.enter_context(opened)
            url = running.enter_context(
                on_loopback(all_profiles(service, "schnorr", "stark", "membership", "oidc"))
            )
            yield service, lambda kind: running.enter_context(kind(url))

    def log_in(client_of):
        for kind in (SchnorrClient, StarkClient):
            client = client_of(kind)
            client.login("alice", "password")
            assert client.me() == "alice"
        assert client_of(OidcClient).wallet(id) == wallet

    with serving("zkauth.db") as (service, client_of):
        for kind in (SchnorrClient, StarkClient):
            client_of(kind).register("alice", "password")
        device = client_of(MembershipClient).enrol("alice", "password", SoftwareAuthenticator())
        seed, recovery = (signing_key(token_bytes(32)).public_key for _ in range(2))
        id = client_of(OidcClient).create(
            "https://issuer.example", bytes(31) + b"\1", seed, recovery, bytes(16)
        )
        wallet = client_of(OidcClient).wallet(id)
        before = stored(service)
        follow(back_up, None, monkeypatch)

    follow(into_postgresql, in_postgresql, monkeypatch)
    with serving(in_postgresql) as (service, client_of):
        assert stored(service) == before
        log_in(client_of)
        Path(back_up[0][-1]).unlink()
        follow(back_up, None, monkeypatch)

    monkeypatch.delenv("ZKAUTH_DATABASE")
    follow(into_sqlite, None, monkeypatch)
    with serving("restored.db") as (service, client_of):
        assert stored(service) == before
        log_in(client_of)
        member = client_of(MembershipClient)
        member.login(device, "password")
        member.request(b"after two restores")


@full
def test_a_backup_is_of_one_moment_while_the_server_writes(storage, tmp_path, monkeypatch):
    from zkauth_service.stores import backups

    with open_service(tmp_path, **storage) as service, ThreadPoolExecutor(1) as server:
        for number in range(5):
            service.records("a").put(bytes([number]), b"before")
        service.store("a").add_account(ALICE)
        before, batches = stored(service), backups._batches

        def write():
            service.store("a").add_account(Account(token_bytes(8).hex(), "suite", b""))
            service.database.run(text("UPDATE records SET value = :value"), value=token_bytes(8))

        def with_writes_between(*arguments):
            for batch in batches(*arguments):
                server.submit(write).result()
                yield batch

        with monkeypatch.context() as patch:
            patch.setattr(backups, "_BATCH", 2)
            patch.setattr(backups, "_batches", with_writes_between)
            succeeds("backup", "backup", "--database", storage["database"])
        assert stored(service) != before
    with open_service(tmp_path, database="backup") as started_on_it:
        assert stored(started_on_it) == before


@pytest.mark.parametrize("way", ["restore", "start on it"])
def test_no_challenge_or_session_comes_back(way, storage, tmp_path):
    with open_service(tmp_path, **storage) as service:
        service.store("a").put_challenge("alice", b"nonce", NEVER)
        service.volatile.put(b"session", b"of alice", NEVER, 0)
        said = succeeds("backup", "backup", "--database", storage["database"])
    assert "The secrets are not in it" in said
    assert "hunter2" not in said
    assert Path("backup").stat().st_mode & 0o777 == 0o600
    assert not [value for value in (b"of alice", SECRETS.pepper) if value in Path("backup").read_bytes()]
    if way == "restore":
        succeeds("restore", "backup", "--database", "new.db")
    with open_service(
        tmp_path, **storage | {"database": "new.db" if way == "restore" else "backup"}
    ) as service:
        assert service.store("a").take_challenge("alice", b"nonce") is None
        assert service.volatile.get(b"session", 0) is None


def test_just_the_tables_with_an_expiry_are_left_out():
    from zkauth_service.stores.database import EXPIRING

    assert {table.name for table in metadata.sorted_tables if "expiry" in table.c} == EXPIRING


@pytest.mark.parametrize("kind", ["sqlite", pytest.param("postgresql", marks=full)])
def test_the_first_releases_schema_is_backed_up_as_it_is(kind, request, tmp_path):
    old, new = new_database(kind, request, "old.db"), new_database(kind, request, "new.db")
    Path("old.db").touch()
    with closing(Database(old, as_is=True)) as database:
        database.migrate("0002")
        insert = text("INSERT INTO accounts VALUES ('a', :name, 'suite', :credential)")
        database.run(insert, name=b"alice", credential=ALICE.credential)
        database.run(text("CREATE TABLE orders (id INTEGER)"))
        assert "not zkauth's: orders" in succeeds("backup", "backup", "--database", old)
        assert database.revision() == "0002"
    written = Path("backup").read_bytes()
    succeeds("restore", "backup", "--database", new)
    assert Path("backup").read_bytes() == written
    with open_service(tmp_path, database=new) as service:
        assert service.store("a").get_account("alice") == ALICE


def test_a_backup_destroys_and_creates_nothing_else(backup):
    assert "pass --force" in refusal("backup", backup)
    assert "database itself" in refusal("backup", "./zkauth.db", "--force")
    assert "does not exist" in refusal("backup", "other", "--database", "zkath.db")
    assert "No such file" in refusal("backup", "absent/other")
    assert "folder" in refusal("backup", ".", "--force")
    Path("empty.db").touch()
    assert "nothing to back up" in refusal("backup", backup, "--force", "--database", "empty.db")
    backup.write_text("stale")
    succeeds("backup", backup, "--force")
    assert ALICE.credential in backup.read_bytes()


def test_a_damaged_backup_is_refused(backup):
    whole = backup.read_bytes()
    changed = whole.replace(ALICE.credential, ALICE.credential.upper())
    for content in (b"", b"text", whole[:-1], whole[:-4096], whole[:4096], changed):
        backup.write_bytes(content)
        assert "damaged" in refusal("restore", backup, "--database", "new.db")
    assert "not a backup" in refusal("restore", "zkauth.db", "--database", "new.db")
    assert "No such file" in refusal("restore", "absent", "--database", "new.db")


def test_a_database_of_a_later_release_is_not_backed_up_in_part(backup):
    with closing(sqlite3.connect("zkauth.db")) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    assert "later release" in refusal("backup", "other")


@pytest.mark.parametrize("kind", ["sqlite", pytest.param("postgresql", marks=full)])
def test_a_restore_needs_an_empty_database(kind, backup, request, tmp_path):
    target = new_database(kind, request, "new.db")
    with open_service(tmp_path, database=target):
        pass  # A server has started on it, and warned that it is empty.
    succeeds("restore", backup, "--database", target)
    assert "holds data" in refusal("restore", backup, "--database", target)


def test_a_restore_spares_another_servers_database_and_an_orphaned_log(backup, tmp_path):
    with open_service(tmp_path, database="other.db", realm="other.example"):
        pass
    assert "another realm" in refusal("restore", backup, "--database", "other.db")
    Path("new.db-wal").write_bytes(b"the last writes")
    assert "move it away" in refusal("restore", backup, "--database", "new.db")
