"""Our server with one planted fault fails the case that is about that fault."""

import json
import time
from contextlib import ExitStack
from dataclasses import replace
from secrets import token_bytes
from types import SimpleNamespace
from unittest.mock import patch

import jwt
import pytest
from fastapi import FastAPI
from fastapi.responses import RedirectResponse
from support import zkauth
from support.adapters import ids, run
from support.faults import around, nothing, without
from support.servers import in_thread

from zkauth import Rejected
from zkauth.primitives import storage
from zkauth.primitives.binding import Binding
from zkauth.profiles.schnorr import client as schnorr_client
from zkauth.profiles.schnorr import server as schnorr_server
from zkauth.profiles.stark import server as stark_server
from zkauth.proofs import schnorr as proofs
from zkauth_conformance.live.servers import challenges
from zkauth_service import fields
from zkauth_service.app import create_app
from zkauth_service.http import messages, schnorr, sessions, stark
from zkauth_service.service import Limits
from zkauth_service.stores.accounts import ProfileStore
from zkauth_service.stores.volatile import key_of
from zkauth_service.stores.volatile_sql import SqlVolatile

A, P, S = "schnorr/server/argon2id", "schnorr/server/pbkdf2", "stark/server/sha256"


def read_then_delete(honest, store, owner, nonce):
    """The challenge is looked up, and deleted a moment later."""
    if expiry := honest(store, owner, nonce):
        store.put_challenge(owner, nonce, expiry)
        time.sleep(0.2)
        honest(store, owner, nonce)
    return expiry


def spent_on_success_only(honest, server, name, nonce, proof, now):
    try:
        return honest(server, name, nonce, proof, now)
    except Rejected:
        server.store.put_challenge(name, nonce, now + 60_000)
        raise


def one_challenge_each(honest, server, name, now, randomness):
    if previous := server.store.volatile.get(key_of("latest", name), now):
        server.store.take_challenge(name, previous)
    return honest(server, name, now, randomness)


def also_accepting(**other):
    """A server that tries another value for one field of the binding."""

    def login(honest, server, name, nonce, proof, now):
        binding = replace(
            Binding(server.realm, name, "login", nonce), **{k: v.format(name) for k, v in other.items()}
        )
        account = server.store.get_account(name)
        proofs.verify(account.credential, schnorr_client.bound_challenge(binding), proof)
        return account

    return around(schnorr_server.Server, "login", login)


def overwrite(honest, store, account):
    return honest(store, account) or store.replace_account(store.get_account(account.username), account)


def crash_on_zero(honest, key, challenge, proof):
    return honest(key, challenge, proof) if any(proof[32:]) else 1 // 0


def marked_stand_in(honest, server, name):
    settings = honest(server, name)
    return (
        settings if server.store.get_account(name) else SimpleNamespace(**vars(settings) | {"salt": bytes(8)})
    )


UNKNOWN = {"account.exists": (401, "PUBLIC_KEY_NOT_FOUND", "No such user")}
ZKP_AUTH = {
    f"{P}/register-again": [around(ProfileStore, "add_account", overwrite)],
    f"{P}/weak-keys": [without(proofs, "schnorr.key-prime-order")],
    f"{P}/long-name": [
        patch.object(fields, "MAX_USERNAME_BYTES", 999),
        patch.object(schnorr_server, "check_unprepared_username", nothing),
    ],
    f"{P}/enumerate-by-failing": [
        patch.dict(schnorr._AT_LOGIN, UNKNOWN),
        around(
            schnorr_server.Server,
            "login",
            lambda honest, server, name, *rest: (
                storage.confirm_account(server.store.get_account(name)) and honest(server, name, *rest)
            ),
        ),
    ],
    f"{P}/interrupted-login": [around(schnorr_server.Server, "challenge", one_challenge_each)],
    f"{P}/malformed-proofs": [around(schnorr_server, "verify", crash_on_zero)],
}
"""The faults observed in ZKP Auth 0.1.3."""

