"""Telling versions apart, and what a rejection says."""

from dataclasses import replace
from itertools import count

import pytest
from support import stored_input

from zkauth.conventions import Rejected
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import SeededGenerator
from zkauth.proofs.ultrahonk import Flavour, VerifyingKey, verify
from zkauth.proofs.ultrahonk.messages import messages_of
from zkauth.proofs.ultrahonk.transcript import words_of
from zkauth.proofs.ultrahonk.versions import VERSIONS
from zkauth_conformance.generators.ultrahonk.designs import Design, keccak
from zkauth_service.attributes.testing import forgeable_setup

FLAVOURS = [
    Flavour(hash, zk, version)
    for hash in ("keccak", "poseidon2")
    for zk in (True, False)
    for version in VERSIONS
]


def parts(name):
    claim = stored_input(f"ultrahonk/verify/{name}")
    return VerifyingKey.decode(claim.key), words_of(b"".join(claim.inputs)), claim.proof


def rejection(*arguments, **options):
    with pytest.raises(Rejected) as caught:
        verify(*arguments, **options)
    return caught.value


def with_word(data, position, word):
    return data[: 32 * position] + F.encode(word) + data[32 * (position + 1) :]


@pytest.mark.parametrize(
    ("name", "version", "label", "forgeable"),
    [
        ("aztec-5/keccak-zk", "5.0.0", "5.0.0", False),
        ("aztec-4/keccak", "4.0.4", "4.x", False),
        ("aztec-4/keccak-zk", "4.0.4", "4.x", True),
        ("aztec-3/keccak", "3.0.3", "3.x", False),
        ("aztec-3/keccak-zk", "3.0.3", "3.x", True),
        ("aztec-3/early-keccak", "3.0.0-nightly", "3.x", False),
        ("aztec-3/early-keccak-zk", "3.0.0-nightly", "3.x", True),
    ],
)
def test_a_proof_tells_its_version(name, version, label, forgeable):
    key, inputs, proof = parts(name)
    flavour = verify(key, inputs, proof)
    assert (flavour.version, flavour.rules.label, flavour.forgeable) == (version, label, forgeable)
    assert flavour.old == (version != "5.0.0")
    assert rejection(key, [inputs[0] ^ 1, *inputs[1:]], proof).requirement == "ultrahonk.sumcheck-round"


@pytest.mark.full
def test_a_proof_whose_rounds_hold_in_an_early_build_too_is_of_its_own_version():
    """One in sixteen is such: where bit 127 of a hash is 0, both take the same challenge from it."""
    design = Design(keccak("3.0.3"), inputs=0, deferred=True, spare_rows=0, setup="test")
    for seed in count():
        claim = design.plan(SeededGenerator(bytes([seed]))).forge()
        key = VerifyingKey.decode(claim.key)
        steps = {}
        assert verify(key, [], claim.proof, forgeable_setup(1), observe=steps.__setitem__) == design.flavour
        if not any(F.decode(steps[f"u[{i}]"]) & 2**127 for i in range(key.k - 1)):
            break


def test_the_messages_fill_the_proof():
    for flavour in FLAVOURS:
        for k in (3, 25):
            assert sum(message.size for message in messages_of(flavour, k)) == flavour.proof_words(k)


def test_the_flavours_of_a_key_differ_in_length():
    for hash in ("keccak", "poseidon2"):
        for k in range(4, 26):
            lengths = {flavour.proof_words(k) for flavour in VerifyingKey(hash, k, 16, 1, []).flavours()}
            assert len(lengths) == 4


@pytest.mark.parametrize(
    ("counted", "more", "found", "allowed"),
    [
        (15, 64, "144 words", "122 or 142"),
        (15, 1, "4545 bytes", "3904 or 4544"),
        (16, 64, "144 words", "122, 130, 142 or 150"),
    ],
)
def test_a_wrong_length_is_told_with_the_right_ones(counted, more, found, allowed):
    key, inputs, proof = parts("aztec-4/keccak-zk")
    refusal = rejection(replace(key, inputs=counted), inputs, proof + bytes(more))
    assert refusal.found == f"the proof has {found}"
    assert refusal.allowed == f"this key's flavours have {allowed}"


def test_a_bad_input_is_told_by_position_and_value():
    key, inputs, proof = parts("aztec-5/keccak")
    assert rejection(key, [*inputs[:2], F.p + 1], proof).found == f"public input 2 is {F.p + 1:#x}"


@pytest.mark.parametrize(
    ("position", "word", "requirement", "place"),
    [
        (3, F.p, "field.canonical", "pairing_words, at word 3"),
        (4, 1, "curve.on-curve", "P_1 of pairing_words, at words 4 to 7"),
        (11, 1, "curve.on-curve", "w_2, at words 10 to 11"),
        (33, F.p, "field.canonical", "round[1], at word 33"),
        (121, 1, "curve.on-curve", "kzg, at words 120 to 121"),
    ],
)
def test_a_malformed_word_is_named_before_anything_is_computed(position, word, requirement, place):
    key, inputs, proof = parts("aztec-5/keccak")
    steps = []
    refusal = rejection(
        key, inputs, with_word(proof, position, word), observe=lambda *step: steps.append(step)
    )
    assert refusal.requirement == requirement
    assert refusal.found.endswith(f", in {place} of the proof")
    assert steps == []


def test_a_malformed_point_of_a_key_is_named():
    with pytest.raises(Rejected) as caught:
        VerifyingKey.decode(with_word(stored_input("ultrahonk/verify/aztec-5/keccak").key, 6, 1))
    assert caught.value.found.endswith(", in commitment 1, at words 5 to 6 of the key")
