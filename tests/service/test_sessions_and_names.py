"""What a stranger, a second profile or a change of password can do to an account's logins."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from importlib import import_module
from secrets import token_bytes
from types import SimpleNamespace

import httpx
import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import create_engine, text
from support.faults import around
from support.servers import all_profiles, in_process, in_thread, open_service

from zkauth.conventions import require
from zkauth.primitives.storage import Account
from zkauth.profiles import schnorr
from zkauth.profiles.schnorr import ARGON2ID, PBKDF2
from zkauth.profiles.stark import SHA256
from zkauth_conformance.live.servers.actors import member, stranger
from zkauth_conformance.live.servers.attributes.actors import User as Holder
from zkauth_conformance.live.servers.membership.actors import Member
from zkauth_conformance.runner.probes import Inconclusive
from zkauth_conformance.runner.target import Target
from zkauth_service.service import Limits
from zkauth_service.stores.database import MIGRATIONS
from zkauth_service.stores.volatile import key_of

LIMIT = 3
HOME, ELSEWHERE, THIRD = "192.0.2.1", "192.0.2.2", "192.0.2.3"
BOTH_PROFILES = [ARGON2ID, pytest.param(SHA256, marks=pytest.mark.full)]


@contextmanager
def serving(folder, *profiles, **options):
    """The test sets the server's clock, and the address that requests seem to come from."""
    site = SimpleNamespace(address=HOME, folder=folder)

    def application(service):
        site.now = service.now()
        site.service = replace(service, now=lambda: site.now)
        app = all_profiles(site.service, *profiles)

        async def from_address(scope, receive, send):
            await app(scope | {"client": (site.address, 1)}, receive, send)

        return from_address

    with in_thread(folder, application, limits=Limits(0, LIMIT), **options) as site.url:
        site.target = Target(site.url)
        yield site


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("site"), "schnorr", "stark", "membership") as site:
        yield site


@pytest.fixture
def site(shared):
    shared.address = HOME
    return shared


def status(user, action, body, **headers):
    try:
        return user.send(action, body, **headers).status
    except Inconclusive as error:
        return 429 if "429" in str(error) else 503


def together(function, items):
    with ThreadPoolExecutor(len(items)) as pool:
        return list(pool.map(function, items))


def token_of(reply):
    return reply.cookies[0].partition(";")[0]


def is_live(user, cookie):
    return user.send("me", None, Cookie=cookie).ok


def unnamed(body):
    return {name: value for name, value in body.items() if name != "challengeHex"}


def blind_guess(user):
    return unnamed(user.request(nonce=token_bytes(32), proven=False))


def register(site, name, suite):
    user = stranger(site.target, suite)
    user.name = name
    return user.send("register", user.request("register"))


# Generations


@pytest.mark.parametrize("suite", BOTH_PROFILES)
def test_a_change_to_the_same_password_ends_sessions_for_good(site, suite):
    user = member(site.target, suite)
    cookie = token_of(user.login())
    assert user.send("change", user.request("change", new=user.secret)).ok
    site.service.volatile.drop(key_of("changed", user.profile, user.name))  # As if the store had evicted it.
    assert not is_live(user, cookie)
    assert is_live(user, token_of(user.login()))


def test_a_login_that_races_with_a_change_does_not_outlive_it(site):
    user = member(site.target, ARGON2ID)
    change = user.request("change", new=user.secret)

    def then_change(honest, *arguments):
        account = honest(*arguments)
        assert user.send("change", change).ok
        return account

    with around(schnorr.Server, "login", then_change):
        cookie = token_of(user.login())
    assert not is_live(user, cookie)


def test_a_name_that_is_registered_again_inherits_no_session(site):
    user = member(site.target, ARGON2ID)
    cookie = token_of(user.login())
    site.service.database.run(text("DELETE FROM accounts WHERE username = :name"), name=user.name.encode())
    user.register()
    assert not is_live(user, cookie)


def test_a_change_is_refused_if_the_account_was_written_meanwhile(storage, tmp_path):
    with open_service(tmp_path, **storage) as service:
        store, account = service.store("a"), Account("alice", "suite", b"A")
        store.add_account(account)
        read = store.get_account("alice")
        assert store.replace_account(read, account)
        assert not store.replace_account(read, replace(account, credential=b"B"))


