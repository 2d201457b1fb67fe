"""`zkauth admin accounts` and `remove` in the password profiles and `oidc`, and what all commands share."""

import re
import shlex
import sqlite3
from contextlib import closing
from secrets import token_bytes
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy import text
from support import ROOT
from support.operators import PASSWORD, Operator, is_live, new_session, on_both_databases, run

from zkauth.profiles import oidc
from zkauth.profiles.oidc.keys import signing_key
from zkauth_conformance.errors import UsageError
from zkauth_conformance.generators.oidc.world import World
from zkauth_service.app import create_app
from zkauth_service.clients import MembershipClient, OidcClient, ServiceError, StarkClient
from zkauth_service.http.oidc import router as oidc_router
from zkauth_service.membership.authenticator import SoftwareAuthenticator

ODD_NAMES = [
    "alice\0",
    "alice\r\nX: y",
    "\x1b[2J",
    "\x9b2J",
    "alice ",
    "al\u202eice",
    "alice\u3164",
    "alice\\x00",
    "-x",
]


def store_as_released(operator, names, profile="schnorr"):
    """The first release took any name, and knew no generation."""
    insert = (
        "INSERT INTO accounts (profile, username, suite, credential) VALUES (:p, :n, 'schnorr-pbkdf2', :c)"
    )
    with operator.open() as service:
        for name in names:
            service.database.run(text(insert), p=profile, n=name.encode(), c=b"the credential")


@pytest.mark.full
def test_a_removed_accounts_session_ends_for_good_and_no_other(storage, tmp_path):
    operator = Operator(tmp_path, storage)
    with operator.serving() as url:
        alice, bob = new_session(url, "alice"), new_session(url, "bob")
        assert is_live(url, alice)
        operator.admin("remove", "schnorr", "alice")
        assert (is_live(url, alice), is_live(url, bob)) == (False, True)
        again = new_session(url, "alice")
        assert (is_live(url, alice), is_live(url, again)) == (False, True)


@pytest.mark.full
def test_a_stark_account_is_removed_and_its_namesake_in_schnorr_is_not(tmp_path):
    operator = Operator(tmp_path)
    with operator.serving() as url, StarkClient(url) as client:
        namesake = new_session(url, "alice")
        client.register("Alice", PASSWORD)
        client.login("Alice", PASSWORD)
        assert [entry["profile"] for entry in operator.accounts()] == ["schnorr", "stark"]
        operator.admin("remove", "stark", "ALICE")
        client.register("Alice", PASSWORD)
        with pytest.raises(ServiceError, match="401"):
            client.me()
        assert is_live(url, namesake)


@pytest.mark.full
@on_both_databases
def test_a_removed_wallet_cannot_be_made_again_to_replay_its_messages(storage, tmp_path):
    operator, world = Operator(tmp_path, storage), World(token_bytes)
    seed, recovery, other = (signing_key(token_bytes(32)) for _ in range(3))
    creation = (world.issuer.name, world.zk_id, seed.public_key, recovery.public_key, bytes(16))

    def app(service):
        return create_app(service, {"oidc": oidc_router(service, world.trust(), allow_test_setup=True)})

    with operator.serving(app) as url, OidcClient(url) as client:
        id = client.create(*creation)
        client.send(id, seed, "replace-recovery-key", [other.public_key, bytes(16)])
        assert operator.accounts() == [{"profile": "oidc", "name": id.hex(), "suite": oidc.V1}]
        operator.admin("remove", "oidc", id.hex().upper())
        with pytest.raises(ServiceError, match="409"):
            client.create(*creation)
        with pytest.raises(ServiceError, match="404"):
            client.wallet(id)
    assert operator.accounts() == []
    with pytest.raises(UsageError, match="has no account"):
        operator.admin("remove", "oidc", id.hex())


