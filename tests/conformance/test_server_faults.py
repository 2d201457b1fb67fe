"""Our server with one planted fault fails the test that is about it, which names the requirement that is broken."""

import hashlib
import itertools
import json
import random
import time
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import RLock
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from support.adapters import run
from support.faults import around, during, nothing, without
from support.servers import all_profiles, in_process, in_thread

from zkauth import Rejected
from zkauth.primitives import argon2id, storage
from zkauth.profiles import oidc
from zkauth.profiles.attributes import policy, sybil
from zkauth.profiles.attributes import server as attributes
from zkauth.profiles.membership import registry, sessions
from zkauth.profiles.membership import server as membership
from zkauth.profiles.oidc import login, wallet
from zkauth.profiles.schnorr import server as schnorr
from zkauth.profiles.stark import server as stark
from zkauth.proofs import schnorr as schnorr_proofs
from zkauth_conformance.formats._snarkjs import key_json
from zkauth_conformance.live.servers.oidc import configuration
from zkauth_conformance.runner.probes import all_probes
from zkauth_conformance.runner.target import Target
from zkauth_service.http import attributes as attributes_routes
from zkauth_service.http import membership as membership_routes
from zkauth_service.http import schnorr as schnorr_routes
from zkauth_service.http import sessions as session_routes
from zkauth_service.http import stark as stark_routes
from zkauth_service.membership import passkeys
from zkauth_service.stores.accounts import ProfileStore

A, S = "schnorr/server/argon2id", "stark/server/sha256"
ATTRIBUTES, MEMBERSHIP, OIDC = (f"{profile}/server" for profile in ("attributes", "membership", "oidc"))
VERIFIED, SINGLE_USE = "http.proof-verified", "challenge.single-use"
PROBES = {probe.id: probe for probe in all_probes()}
UNDER_G = storage.Account("", "schnorr-pbkdf2", schnorr_proofs.KeyPair.from_scalar(1).public_key)
SPEC = Path(__file__).parents[2] / "spec"


def skipping(module, name):
    return partial(patch.object, module, name, nothing)


def unchecked(module, name):
    """The module's own `name.verify` does nothing. The runner's is left alone."""
    return patch.object(module, name, SimpleNamespace(**vars(getattr(module, name)) | {"verify": nothing}))


def restoring_challenges(owner, method):
    """The method puts back the challenges that it took, if it refuses."""
    one_at_a_time = RLock()

    def wrapper(honest, *arguments, **options):
        taken = []

        def take(honest_take, store, name, nonce):
            expiry = honest_take(store, name, nonce)
            if expiry:
                taken.append((store, name, nonce, expiry))
            return expiry

        try:
            with one_at_a_time, around(ProfileStore, "take_challenge", take):
                return honest(*arguments, **options)
        except Rejected:
            for store, *challenge in taken:
                store.put_challenge(*challenge)
            raise

    return around(owner, method, wrapper)


def two_random_bytes():
    """None comes twice: the store would answer a repeat with a 503, and end the test before it has judged."""
    numbers = iter(random.sample(range(2**16), 2**16))
    return lambda length: next(numbers).to_bytes(2).rjust(length, b"a")


def only_peeking():
    def take(honest, store, name, nonce):
        if expiry := honest(store, name, nonce):
            store.put_challenge(name, nonce, expiry)
        return expiry

    return around(ProfileStore, "take_challenge", take)


def challenges_keyed_by(key):
    """The store sees `key(owner, nonce)` in place of the two."""
    return [
        around(ProfileStore, "take_challenge", lambda honest, store, *given: honest(store, *key(*given))),
        around(
            ProfileStore,
            "put_challenge",
            lambda honest, store, owner, nonce, expiry: honest(store, *key(owner, nonce), expiry),
        ),
    ]


def not_verifying(relation):
    def verify(honest, server, proof, *rest):
        return honest(
            replace(server, execute=nothing) if proof.relation == relation else server, proof, *rest
        )

    return around(attributes.Server, "_verify", verify)


def hashing_a_counter():
    counter = itertools.count()
    return lambda length: hashlib.sha256(str(next(counter)).encode()).digest()[:length]


def of_the_last(honest, public):
    honest(dict([*public.items()][-1:]))


def ownerless(field):
    def owner(honest, *fields):
        return honest(*(("" if place == field else value) for place, value in enumerate(fields)))

    return around(attributes, "_owner", owner)


def trusting_any_origin(response, realm):
    return json.loads(passkeys.base64url_to_bytes(response["response"]["clientDataJSON"]))["origin"]


def without_user_verification(honest, *arguments):
    return honest(*arguments, verified_user=False)


def leaving_a_proposal(honest, state, keys):
    return replace(honest(state, keys), proposal=state.proposal)


