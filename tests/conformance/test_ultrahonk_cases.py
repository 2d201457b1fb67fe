"""The shipped cases of `ultrahonk.verify` are what they say they are."""

import re
from functools import cache
from unittest.mock import patch

import pytest
from support import verdict

from zkauth.proofs.ultrahonk import AZTEC, VerifyingKey, sumcheck
from zkauth.proofs.ultrahonk.messages import decode_proof
from zkauth.proofs.ultrahonk.relations import RELATIONS
from zkauth.proofs.ultrahonk.transcript import words_of
from zkauth.proofs.ultrahonk.verifier import told_apart
from zkauth_conformance.generators.ultrahonk import cases, cheats, dishonest, edits
from zkauth_conformance.operations.ultrahonk import Claim, SetupFields, verify
from zkauth_conformance.vectors import files

SELECTORS = {kind: selector for kind, (_, _, selector) in RELATIONS.items() if selector} | {
    "lookup": "q_lookup"
}


@cache
def shipped():
    return {
        case.id.removeprefix("ultrahonk/verify/"): case for case in files.load() if case.op == verify.name
    }


def claim(name):
    return Claim.parse(shipped()[name.replace("_", "-")].input)


def flavour_of(given):
    key = VerifyingKey.decode(given.key)
    flavour = key.flavour_of(given.proof)
    return told_apart(
        key, flavour, words_of(b"".join(given.inputs)), decode_proof(flavour, key.k, given.proof)
    )


def valid_cases():
    return [case for case in shipped().values() if not case.reject]


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        *(("aztec-5", name) for name in cheats.SUBRELATIONS),
        *(("aztec-4", name) for name in dishonest.SUBRELATIONS_IN_4),
    ],
)
def test_a_verifier_without_the_subrelation_accepts(folder, name):
    with cheats.lacking(name):
        assert verdict(verify, claim(f"{folder}/without-{name}")) is None


@pytest.mark.parametrize(
    ("folder", "label"),
    [
        *(("aztec-5", label) for label in dishonest.UNHASHED_IN_5),
        *(("aztec-4", label) for label in dishonest.UNHASHED_IN_4),
    ],
)
def test_a_verifier_that_does_not_hash_the_message_accepts(folder, label):
    with cheats.forgetting(label):
        assert verdict(verify, claim(f"{folder}/{label}-not-absorbed")) is None


def test_each_message_is_left_out_of_some_transcript():
    assert {*dishonest.UNHASHED_IN_5, *cases.UNHASHED, *cases.UNHASHED_ZK} == cheats.UNHASHED.keys()


def test_a_false_round_is_the_only_check_that_fails():
    names = [name for name in shipped() if name.endswith("round-false")]
    assert len(names) == 11
    for name in names:
        failed = []

        def noting(condition, *rest, found, allowed, failed=failed):
            if not condition:
                failed.append(found)

        with patch.object(sumcheck, "require", noting):
            assert verdict(verify, claim(name)) is None
        number = re.search(r"before round (\d+)", shipped()[name].description)[1]
        assert failed == [f"another sum in round {number}"]


def test_a_case_names_its_setup():
    for name, case in shipped().items():
        assert (case.setup == "aztec") == (claim(name).tau == SetupFields.of(AZTEC).tau)


def test_the_features_are_those_of_the_key_and_the_proof():
    for case in valid_cases():
        given = Claim.parse(case.input)
        key = VerifyingKey.decode(given.key)
        flavour = flavour_of(given)
        points = dict(zip(flavour.fixed, key.commitments, strict=True))
        steps = {step.name: step.value for step in case.steps}
        found = {
            f"version {flavour.version}": True,
            "Poseidon2 transcript": flavour.hash == "poseidon2",
            "zero knowledge": flavour.zk,
            "no public input": not given.inputs,
            "pairing words": any(steps["pairing_words"]),
            "the identity in the key": None in key.commitments,
            "the identity in the proof": not any(steps["counts"]),
            # Every circuit has one arithmetic gate.
            **{
                f"{kind} gate": bool(points[name]) for kind, name in SELECTORS.items() if kind != "arithmetic"
            },
        }
        assert {name: name in case.features for name in found} == found, case.id


def test_the_messages_among_the_steps_are_the_proof():
    for case in valid_cases():
        given = Claim.parse(case.input)
        key = VerifyingKey.decode(given.key)
        steps = {step.name: step.value for step in case.steps}
        assert len(steps) == len(case.steps)
        steps["z"] = steps["z[commitment]"]
        sizes = edits.messages_of(key.flavour_of(given.proof), key.k)
        assert {name: len(words_of(steps[name])) for name in sizes} == sizes
        assert b"".join(steps[name] for name in sizes) == given.proof
