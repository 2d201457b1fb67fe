"""Faults in sessions, names and unnamed logins, each found by the black-box test that is about it."""

from unittest.mock import patch

import pytest
from support.faults import around, nothing
from support.servers import in_thread

from zkauth.primitives.storage import spend_challenge
from zkauth_conformance.runner.probes import all_probes
from zkauth_conformance.runner.target import Target
from zkauth_service.http import schnorr, sessions, unnamed
from zkauth_service.http.messages import Refusal
from zkauth_service.stores import accounts

pytestmark = pytest.mark.full
A, P, S = "schnorr/server/argon2id", "schnorr/server/pbkdf2", "stark/server/sha256"
PROBES = {probe.id: probe for probe in all_probes()}


def spending_first(honest, server, attempt, proof):
    spend_challenge(server.store, attempt.username, unnamed._claim_guess(attempt) or b"", attempt.now)
    return honest(server, attempt, proof)


def saying_that_none_is_pending(honest, attempt):
    if nonce := honest(attempt):
        return nonce
    raise Refusal(400, "CHALLENGE_EXPIRED", "Challenge has expired")


FAULTS = [
    (f"{A}/unnamed-intruder", "http.unnamed-spares", around(schnorr, "login_unnamed", spending_first)),
    (f"{P}/unnamed-spy", "http.unnamed-silent", around(unnamed, "_claim_guess", saying_that_none_is_pending)),
    (f"{P}/control-characters", "http.name-visible", patch.object(schnorr, "hidden_character", nothing)),
    (f"{A}/name-in-both-suites", "http.name-distinct", patch.object(accounts, "compared_name", str.encode)),
    (
        f"{A}/name-in-both-suites",
        "http.name-distinct",
        patch.object(accounts, "compared_name", lambda name: name.lower().encode()),
    ),
    (
        f"{A}/session-after-same-password",
        "http.session-ends",
        patch.object(accounts, "new_generation", lambda: 1),
    ),
    (f"{S}/two-profiles", "http.sessions-coexist", patch.object(sessions, "_own_cookie", lambda _: "auth")),
]


@pytest.fixture(scope="module")
def target(tmp_path_factory):
    with in_thread(tmp_path_factory.mktemp("server")) as url:
        yield Target(url, timeout=120)


@pytest.mark.parametrize(("test", "requirement", "fault"), FAULTS, ids=[row[0] for row in FAULTS])
def test_a_fault_is_found_and_named(test, requirement, fault, target):
    with fault:
        result = PROBES[test].result(target)
    assert (result.status, result.requirements[0]) == ("failed", requirement), result.detail
    assert "honest" not in result.detail
    assert PROBES[test].result(target).status == "passed"
