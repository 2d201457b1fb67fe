"""Each planted fault in a STARK's masks is caught by the test for it, and nothing is found in the reference."""

from base64 import b64encode

import pytest
from support.leaks import (
    Planted,
    assert_caught,
    at,
    bits,
    constant,
    copy_of,
    counting,
    first,
    fixed_seed,
    from_last_proof,
    from_step,
    one_value,
    result,
    statuses,
    table,
    zeros,
)

from zkauth.primitives.field import BN254_SCALAR as F

RHO, R, TRACE_SALTS, T0, T1, T2, T3, T4, QUOTIENT_SALTS = range(9)
"""The prover's draws, in order."""
REQUIREMENTS = {
    "trace-mask": "stark.trace-mask",
    "segment-masks": "stark.segment-mask",
    "fri-mask": "stark.fri-mask",
    "salts": "stark.salts",
    "randomness-public": "stark.randomness-fresh",
    "randomness-reused": "stark.randomness-fresh",
}


def from_statement(draw):
    """Under a tag that the runner cannot guess."""
    return draw.seeded(b"any tag" + draw.steps["inputs.state"] + bytes([draw.index]))


QUICK = {
    "one-coefficient-short": (at([RHO], first(115)), "trace-mask", "only 115 of 116"),
    "last-segment-mask-short": (at([T4], first(57)), "segment-masks", "segment mask 4 in proof"),
    "fri-mask-short": (at([R], first(504)), "fri-mask", "only 63 of 64"),
    "no-quotient-salts": (at([QUOTIENT_SALTS], zeros), "salts", "quotient tree's salting in proof"),
    "from-the-transcript": (at([T2], from_step("trace_root.state")), "randomness-public", "segment mask 2"),
}
FULL = {
    "no-trace-mask": (at([RHO], zeros), "trace-mask", "is missing"),
    "128-bit-trace-mask": (at([RHO], bits(128)), "trace-mask", "is not uniform"),
    "31-byte-trace-mask": (at([RHO], bits(248)), "trace-mask", "has 248 bits"),
    "powers": (
        at([RHO], lambda draw: F.powers(*draw.values[:1], 116, draw.values[1])),
        "trace-mask",
        "a·v + b",
    ),
    "segment-mask-plus-1": (at([T3], copy_of(T1, lambda value: value + 1)), "segment-masks", "by 1"),
    "segment-mask-is-rho": (at([T0], copy_of(RHO)), "segment-masks", "equals element 0 of segment mask 0"),
    "no-fri-mask": (at([R], zeros), "fri-mask", "is missing"),
    "16-bit-fri-mask": (at([R], bits(16)), "fri-mask", "only 16 bits"),
    "one-salt": (at([TRACE_SALTS], one_value), "salts", "repeats"),
    "counted-salts": (at([TRACE_SALTS], counting), "salts", "is 0 in all"),
    "salts-shared-by-trees": (at([QUOTIENT_SALTS], copy_of(TRACE_SALTS)), "salts", "equals"),
    "all-from-the-statement": (from_statement, "randomness-reused", "proofs 1 and 2 of one statement"),
    "segment-mask-from-the-statement": (at([T1], from_statement), "randomness-reused", "of segment mask 1"),
    "constant-salts": (at([QUOTIENT_SALTS], constant), "randomness-reused", "quotient tree's salting"),
    "fixed-seed": (fixed_seed, "randomness-reused", "proofs 1 and 5"),
    "next-plus-1": (
        at([RHO], from_last_proof(lambda value: value + 1)),
        "randomness-reused",
        "the trace mask",
    ),
}


@pytest.mark.parametrize(("fault", "test", "finding"), table(QUICK, FULL))
def test_a_leak_is_caught(fault, test, finding):
    assert_caught(Planted(F, fault), f"stark/leak/sha256/{test}", REQUIREMENTS[test], finding)


@pytest.mark.full
def test_nothing_is_found_in_the_reference():
    assert statuses(Planted(F), "stark/leak") == {"passed"}


@pytest.mark.full
def test_a_leaking_login_is_caught():
    prover = Planted(F, at([T2], zeros))
    assert_caught(prover, "stark/leak/sha256/login-masks", "stark.segment-mask", "segment mask 2")
    prover = Planted(F, from_statement)
    assert_caught(
        prover, "stark/leak/sha256/login-randomness-reused", "stark.randomness-fresh", "proofs 1 and 2"
    )


def appending(extra):
    return Planted(F, finish=lambda sent, given: sent.but(proof=sent.proof + extra(given)))


def test_the_witness_in_the_output_is_caught():
    prover = appending(lambda given: b64encode(given.witness))
    assert_caught(prover, "stark/leak/sha256/witness-in-output", "stark.witness-hidden", "holds the witness")


def test_the_argon2id_hash_in_the_output_is_caught():
    def password_hash(given):
        steps = {}
        given.secret(steps.__setitem__)
        return steps["password_hash"]

    prover = appending(password_hash)
    assert_caught(
        prover, "stark/leak/sha256/password-hash-in-output", "stark.witness-hidden", "Argon2id hash"
    )


def test_invalid_proofs_fail_the_prover_test_and_pass_no_mask_test():
    prover = appending(lambda given: b"\0")
    assert "is rejected" in result(prover, "stark/prove/sha256/fresh-statements").detail
    assert result(prover, "stark/leak/sha256/trace-mask").status == "inconclusive"