# Logins that name no challenge


@pytest.mark.parametrize("suite", [ARGON2ID, PBKDF2])
@pytest.mark.parametrize("action", ["login", "change"])
def test_an_unnamed_attempt_neither_spends_nor_reveals_a_challenge(site, suite, action):
    user = member(site.target, suite)
    user.login()
    site.now += 60_000
    idle = user.send("login", blind_guess(user))
    body = user.request(action)
    pending = [user.send("login", blind_guess(user)) for _ in range(LIMIT + 1)]
    assert user.send(action, body).ok
    after = user.send("login", blind_guess(user))
    assert {(reply.status, reply.content) for reply in (*pending, after)} == {(401, idle.content)}


def test_a_stranger_elsewhere_cannot_spoil_an_unnamed_login(site):
    user = member(site.target, PBKDF2)
    body = unnamed(user.request())
    site.address = ELSEWHERE
    assert status(user, "login", blind_guess(user)) == 401
    user.challenge()
    site.address = HOME
    assert status(user, "login", body) == 200


def test_an_unnamed_login_survives_a_change_of_address(site):
    user = member(site.target, PBKDF2)
    body = unnamed(user.request())
    site.address = ELSEWHERE
    assert status(user, "login", body) == 200


def test_other_addresses_share_one_guess_which_the_askers_uses_up(site):
    for first in (HOME, ELSEWHERE):
        site.address = HOME
        user = member(site.target, PBKDF2)
        body = unnamed(user.request())
        site.address = first
        assert status(user, "login", blind_guess(user)) == 401
        site.address = THIRD
        assert status(user, "login", body) == 401


def test_a_challenge_is_granted_once_whether_named_or_not(site):
    user = member(site.target, PBKDF2)
    body = user.request()
    statuses = together(lambda each: status(user, "login", each), [body, unnamed(body)] * 4)
    assert statuses.count(200) == 1


def test_unnamed_guesses_count_and_the_refusal_does_not_reveal_a_challenge(site):
    user = member(site.target, PBKDF2)
    for _ in range(LIMIT):
        assert status(user, "login", unnamed(user.request(proven=False))) == 401
    assert status(user, "login", blind_guess(user)) == 429
    assert status(user, "login", unnamed(user.request())) == 429


# Names

HIDDEN = "\0\t\n\r\x1b\x7f\x85\xad\u061c\u200b\u200c\u200d\u200e\u2028\u2029\u202e\u2066\u3164\ufe0f\ufeff\U000e0041"


def test_a_new_name_has_no_control_or_invisible_character(site):
    for character in HIDDEN:
        reply = register(site, f"alice{character}", PBKDF2)
        assert (reply.status, reply.code) == (400, "INVALID_ENCODING")
        assert f"U+{ord(character):04X}" in reply.json["error"]["message"]


def test_names_that_only_cannot_be_prepared_are_still_taken(site):
    persian, emoji = "\u0645\u06cc\u200c\u0631\u0648\u0645", "\u2764\ufe0f\u200d\U0001f525"
    for name in ("Ada Lovelace", "ada lovelace", "a@b.example", persian, emoji):
        assert register(site, name, PBKDF2).status == 201


@pytest.mark.parametrize(
    "spelling", ["Z{}é", "\uff5a{}é", "z{}e\u0301", " z{}é\xa0", "\U0001d433{}é", "z{}é\u200d"]
)
def test_suites_share_no_name_in_either_order(site, spelling):
    for order in (list, reversed):
        middle = token_bytes(4).hex()
        first, second = order([(f"z{middle}é", ARGON2ID), (spelling.format(middle), PBKDF2)])
        assert (register(site, *first).status, register(site, *second).status) == (201, 409)


def test_a_change_of_suite_protects_the_name_and_is_not_blocked_by_a_lookalike(site):
    user = member(site.target, PBKDF2)
    assert register(site, user.name.upper(), PBKDF2).ok
    user.act("change")
    assert register(site, user.name.title(), PBKDF2).status == 409


