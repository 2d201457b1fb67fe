"""Each fault of `spec/profiles/stark/differences.md`: present in the published form, absent in ours."""

import json
from dataclasses import replace
from math import ceil, log
from secrets import token_bytes
from unittest.mock import patch

import pytest
from support import rejected, stored_input, verdict

from zkauth.primitives import mimc, poseidon2
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import Domain, evaluate
from zkauth.primitives.storage import MemoryStore
from zkauth.profiles import stark, stark_legacy
from zkauth.profiles.stark.statement import SHA256, parameters_of, trace_of
from zkauth.profiles.stark_legacy import hashing, prover, verifier
from zkauth.profiles.stark_legacy.witness import mimc_key
from zkauth.proofs.stark.air import check_trace
from zkauth.proofs.stark.quotient import quotient
from zkauth.proofs.stark.soundness import bits, soundness
from zkauth_conformance.live.scanning import find_secret, spellings_of_number
from zkauth_conformance.live.stark.recovery import View

SOUND, PARAMETERS = stored_input("stark/prove/sha256/login"), parameters_of(SHA256)
PROOF = stored_input("stark/verify/sha256/login").proof
K, Y, H1 = F.decode_all(SOUND.mimc_key + SOUND.output + SOUND.witness)

LEGACY = stored_input("stark-legacy/verify/pattern-2")
TEXT = b"".join(LEGACY.proof_json)
DOCUMENT = json.loads(TEXT)
PUBLIC = DOCUMENT["public_inputs"]
LEGACY_H1 = hashing.hash_bytes(PUBLIC["hash_encoded"].encode())
LEGACY_K = int(PUBLIC["mimc_key_hint"])


def undo_rounds(k, x, rounds=mimc.ROUNDS):
    seventh_root = pow(7, -1, F.p - 1)
    for constant in reversed(mimc.round_constants(F)[:rounds]):
        x = (pow(x, seventh_root, F.p) - k - constant) % F.p
    return x


def degree(coefficients):
    return max(i for i, coefficient in enumerate(coefficients) if coefficient)


def forged(h1, **stages):
    """Whether a fresh challenge can be answered. Both sides skip the grinding, which only costs time."""
    witness = stark_legacy.Witness("mimc-stark", h1, {})
    with patch.multiple(prover, grind=lambda *_: 0, **stages), patch.object(verifier, "WORK_BITS", 0):
        proof = stark_legacy.prove(witness, token_bytes(32).hex(), LEGACY.server_secret, LEGACY.server_pepper)
        stored = F.decode(LEGACY.stored_commitment)
        return verdict(stark_legacy.verify, proof, LEGACY.server_secret, LEGACY.server_pepper, stored) is None


@pytest.mark.full
def test_1_the_proof_carries_the_witness():
    assert find_secret(TEXT, {"witness": spellings_of_number(LEGACY_H1)}) == "witness"
    assert forged(int(PUBLIC["nonce"]))
    assert find_secret(PROOF, {"witness": spellings_of_number(H1)}) is None


def test_2_the_output_inverts_to_the_witness():
    assert undo_rounds(LEGACY_K, int(PUBLIC["mimc_output"])) == LEGACY_H1
    assert undo_rounds(K, Y) != H1
    assert undo_rounds(K, Y - H1) == H1  # To invert ours, one has to know the answer.


