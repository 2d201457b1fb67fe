"""A bad option of `zkauth serve` gives one line and status 2, shows no password, and leaves no file."""

import json
import logging
import sqlite3
from pathlib import Path

import pytest
from support.operating import command, start
from support.servers import free_port, open_service

from zkauth.primitives.storage import Account
from zkauth_service.errors import ConfigurationError

CLOSED = free_port()
LONG = "x" * 300
ALICE = Account("alice", "suite", b"credential")

BAD = {
    "--database": [
        "",
        " ",
        ".",
        ":memory:",
        "new/",
        "absent/x.db",
        "a\nb",
        "$DATABASE_URL",
        LONG,
        f"host=127.0.0.1 port={CLOSED} password=hunter2",
        f"host=127.0.0.1 port={CLOSED} password=a hunter2",
        f"host=127.0.0.1 port={CLOSED} password='a://hunter2'",
        "host=127.0.0.1 port=x password=hunter2",
        "host=127.0.0.1;password=hunter2",
        "Server=127.0.0.1;Uid=u;Pwd=hunter2",
        "ZKAUTH_DATABASE=postgresql://u:hunter2@127.0.0.1/x",
        "postgres:/x",
        "postgresql:x",
        "sqlite:x.db",
        "u:hunter2@127.0.0.1/db",
        "u:hunter2@127.0.0.1",
        "127.0.0.1:5432",
        "jdbc:postgresql://127.0.0.1/x?password=hunter2",
        '"postgresql://u:hunter2@127.0.0.1/x"',
        "://u:hunter2@127.0.0.1",
        "mysql://u:hunter2@127.0.0.1/x",
        "postgresql://u:hunter2/x",
        "postgresql://u:a@hunter2@127.0.0.1/x",
        "postgresql://u:a@hunter2/b@127.0.0.1/x",
        "postgresql://u:hunter2@127.0.0.1:99999/x",
        "postgresql://u:hunter2@a..b/x",
        f"postgresql://u:hunter2@127.0.0.1:{CLOSED}/x",
        f"postgresql://u:hunter2@127.0.0.1:{CLOSED}/x password=hunter2",
        f"postgresql://u:hunter2@127.0.0.1:{CLOSED}/x?no_such=1",
        f"postgresql://u:hunter2@127.0.0.1:{CLOSED}/x?connect_timeout=soon",
        f"postgresql://u:hunter2@127.0.0.1:{CLOSED}/x?sslmode=a&sslmode=b",
        f"postgresql://u:hunter2@127.0.0.1:{CLOSED}/x?plugin=absent",
        "postgresql://u:hunter2@/x?host=127.0.0.1,127.0.0.1&port=1,2,3",
        "sqlite://",
        "sqlite://x.db",
        "sqlite://u:hunter2@h/x.db",
        "sqlite+aiosqlite:///x.db",
        "sqlite:///file:x?mode=memory&uri=true",
        "sqlite:///a%00b",
    ],
    "--redis": [
        "127.0.0.1",
        "http://:hunter2@127.0.0.1",
        "redis://:hunter2@127.0.0.1:port",
        "redis://:hunter2@127.0.0.1:99999",
        "redis://:hunter2@[::1",
        "redis://:hunter2@a..b",
        "redis://:hunter2#x@127.0.0.1",
        f"redis://:hunter2@127.0.0.1:{CLOSED}",
        f"redis://:hunter2@127.0.0.1:{CLOSED}/name",
        f"redis://:hunter2@127.0.0.1:{CLOSED}?no_such=1",
        f"redis://:hunter2@127.0.0.1:{CLOSED}?socket_timeout=soon",
        f"redis://:hunter2@127.0.0.1:{CLOSED}?socket_connect_timeout=-1",
        f"redis://:hunter2@127.0.0.1:{CLOSED}?protocol=9",
        f"redis://:hunter2@127.0.0.1:{CLOSED}?retry=1",
        f"rediss://:hunter2@127.0.0.1:{CLOSED}?ssl_cert_reqs=maybe",
        "unix://absent/redis.sock",
    ],
    "--host": ["é..b", "é" * 70, "\udcff"],
    "--realm": ["", "A.example", "a.example:443", "https://a.example", "a..b", "é.example", "\udcff", LONG],
    "--web": ["absent", ".", LONG],
    "--secrets": ["", ".", "absent/secrets.json", LONG],
    "--oidc-issuer": [
        "",
        "=jwks.json",
        "https://issuer.example",  # With no --oidc-key.
    ],
}
BAD_ISSUERS = [
    "issuer.example",
    "http://issuer.example",
    "https://",
    "https://[::1",
    "https://issuer.example:99999",
    "https://a.example,https://b.example",
    "https://issuer.example=ftp://u:hunter2@issuer.example/keys",
    "https://issuer.example=http://issuer.example/keys",
    "https://issuer.example=absent.json",
    f"https://issuer.example={LONG}",
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refusal(*arguments):
    before = set(Path().iterdir())
    status, said = command("serve", "--port", 0, "--workers", 0, *arguments)
    assert (status, said.count("\n")) == (2, 1), said
    assert "hunter2" not in said
    assert set(Path().iterdir()) == before
    return said


def named(value):
    """A test's id, which has to be the same in every worker, whichever port that one has found."""
    return f"{value.replace(str(CLOSED), 'PORT')!a:.70}"


@pytest.mark.parametrize(
    ("option", "value"),
    [pytest.param(option, value, id=named(f"{option} {value}")) for option in BAD for value in BAD[option]],
)
@pytest.mark.full
def test_a_bad_value(option, value):
    refusal(option, value)


@pytest.mark.parametrize("issuer", BAD_ISSUERS, ids=named)
@pytest.mark.full
def test_an_issuer_whose_keys_can_never_be_read(issuer):
    assert "key.json" not in refusal("--oidc-key", "key.json", "--oidc-issuer", issuer)


def test_a_connection_string_does_not_become_a_file():
    assert "unavailable" in refusal("--database", f"host=127.0.0.1 port={CLOSED} password=hunter2")


@pytest.mark.full
def test_libpqs_keywords_name_a_postgresql_database(postgres, tmp_path):
    url = postgres.new_database()
    keywords = f"host=127.0.0.1 port={postgres.port} user=zkauth password='a b' dbname={url.split('/')[-1]}"
    with open_service(tmp_path, database=keywords) as service:
        service.store("a").add_account(ALICE)
    with open_service(tmp_path, database=url) as service:
        assert service.store("a").get_account("alice") == ALICE
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["host=db password=hunter2", "u:hunter2@db", "postgres:x"])
def test_a_file_with_an_odd_name_still_opens(name, tmp_path, caplog):
    with open_service(tmp_path) as service:
        service.store("a").add_account(ALICE)
    Path("test.db").rename(name)
    with open_service(tmp_path, database=name) as service:
        assert service.store("a").get_account("alice") == ALICE
    assert "hunter2" not in caplog.text