def test_one_suite_wins_a_name_between_two_servers(storage, tmp_path):
    with open_service(tmp_path, **storage) as one, open_service(tmp_path, **storage) as other:
        for number in range(10):
            rivals = [(one, f"alice{number}", ARGON2ID), (other, f"Alice{number}", PBKDF2)]
            added = together(lambda rival: rival[0].store("a").add_account(Account(*rival[1:], b"")), rivals)
            assert sum(added) == 1


@pytest.mark.full
def test_the_names_and_sessions_of_schema_0002_are_kept(tmp_path):
    with serving(tmp_path, "schnorr") as old:
        users = [member(old.target, PBKDF2) for _ in range(3)]
        cookies = [token_of(user.login()) for user in users]
        volatile = old.service.volatile
        # Schema 0002 recorded the credential alone, and marked a change.
        old.service.database.run(text("UPDATE entries SET value = substr(value, 1, 32)"))
        volatile.put(key_of("changed", "schnorr", users[1].name), bytes(16), old.now + 10**6, old.now)
    with closing(sqlite3.connect(tmp_path / "test.db")) as database, database:
        rows = database.execute("SELECT profile, username, suite, credential FROM accounts").fetchall()
        entries = database.execute("SELECT * FROM entries").fetchall()
    odd = ["Alice", "alice\0", "alice\r\nX: y"]
    rows += [("schnorr", name.encode(), PBKDF2, users[2].secret.public_key) for name in odd]
    write_schema_0002(tmp_path / "old.db", rows, entries)

    with serving(tmp_path, "schnorr", database=str(tmp_path / "old.db")) as new:
        for user in users:
            user.target = new.target
        assert [is_live(user, cookie) for user, cookie in zip(users, cookies, strict=True)] == [
            True,
            False,
            True,
        ]
        for users[2].name in odd:
            assert is_live(users[2], token_of(users[2].login()))
        assert register(new, "alice", ARGON2ID).status == 409
        users[0].act("change")
        assert not is_live(users[0], cookies[0])


def write_schema_0002(path, accounts, entries):
    config, engine = Config(), create_engine(f"sqlite:///{path}")
    config.set_main_option("script_location", str(MIGRATIONS))
    with engine.begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "0002")
        connection.exec_driver_sql("INSERT INTO accounts VALUES (?, ?, ?, ?)", accounts)
        connection.exec_driver_sql("INSERT INTO entries VALUES (?, ?, ?)", entries)
    engine.dispose()


@pytest.mark.full
def test_with_pbkdf2_off_its_accounts_remain_and_the_operator_is_told(tmp_path):
    with serving(tmp_path, "schnorr", database=str(tmp_path / "zkauth.db")) as before:
        user = member(before.target, PBKDF2)
        before.service.database.run(text("DELETE FROM settings WHERE name = 'pepper'"))
    with in_process(tmp_path, "--no-schnorr-pbkdf2", "--workers", 0) as server:
        user.target = Target(server.url)
        assert register(user, "newcomer", PBKDF2).code == "UNSUPPORTED_SUITE"
        assert register(user, "newcomer", ARGON2ID).ok
        user.login()
        user.act("change")
    assert "its present ones (1) still log in" in (tmp_path / "log").read_text()


# Attempts


@pytest.mark.parametrize("suite", BOTH_PROFILES)
def test_only_a_live_challenge_counts(site, suite):
    user = member(site.target, suite)
    expired = [user.challenge() for _ in range(LIMIT)]
    site.now += 300_000
    for action in ("login", "change"):
        for nonce in (*expired, token_bytes(32)):
            assert (
                user.send(action, user.request(action, nonce=nonce, proven=False)).code == "CHALLENGE_EXPIRED"
            )
    assert status(user, "login", user.request()) == 200


def test_concurrent_guesses_stay_within_the_limit(storage, tmp_path):
    with serving(tmp_path, "schnorr", **storage) as site:
        user = member(site.target, ARGON2ID)
        bodies = [user.request(proven=False) for _ in range(4 * LIMIT)]
        statuses = together(lambda body: status(user, "login", body), bodies)
    assert sorted(statuses) == [401] * LIMIT + [429] * 3 * LIMIT