def unsigned(operation):
    def apply(honest, state, message, *rest):
        with unchecked(wallet, "schnorr") if message.operation == operation else ExitStack():
            return honest(state, message, *rest)

    return around(oidc, "apply", apply)


# Each row: the fault, the test that finds it, the requirement that it names first, and the patches.
QUICK = [
    (
        "attributes verifies nothing",
        f"{ATTRIBUTES}/forged-proof",
        VERIFIED,
        unchecked(attributes, "ultrahonk"),
    ),
    (
        "the binding is not verified",
        f"{ATTRIBUTES}/forged-proof",
        VERIFIED,
        not_verifying("identity_binding"),
    ),
    ("a middle proof is not verified", f"{ATTRIBUTES}/forged-proof", VERIFIED, not_verifying("doc_validity")),
    ("the last proof is not verified", f"{ATTRIBUTES}/forged-proof", VERIFIED, not_verifying("face_match")),
    (
        "a failed presentation spends nothing",
        f"{ATTRIBUTES}/second-guess",
        SINGLE_USE,
        restoring_challenges(attributes.Server, "verify"),
    ),
    (
        "a registration is not verified",
        f"{A}/forged-proof-at-register",
        VERIFIED,
        during(schnorr.Server, "register", skipping(schnorr, "verify")),
    ),
    (
        "a change is not verified",
        f"{A}/forged-proof-at-change",
        VERIFIED,
        during(schnorr.Server, "change", skipping(schnorr, "verify")),
    ),
    (
        "a failed registration spends nothing",
        f"{A}/second-guess-at-register",
        SINGLE_USE,
        restoring_challenges(schnorr.Server, "register"),
    ),
    (
        "a failed change spends nothing",
        f"{A}/second-guess-at-change",
        SINGLE_USE,
        restoring_challenges(schnorr.Server, "change"),
    ),
    (
        "a registration only peeks",
        f"{A}/replay-at-register",
        SINGLE_USE,
        during(schnorr.Server, "register", only_peeking),
    ),
    (
        "a change only peeks",
        f"{A}/replay-at-change",
        SINGLE_USE,
        during(schnorr.Server, "change", only_peeking),
    ),
    (
        "challenges have no owner",
        f"{A}/others-challenge",
        SINGLE_USE,
        *challenges_keyed_by(lambda _, nonce: ("", nonce)),
    ),
    (
        "challenges are cut short",
        f"{A}/own-challenge",
        SINGLE_USE,
        *challenges_keyed_by(lambda owner, nonce: (owner, nonce[:16])),
    ),
    (
        "the stand-in logs in",
        "schnorr/server/pbkdf2/stand-in-key",
        "account.exists",
        patch.object(schnorr.Server, "_stand_in", lambda *_: UNDER_G),
        patch.object(storage, "confirm_account", lambda found: found or UNDER_G),
    ),
    (
        "a change takes any key",
        f"{A}/weak-new-keys",
        "schnorr.stored-key",
        without(schnorr_proofs, "schnorr.key-prime-order"),
    ),
    (
        "a change back revives sessions",
        f"{A}/session-after-change-back",
        "http.session-ends",
        patch("zkauth_service.stores.accounts.new_generation", lambda: 1),
    ),
    (
        "a token lasts a day",
        f"{A}/token-claims",
        "http.session-token",
        patch.object(session_routes, "LIFETIME", 86_400),
    ),
    (
        "session ids are the time",
        f"{A}/session-ids",
        "http.session-token",
        patch.object(session_routes, "token_urlsafe", lambda _: str(time.time_ns() // 1000)),
    ),
    ("a factor's proof is not verified", f"{OIDC}/forged-proof", VERIFIED, unchecked(wallet, "groth16")),
    (
        "enrolment only peeks",
        f"{MEMBERSHIP}/second-guess-at-enrol",
        SINGLE_USE,
        during(membership.Server, "enrol", only_peeking),
    ),
    (
        "any origin will do",
        f"{MEMBERSHIP}/webauthn",
        "http.webauthn",
        patch.object(passkeys, "_origin", trusting_any_origin),
    ),
    (
        "the leaf 0 is taken",
        f"{MEMBERSHIP}/bad-leaf",
        "membership.new-leaf",
        without(membership, "membership.new-leaf:not-empty"),
    ),
]

FULL = [
    (
        "only the last result is read",
        f"{ATTRIBUTES}/false-result",
        "attributes.result",
        around(attributes, "_check_results", of_the_last),
    ),
    ("nonces are for any relation", f"{ATTRIBUTES}/others-nonce", "attributes.nonce", ownerless(0)),
    ("nonces are for any name", f"{ATTRIBUTES}/others-nonce", "attributes.nonce", ownerless(1)),
    ("nonces are for any audience", f"{ATTRIBUTES}/others-nonce", "attributes.nonce", ownerless(2)),
    (
        "only a nonce's low half counts",
        f"{ATTRIBUTES}/own-nonce",
        SINGLE_USE,
        *challenges_keyed_by(lambda owner, nonce: (owner, nonce[16:])),
    ),
    (
        "nonces are hashes of a counter",
        f"{ATTRIBUTES}/fresh-nonces",
        "attributes.nonce",
        patch.object(attributes_routes, "token_bytes", hashing_a_counter()),
    ),
    (
        "the attestation is not verified",
        f"{ATTRIBUTES}/forged-attestation",
        "attributes.attestation",
        unchecked(attributes, "schnorr"),
    ),
    (
        "any audience's binding will do",
        f"{ATTRIBUTES}/other-audience",
        "attributes.context",
        without(attributes, "attributes.context:audience"),
    ),
    (
        "any sender's binding will do",
        f"{ATTRIBUTES}/other-sender",
        "attributes.context",
        without(attributes, "attributes.context:sender"),
    ),
    (
        "a binding alone will do",
        f"{ATTRIBUTES}/no-binding",
        "attributes.binding-first",
        without(attributes, "attributes.binding-first:count"),
    ),
    (
        "a relation may repeat",
        f"{ATTRIBUTES}/repeated-relation",
        "attributes.presentation-form",
        without(attributes, "attributes.presentation-form:distinct"),
    ),
    *(
        (f"no check of {requirement}", f"{ATTRIBUTES}/{test}", requirement, without(module, requirement))
        for module, requirement, test in [
            (attributes, "attributes.one-document", "two-documents"),
            (attributes, "attributes.claim-signed", "unsigned-claim"),
            (attributes, "attributes.zero-knowledge", "no-zero-knowledge"),
            (attributes, "attributes.registered", "other-secret"),
            (attributes, "attributes.document-unique", "second-account"),
            (policy, "attributes.threshold", "low-threshold"),
            (policy, "attributes.today", "future-day"),
            (policy, "attributes.known-group", "unknown-group"),
            (storage, "account.exists", "no-account"),
        ]
    ),
    (
        "a day's skew is allowed",
        f"{ATTRIBUTES}/past-day",
        "attributes.today",
        patch.object(policy, "SKEW", 86_400_000 + 1_800_000),
    ),
    (
        "all audiences share a nullifier",
        f"{ATTRIBUTES}/nullifiers",
        "attributes.nullifier",
        patch.object(sybil, "party_nullifier", lambda secret, seed, audience: seed),
    ),
    (
        "challenges are from random.Random",
        f"{A}/fresh-challenges",
        "http.fresh-challenge",
        patch.object(schnorr_routes, "token_bytes", random.Random().randbytes),
    ),
    (
        "stark's are hashes of a counter",
        f"{S}/fresh-challenges",
        "http.fresh-challenge",
        patch.object(stark_routes, "token_bytes", hashing_a_counter()),
    ),
    (
        "a stark registration is not verified",
        f"{S}/forged-proof-at-register",
        VERIFIED,
        during(stark.Server, "register", skipping(stark, "verify")),
    ),
    (
        "a stark change is not verified",
        f"{S}/forged-proof-at-change",
        VERIFIED,
        during(stark.Server, "change", skipping(stark, "verify")),
    ),
    (
        "a failed stark registration spends nothing",
        f"{S}/second-guess-at-register",
        SINGLE_USE,
        restoring_challenges(stark.Server, "register"),
    ),
    (
        "a failed stark change spends nothing",
        f"{S}/second-guess-at-change",
        SINGLE_USE,
        restoring_challenges(stark.Server, "change"),
    ),
    (
        "a change chooses its key",
        f"{S}/bad-settings-at-change",
        "stark.mimc-key",
        during(stark.Server, "change", partial(without, stark, "stark.mimc-key")),
    ),
    (
        "memory has no floor",
        f"{S}/bad-settings-at-register",
        "argon2id.memory-floor",
        without(argon2id, "argon2id.memory-floor"),
    ),
    (
        "the pattern is not the account's",
        f"{S}/other-pattern",
        "stark.account-mode",
        without(stark, "stark.account-mode"),
    ),
    ("leaving needs no signature", f"{OIDC}/forged-signature", VERIFIED, unsigned("leave")),
    (
        "a proposal outlives its factor",
        f"{OIDC}/proposals",
        "oidc.proposal-named",
        around(wallet, "_remove", leaving_a_proposal),
    ),
    (
        "an eleventh factor fits",
        f"{OIDC}/factor-count",
        "oidc.factor-count",
        patch.object(wallet, "MAX_FACTORS", 11),
    ),
    (
        "a factor lives a day longer",
        f"{OIDC}/factor-lifetime",
        "oidc.factor-lifetime",
        patch.object(wallet, "LONGEST_LIFE", 181 * 86_400),
    ),
    *(
        (f"no check of {requirement}", f"{OIDC}/{test}", requirement, without(module, requirement))
        for module, requirement, test in [
            (wallet, "oidc.role", "wrong-role"),
            (wallet, "oidc.sequence", "replay"),
            (wallet, "oidc.message-expiry", "expired-message"),
            (wallet, "oidc.new-key", "known-keys"),
            (wallet, "oidc.wallet-issuer", "other-issuer"),
            (login, "oidc.header", "bad-header"),
            (login, "oidc.known-key", "own-issuer"),
        ]
    ),
    (
        "a login is not verified",
        f"{MEMBERSHIP}/forged-proof",
        VERIFIED,
        during(membership.Server, "login", skipping(membership, "verify")),
    ),
    (
        "a device change is not verified",
        f"{MEMBERSHIP}/forged-change",
        VERIFIED,
        during(membership.Server, "change", skipping(membership, "verify")),
    ),
    (
        "a failed login spends nothing",
        f"{MEMBERSHIP}/second-guess",
        SINGLE_USE,
        restoring_challenges(membership.Server, "login"),
    ),
    (
        "a failed device change spends nothing",
        f"{MEMBERSHIP}/second-guess",
        SINGLE_USE,
        restoring_challenges(membership.Server, "change"),
    ),
    (
        "challenges have 16 random bits",
        f"{MEMBERSHIP}/fresh-challenges",
        "membership.challenge",
        patch.object(membership_routes, "token_bytes", two_random_bytes()),
    ),
    (
        "an assertion needs no verified user",
        f"{MEMBERSHIP}/change-webauthn",
        "http.webauthn",
        around(passkeys, "check_assertion", without_user_verification),
    ),
    (
        "any root will do",
        f"{MEMBERSHIP}/own-tree",
        "membership.known-root",
        without(registry, "membership.known-root"),
    ),
    (
        "a change has any timestamp",
        f"{MEMBERSHIP}/future-timestamp",
        "membership.timestamp",
        during(membership.Server, "change", partial(without, membership, "membership.timestamp")),
    ),
    (
        "a stranger's leaf is revoked",
        f"{MEMBERSHIP}/revoke-strangers-device",
        "membership.revocable",
        without(membership, "membership.revocable:own"),
    ),
    (
        "a session's signature is not verified",
        f"{MEMBERSHIP}/session-signature",
        "membership.request-signature",
        unchecked(sessions, "schnorr"),
    ),
    (
        "a session's end is the client's word",
        f"{MEMBERSHIP}/session",
        "membership.session-live",
        around(sessions, "_owner", lambda honest, given: honest(replace(given, ends=0))),
    ),
    (
        "a revocation never takes effect",
        f"{MEMBERSHIP}/revoked-device",
        "membership.unrevoked-root",
        without(registry, "membership.unrevoked-root"),
    ),
]


@pytest.fixture(scope="module")
def target(tmp_path_factory):
    """One server and one runner's memory for all rows, since honest proofs are what costs."""
    with in_thread(tmp_path_factory.mktemp("server"), all_profiles) as url:
        yield Target(url, timeout=120)


@pytest.mark.parametrize(
    ("test", "requirement", "patches"),
    [
        pytest.param(test, requirement, patches, id=fault, marks=marks)
        for rows, marks in ((QUICK, ()), (FULL, pytest.mark.full))
        for fault, test, requirement, *patches in rows
    ],
)
def test_a_fault_is_found_and_named(test, requirement, patches, target):
    with ExitStack() as planted:
        for each in patches:
            planted.enter_context(each)
        result = PROBES[test].result(target)
    assert not PROBES[test].slow
    assert (result.status, result.requirements[0]) == ("failed", requirement), result.detail
    assert "honest" not in result.detail


def test_the_files_of_the_oidc_test_configuration_hold_the_runners_keys():
    key, jwks = (json.loads((SPEC / f"http/oidc-test-{name}.json").read_text()) for name in ("key", "jwks"))
    assert key == key_json(configuration.trust().key)
    assert jwks == {"keys": [configuration.rsa_key().jwk]}


@pytest.mark.full
def test_our_server_passes_every_oidc_case_with_those_files(tmp_path):
    options = ["--allow-test-setup", "--oidc-key", SPEC / "http/oidc-test-key.json"]
    for issuer in (configuration.ISSUER, configuration.OTHER_ISSUER):
        options += ["--oidc-issuer", f"{issuer}={SPEC / 'http/oidc-test-jwks.json'}"]
    with in_process(tmp_path, *options) as server:
        results = run([], ["oidc/server"], url=server.url).results
    others = {result.id: result.status for result in results if result.status != "passed"}
    assert others == {f"{OIDC}/prove-{name}": "unsupported" for name in ("forged-token", "useless-lifetime")}