@pytest.mark.parametrize("name", ["a b.db", "env=prod.db", "10:30.db", "me@home.db", "données"])
def test_an_unusual_name_is_still_a_name(name, tmp_path):
    with open_service(tmp_path, database=name):
        assert Path(name).is_file()


def test_an_old_sqlite_is_refused(monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    assert "SQLite 3.34.1, and 3.35 or later" in refusal()


def write_secrets(mode, **more):
    names = ("ZKAUTH_PEPPER", "ZKAUTH_KEY_SECRET", "ZKAUTH_JWT_KEY")
    Path("zkauth-secrets.json").write_text(json.dumps({name: name * 3 for name in names} | more))
    Path("zkauth-secrets.json").chmod(mode)


@pytest.mark.parametrize("mode", [0o660, 0o620, 0o604], ids=oct)
def test_secrets_that_others_can_change_or_read(mode):
    write_secrets(mode)
    assert "chmod 600" in refusal()


def test_secrets_that_a_group_can_read():
    write_secrets(0o640)
    assert start().pepper == b"ZKAUTH_PEPPER" * 3


@pytest.mark.parametrize("pepper", ["hunter2", 7, "\ud800" * 32], ids=["short", "number", "surrogate"])
def test_a_bad_secret_in_the_file(pepper):
    write_secrets(0o600, ZKAUTH_PEPPER=pepper)
    refusal()


def test_a_bad_secret_in_the_environment(monkeypatch):
    monkeypatch.setenv("ZKAUTH_JWT_KEY", "hunter2")
    assert "at least 32 bytes" in refusal()


def warns_at_start(caplog):
    caplog.clear()
    with caplog.at_level(logging.WARNING):
        start()
    return "the database is empty" in caplog.text


def test_old_secrets_beside_an_empty_database(caplog, tmp_path):
    assert [warns_at_start(caplog), warns_at_start(caplog)] == [False, False]
    Path("zkauth.db").unlink()
    assert [warns_at_start(caplog), warns_at_start(caplog)] == [True, True]
    assert "zkauth-secrets.json" in caplog.text
    with open_service(tmp_path, database="zkauth.db", secrets=start()) as service:
        service.store("a").add_account(ALICE)
    assert not warns_at_start(caplog)


def test_a_pepper_from_the_environment_beside_an_empty_database(caplog, monkeypatch):
    monkeypatch.setenv("ZKAUTH_PEPPER", "p" * 32)
    assert warns_at_start(caplog)
    assert "the environment" in caplog.text


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    Path("notes.txt").write_text("These are somebody's notes.\n" * 10)
    with pytest.raises(ConfigurationError, match="not a database"):
        open_service(tmp_path, database="notes.txt")
    assert Path("notes.txt").read_text() == "These are somebody's notes.\n" * 10