def test_3_openings_are_rows_of_the_trace():
    proofs = [DOCUMENT, json.loads(b"".join(stored_input("stark-legacy/verify/pattern-3").proof_json))]
    recovered = [
        undo_rounds(int(proof["public_inputs"]["mimc_key_hint"]), int(query["p_val"]), query["idx"] // 32)
        == int(proof["public_inputs"]["nonce"])
        for proof in proofs
        for query in proof["queries"]
        if query["idx"] % 32 == 0 and query["idx"] <= prover.BOUNDARY
    ]
    assert recovered
    assert all(recovered)
    assert round(100 * (1 - (1 - 221 / 8192) ** 35)) == 62

    assert not set(PARAMETERS.domain.points) & set(PARAMETERS.air.domain.points)
    unmasked = PARAMETERS.air.domain.interpolate(trace_of(PARAMETERS.air, K, H1))
    assert all(value != evaluate(F, unmasked, x) for x, value in View(SOUND, PROOF).P.items())


def test_4_the_divisor_vanishes_on_the_wrong_rows():
    assert [i for i, x in enumerate(Domain(F, 256).points) if pow(x, 220, F.p) == 1] == [0, 64, 128, 192]
    extension = prover.extend(prover.trace_of(LEGACY_K, LEGACY_H1))
    assert degree(prover.DOMAIN.interpolate(prover.quotient(extension, LEGACY_K))) == 8191
    assert len(set(PUBLIC["fri_final"])) == 16

    steps = {}
    stark.verify(SHA256, SOUND.binding(), SOUND.mimc_key, SOUND.output, PROOF, observe=steps.__setitem__)
    column = PARAMETERS.air.domain.interpolate(trace_of(PARAMETERS.air, K, H1))
    assert degree(quotient(PARAMETERS, [K, Y], [column], F.decode(steps["alpha"]))) == 8 * 255 - 256


def test_5_the_key_needs_the_servers_secret():
    assert mimc_key(LEGACY.server_secret, LEGACY_H1) == LEGACY_K
    assert mimc.states(F, LEGACY_K + 1, LEGACY_H1)[-1] != int(PUBLIC["mimc_output"])
    with rejected("stark-legacy.key-hint"):
        stark_legacy.verify(DOCUMENT, "a secret that the client lacks", LEGACY.server_pepper)

    server = stark.Server("localhost", MemoryStore(), token_bytes(32), token_bytes(32))
    secret = stark.derive_secret("localhost", "alice", "password", server.settings("alice"))
    nonce = server.challenge(0, token_bytes)
    proof = stark.prove_registration(secret, "localhost", "alice", nonce, token_bytes)
    server.register("alice", secret.settings, secret.claim, nonce, proof, 0)
    assert replace(server, key_secret=token_bytes(32)).settings("alice") == secret.settings


@pytest.mark.full
def test_6_nothing_constrains_the_kdf_column():
    honest = prover.extend

    def garbage_for_the_kdf(rows, padding=0):
        return F.draw(token_bytes, 8192) if len(rows) == 64 else honest(rows, padding)

    assert forged(LEGACY_H1, extend=garbage_for_the_kdf)
    assert PARAMETERS.air.columns == 1
    for row in range(256):
        trace = [x + (i == row) for i, x in enumerate(trace_of(PARAMETERS.air, K, H1))]
        assert verdict(check_trace, PARAMETERS.air, [K, Y], [trace]) == "stark.trace-valid"


def test_7_the_claimed_bits():
    published = replace(PARAMETERS, queries=35, grinding_bits=24)
    assert 35 * log(32, 2) == pytest.approx(175)
    assert 8192 / 2 ** ceil(log(7 * 255, 2)) == 4
    assert (F.p.bit_length(), ceil(log(int(F.p), 7))) == (254, 91)
    assert bits(soundness(published).proven) < 94
    assert bits(soundness(PARAMETERS).proven) > 128


def test_8_the_hash():
    assert hashing.hash_bytes(b"a") == hashing.hash_bytes(b"\0a")
    assert poseidon2.hash_bytes(poseidon2.SECRET, b"a") != poseidon2.hash_bytes(poseidon2.SECRET, b"\0a")

    def difference(rounds):
        return [(b - a) % F.p for a, b in zip(rounds((1, 2, 3)), rounds((1, 2 + 9, 3 - 9)), strict=True)]

    assert difference(lambda state: hashing.rounds(state, hashing.PARTIAL_ROUNDS)) == [0, 9, F.p - 9]
    assert 0 not in difference(lambda state: poseidon2.partial_rounds(state, poseidon2.round_constants()[1]))
