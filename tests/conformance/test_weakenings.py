"""Each kind of weakening survives the audit once the cases that need it are taken away."""

import ast
import sys
from functools import cache

import pytest
from support import stored_cases

from zkauth_conformance.audit.conditions import Condition
from zkauth_conformance.audit.isolation import in_child
from zkauth_conformance.audit.strength import killers
from zkauth_conformance.patterns import matches


@cache
def outcomes(chosen, without=()):
    cases = [
        case
        for id, case in stored_cases().items()
        if matches(chosen, id) and not case.slow and not any(matches(pattern, id) for pattern in without)
    ]
    return killers(cases)


def newly_surviving(chosen, *without):
    before = outcomes(chosen)
    after = outcomes(chosen, without)
    return {(each.check, each.how, each.place) for each, case in after.items() if not case and before[each]}


def test_a_removal():
    assert newly_surviving("binding", "*/name-unprepared*") == {("binding.username-prepared", "removed", "")}


def test_a_crash_is_no_kill():
    assert newly_surviving("ed25519", "*/off-curve") == {("ed25519.on-curve", "removed", "")}


def test_a_bound_moved_by_one():
    assert newly_surviving("field", "*/p") == {("field.canonical", "`value < self.p` is moved by one", "")}


def test_one_side_of_a_range():
    assert ("merkle.positions (range)", "`0 <= position` is gone", "") in newly_surviving(
        "merkle/verify/sha256", "*/position-negative"
    )


def test_one_side_of_a_length():
    assert newly_surviving("binding", "*/nonce-long") == {
        ("binding.nonce-length", "`len(self.nonce) == NONCE_BYTES` also takes more", "")
    }


def test_a_prefix():
    assert newly_surviving("merkle/verify/sha256", "*/root-last-byte") == {
        ("merkle.root", "`nodes[1] == root` compares a prefix", "")
    }


@pytest.mark.parametrize(
    ("left", "item"), [("*/realm-long-label", "first"), ("*/realm-long-last-label", "last")]
)
def test_a_loop(left, item):
    long_labels = {"*/realm-long-label", "*/realm-long-middle-label", "*/realm-long-last-label"}
    loop = "binding.check_realm > for label in realm.split('.')"
    assert newly_surviving("binding", *sorted(long_labels - {left})) == {
        ("binding.realm (label-length)", f"a loop checks only its {item} item", loop)
    }


def test_a_reduction():
    assert ("field.canonical", "reduces instead of refusing", "") in newly_surviving(
        "field", "*/p", "*/plus-p"
    )


def test_a_shared_check_on_one_route():
    expired_changes = [
        id
        for id, case in stored_cases().items()
        if (case.op, case.reject) == ("schnorr.serve", "challenge.expiry")
        and case.input["events"][-1]["action"] == "change"
    ]
    ((check, how, place),) = newly_surviving("schnorr/serve", *expired_changes)
    assert (check, how) == ("challenge.expiry", "removed")
    assert place.startswith("schnorr.server.Server.change > ")


def test_a_proof_that_one_route_does_not_verify():
    false_logins = [
        id
        for id, case in stored_cases().items()
        if case.op == "schnorr.serve" and case.reject and case.input["events"][-1]["action"] == "register"
    ]
    places = [
        place
        for check, _, place in newly_surviving("schnorr/serve", *false_logins)
        if check.startswith("call")
    ]
    assert "schnorr.server.Server.register" in places


@pytest.mark.parametrize(
    ("source", "values", "passing"),
    [
        ("0 < x <= 5", {"x": 6}, {"`x <= 5` is moved by one", "`x <= 5` is gone"}),
        ("0 < x <= 5", {"x": -1}, {"`0 < x` is gone"}),
        ("x >= 5", {"x": 4}, {"`x >= 5` is moved by one"}),
        ("x is None or x == b'abc'", {"x": b"abd"}, {"`x == b'abc'` compares a prefix"}),
        ("x == b'abc'", {"x": b"bbc"}, set()),
        ("all(x)", {"x": [True, False]}, {"`all(x)` checks only its first item"}),
        ("not any(x)", {"x": [True, False]}, {"`not any(x)` checks only its last item"}),
        ("x == 2**200", {"x": 2**201}, set()),
    ],
)
def test_the_variants_that_let_a_value_through(source, values, passing):
    condition = Condition(ast.parse(source, mode="eval").body)
    frame = (lambda x: sys._getframe())(**values)
    assert {str(each) for each in condition.survey(frame).variants if condition.holds(frame, each)} == passing


def test_weakened_code_that_takes_all_memory_gives_no_result():
    assert in_child(lambda: len(bytearray(2**40))) is None
    assert in_child(lambda: 7) == 7