@pytest.mark.parametrize("suite", BOTH_PROFILES)
def test_strangers_get_the_limit_between_them_and_the_owner_logs_in_at_home(site, suite):
    user = member(site.target, suite)
    statuses = []
    for number in range(2 * LIMIT):
        site.address = f"198.51.100.{number}"
        statuses.append(status(user, "login", user.request(proven=False)))
    assert statuses == [401] * LIMIT + [429] * LIMIT
    site.address = HOME
    assert status(user, "login", user.request()) == 200


def test_familiar_addresses_share_one_reserve(site):
    user = member(site.target, ARGON2ID)
    site.address = ELSEWHERE
    user.login()
    site.now += 60_000
    statuses = []
    for site.address in (THIRD, HOME, ELSEWHERE):
        statuses += [status(user, "login", user.request(proven=False)) for _ in range(LIMIT)]
    assert statuses == [401] * 2 * LIMIT + [429] * LIMIT


@pytest.mark.full
def test_a_presentation_counts_once_and_only_with_a_live_nonce(tmp_path):
    with serving(tmp_path, "attributes") as site:
        user = Holder(site.target)
        body = user.short_presentation()
        assert [status(user, "verify", body) for _ in range(LIMIT + 2)] == [200] + [400] * (LIMIT + 1)
        later = [status(user, "verify", user.short_presentation()) for _ in range(LIMIT)]
    assert later == [200] * (LIMIT - 1) + [429]


@pytest.fixture
def no_halo2(monkeypatch):
    """Every proof of `membership` is refused, and none is made."""
    monkeypatch.setattr("zkauth_conformance.live.servers.membership.actors._Spare.proof", b"no proof")
    monkeypatch.setattr(
        "zkauth.profiles.membership.server.verify",
        lambda *_: require(False, "halo2.opening", found=0, allowed=1),
    )


@pytest.mark.full
def test_an_unknown_name_or_authenticator_costs_a_signature_check_too(tmp_path, no_halo2):
    checks = []

    def counted(honest, **arguments):
        checks.append(1)
        return honest(**arguments)

    with serving(tmp_path, "membership") as site:
        unknown = Member(site.target)
        intruder = Member(site.target)
        intruder.name = Member(site.target).enrol().name
        with around(
            import_module("webauthn.authentication.verify_authentication_response"),
            "verify_signature",
            counted,
        ):
            for user in (unknown, intruder):
                assert status(user, "devices", user.change("revoke", user, proven=False)) == 401
    assert len(checks) == 2


@pytest.mark.full
def test_a_device_change_counts_only_with_a_live_challenge(tmp_path, no_halo2):
    with serving(tmp_path, "membership") as site:
        user = Member(site.target).enrol()

        def revoke(challenge):
            return status(user, "devices", user.change("revoke", user, challenge=challenge, proven=False))

        assert [revoke(bytes(31) + b"\1") for _ in range(LIMIT + 1)] == [400] * (LIMIT + 1)
        assert [revoke(user.challenge()) for _ in range(LIMIT + 1)] == [401] * LIMIT + [429]


# Cookies


@pytest.mark.full
@pytest.mark.parametrize("issued_by_first_release", [False, True])
def test_one_jar_holds_both_sessions_and_each_logout_ends_its_own(site, issued_by_first_release):
    users = [member(site.target, suite) for suite in (ARGON2ID, SHA256)]
    for first, second in (users, users[::-1]):
        with httpx.Client(base_url=site.url, trust_env=False) as browser:
            browser.post(first.path("login"), json=first.request())
            copied = f"auth={browser.cookies['auth']}"
            if issued_by_first_release:
                browser.cookies.delete(f"auth_{first.profile}")
            browser.post(second.path("login"), json=second.request())
            assert [browser.get(user.path("me")).status_code for user in users] == [200, 200]
            browser.post(first.path("logout"), json={})
            assert not is_live(first, copied)
            assert browser.get(second.path("me")).status_code == 200
            browser.post(second.path("logout"), json={})
            assert not browser.cookies


def test_a_logout_ends_the_session_in_each_cookie(site):
    user = member(site.target, ARGON2ID)
    older, newer = (token_of(user.login()) for _ in range(2))
    assert user.send("logout", {}, Cookie=f"{newer}; {older.replace('auth=', 'auth_schnorr=')}").ok
    assert not is_live(user, older)
    assert not is_live(user, newer)