FAULTS = ZKP_AUTH | {
    f"{A}/honest": [patch.object(schnorr_server, "login_challenge", lambda *_: bytes(32))],
    f"{P}/unnamed-challenge": [patch.object(SqlVolatile, "get", nothing)],
    f"{A}/wrong-password": [patch.object(schnorr_server, "verify", nothing)],
    f"{S}/wrong-password": [without(stark_server, "stark.commitment")],
    f"{A}/replay": [patch.object(ProfileStore, "take_challenge", lambda *_: 2**62)],
    f"{S}/own-challenge": [without(storage, "challenge.single-use")],
    f"{A}/second-guess": [around(schnorr_server.Server, "login", spent_on_success_only)],
    f"{A}/concurrent-replay": [around(ProfileStore, "take_challenge", read_then_delete)],
    f"{A}/fresh-challenges": [patch.object(schnorr, "token_bytes", lambda _: bytes(16) + token_bytes(16))],
    f"{A}/other-user": [also_accepting(username="{}-2")],
    f"{A}/other-purpose": [also_accepting(purpose="change")],
    f"{A}/relay": [also_accepting(realm="relay.invalid")],
    f"{S}/relay": [patch.object(stark_server, "verify", nothing)],
    f"{A}/register-unproven": [patch.object(schnorr_server, "verify", nothing)],
    f"{A}/change-password": [patch.object(storage, "change_account", nothing)],
    f"{A}/change-to-other-password": [patch.object(schnorr_server, "verify", nothing)],
    f"{S}/change-without-password": [without(stark_server, "stark.commitment")],
    f"{S}/enumerate-by-asking": [around(stark_server.Server, "settings", marked_stand_in)],
    f"{S}/enumerate-by-failing": [patch.dict(stark._REPLIES, UNKNOWN)],
    f"{S}/enumerate-by-repeating": [
        around(
            stark_server.Server,
            "settings",
            lambda honest, *given: replace(honest(*given), salt=token_bytes(16)),
        )
    ],
    f"{A}/malformed-bodies": [
        patch.object(messages, "_as_refusal", lambda error: messages.Refusal(500, "", ""))
    ],
    f"{A}/ambiguous-json": [patch.object(messages, "strict_json", json)],
    f"{A}/oversized-body": [
        patch.object(messages, "_read", lambda request, _, read=messages._read: read(request, 2**23))
    ],
    f"{S}/weaker-claims": [
        around(stark_server.Server, "login", lambda honest, server, name, *_: server.store.get_account(name))
    ],
    f"{A}/cookie": [patch.object(sessions, "_flags", lambda _: {})],
    f"{A}/forged-token": [
        patch.object(
            sessions,
            "_claims",
            lambda _, __, token: jwt.decode(token, options={"verify_signature": False}) if token else {},
        )
    ],
    f"{A}/logout": [patch.object(SqlVolatile, "drop", nothing)],
    f"{A}/session-after-change": [
        patch.object(sessions, "_version", lambda *_: b"1"),
        patch("zkauth_service.stores.accounts.new_generation", lambda: 1),
    ],
}


def outcome_of(case, folder, make_app=create_app, **options):
    with in_thread(folder, make_app, **options) as url:
        return run([], [case], url=url, slow=True)


@pytest.mark.parametrize("case", FAULTS)
@pytest.mark.full
def test_a_fault_fails_its_case(case, tmp_path):
    with ExitStack() as planted:
        for fault in FAULTS[case]:
            planted.enter_context(fault)
        [result] = outcome_of(case, tmp_path).results
    assert result.status == "failed"
    assert f"--only {case} --url http://127.0.0.1:" in result.rerun
    assert "an honest registration" not in result.detail


@pytest.mark.full
def test_our_server_passes_every_schnorr_case(tmp_path):
    with in_thread(tmp_path) as url:
        outcome = run([], ["schnorr"], url=url)
    assert {result.status for result in outcome.results} == {"passed"}


@pytest.mark.parametrize("case", [f"{A}/expired-challenge", f"{S}/expired-challenge"])
def test_expiry(case, tmp_path):
    now = [10**12]

    def sleep(seconds):
        now[0] += 1000 * seconds

    def outcome():
        return outcome_of(case, tmp_path, lambda service: create_app(replace(service, now=lambda: now[0])))

    with patch.object(challenges, "time", SimpleNamespace(sleep=sleep)):
        assert ids(outcome(), "passed") == {case}
        with without(storage, "challenge.expiry"):
            assert ids(outcome(), "failed") == {case}


def test_a_rate_limit_is_neither_a_pass_nor_a_fault(tmp_path):
    outcome = outcome_of(f"{A}/replay", tmp_path, limits=Limits(1, 0))
    assert [(r.status, "could not test" in r.detail) for r in outcome.results] == [("inconclusive", True)]
    assert not outcome.conforms


def test_a_redirect_is_not_followed(tmp_path):
    app, visits = FastAPI(), []
    app.post("/elsewhere")(lambda: visits.append(1))
    app.post("/schnorr/auth/challenge")(lambda: RedirectResponse("/elsewhere"))
    assert (ids(outcome_of(f"{A}/replay", tmp_path, lambda _: app), "inconclusive"), visits) == (
        {f"{A}/replay"},
        [],
    )


def test_a_server_of_one_suite_at_its_root(tmp_path):
    def like_zkp_auth(service):
        app = FastAPI()
        app.include_router(schnorr.router(service, suites=["schnorr-pbkdf2"]))
        return app

    with in_thread(tmp_path, like_zkp_auth) as url:
        assert ids(run([], ["*/replay"], url=url), "passed") == {f"{P}/replay"}
    done = zkauth("conform", "--url", url)
    assert (done.returncode, "cannot connect" in done.stderr) == (2, True)