@on_both_databases
def test_every_stored_name_is_shown_harmlessly_and_can_be_removed_as_shown(storage, tmp_path):
    operator = Operator(tmp_path, storage)
    store_as_released(operator, ["alice", *ODD_NAMES])
    with patch("zkauth_service.administration.scanning.PAGE", 3):
        assert sorted(entry["name"] for entry in operator.accounts()) == sorted(["alice", *ODD_NAMES])
    listed = operator.admin("accounts").stdout
    for output in (listed, operator.admin("accounts", "--json").stdout):
        assert re.fullmatch("[ -~\n]*", output)
        assert "credential" not in output
    for _, shown, _ in map(str.split, listed.splitlines()):
        if shown != "alice":
            operator.admin("remove", "schnorr", "--escaped", "--", shown)
    assert [entry["name"] for entry in operator.accounts()] == ["alice"]


@settings(max_examples=50)
@given(st.text(st.characters() | st.sampled_from("\\xuU0")))
def test_escaping_can_be_undone(name):
    from zkauth_service.administration.names import escape, unescape

    assert escape(name).isprintable()
    assert unescape(escape(name)) == name


def test_a_name_is_found_as_typed_and_then_prepared(tmp_path):
    operator = Operator(tmp_path)
    store_as_released(operator, ["alice", "Alice"])
    assert "Removed Alice " in operator.admin("remove", "schnorr", "Alice").stdout
    with pytest.raises(UsageError, match="has no account Alice"):
        operator.admin("remove", "schnorr", "Alice", "--escaped")
    assert "Removed alice " in operator.admin("remove", "schnorr", "Alice").stdout


def test_only_a_terminal_is_asked(tmp_path):
    operator = Operator(tmp_path)
    store_as_released(operator, "abc")
    operator.admin("remove", "schnorr", "a", input="n\n")
    with patch("zkauth_conformance.cli.admin.accounts._at_a_terminal", lambda: True):
        operator.admin("remove", "schnorr", "b", "--yes", input="n\n")
        with pytest.raises(AssertionError, match="Aborted"):
            operator.admin("remove", "schnorr", "c", input="n\n")
        assert [entry["name"] for entry in operator.accounts()] == ["c"]
        operator.admin("remove", "schnorr", "c", input="y\n")
    assert operator.accounts() == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("admin accounts --database zkauth.bd", "zkauth.bd does not exist"),
        ("admin remove stark a --database zkauth.bd", "zkauth.bd does not exist"),
        ("admin withdraw a --database zkauth.bd", "zkauth.bd does not exist"),
        ("invite a --database zkauth.bd", "zkauth.bd does not exist"),
        ("admin accounts --database other.db", "no server has used this database"),
        ("admin accounts --database zkauth-secrets.json", "not a database"),
        ("admin accounts --secrets secrets.json", "secrets.json does not exist"),
        ("admin rotate-jwt-key --secrets secrets.json", "secrets.json does not exist"),
        ("admin rotate-jwt-key --secrets .", "not a regular file"),
        ("admin accounts Schnorr", "no profile Schnorr"),
        ("admin remove schnorr a", "schnorr has no account a in the realm localhost"),
        ("admin remove membership \udcff", r"membership has no account \\udcff"),
        (r"admin remove schnorr 'a\x00'", "add --escaped"),
        (r"admin remove schnorr --escaped 'a\q'", "a backslash"),
        ("admin withdraw 'a b'", "text.username-allowed"),
    ],
)
def test_a_wrong_call_is_named_and_changes_no_file(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store_as_released(Operator(tmp_path), [])
    with closing(sqlite3.connect("other.db")) as other:
        other.execute("CREATE TABLE notes (text)")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(UsageError, match=cause):
        run(*shlex.split(arguments))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_commands_of_the_guide_print_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/administration.md").read_text("utf-8")
    transcript = "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL))
    calls = re.findall(r"^\$ zkauth (.*)\n((?:[^$].*\n)*)", transcript, re.MULTILINE)
    assert len(calls) == transcript.count("$ ") > 0
    operator = Operator(tmp_path)
    store_as_released(operator, ["Alice\0"])
    with operator.serving() as url, MembershipClient(url) as client:
        bob = new_session(url, "bob")
        client.enrol("carol", PASSWORD, SoftwareAuthenticator(), bytes.fromhex(run("invite", "carol").stdout))
        for command, shown in calls:
            assert re.sub("[0-9a-f]{64}", "…", run(*shlex.split(command)).output) == shown
        assert not is_live(url, bob)
