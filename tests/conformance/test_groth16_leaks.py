"""Each planted fault in Groth16's blinding is caught by the test for it, and nothing is found in the reference."""

import pytest
from support.leaks import (
    Planted,
    assert_caught,
    fixed_seed,
    from_input,
    from_last_proof,
    nudged,
    statuses,
    table,
)

from zkauth.primitives.field import BN254_SCALAR as F

LARGE = 3**150


def pair(fault):
    """The prover's one draw is ρ and σ."""
    return lambda draw: fault(*draw.values)


QUICK = {
    "no-rho": (pair(lambda r, s: [0, s]), "absent", "ρ in proof 1 is 0"),
    "equal": (pair(lambda r, s: [r, r]), "absent", "one scalar"),
    "sigma-of-32-bits": (pair(lambda r, s: [r, s % 2**32 | 2**31]), "short", "only 32 bits"),
    "fixed-seed": (fixed_seed, "repeated", "proofs 1 and 4 of one statement share A"),
    "sigma-is-rho-plus-1": (pair(lambda r, s: [r, r + 1]), "related", "plus 1"),
}
FULL = {
    "no-sigma": (pair(lambda r, s: [r, 0]), "absent", "σ in proof 1 is 0"),
    "rho-of-32-bits": (pair(lambda r, s: [2**32 - 1 - r % 999, s]), "short", "ρ in proof 1 is 42949"),
    "negative-rho": (pair(lambda r, s: [-(r % 2**31), s]), "short", "ρ in proof 1 is -"),
    "from-the-input": (from_input, "repeated", "proofs 1 and 2"),
    "constant-sigma": (pair(lambda r, s: [r, LARGE]), "repeated", "share B"),
    "opposite": (pair(lambda r, s: [r, -r]), "related", "up to sign, 1 times"),
    "ratio": (pair(lambda r, s: [1000 * r, 777 * r]), "related", "777/1000 times"),
    "affine": (pair(lambda r, s: [r, 2 * r + s % 999 + 1]), "related", "times"),
    "large-ratio": (pair(lambda r, s: [r, LARGE * r + 5]), "related", "a·ρ + b"),
    "32-bits-apart": (pair(lambda r, s: [r, r + s % 2**32]), "related", "ρ in proof 1 plus"),
    "counter": (from_last_proof(lambda value: value + 1), "related", "in proof 2 is"),
    "large-step": (from_last_proof(lambda value: value + LARGE), "related", "differ by as much as"),
    "doubled": (from_last_proof(lambda value: 2 * value), "related", "2 times"),
    "clock": (from_last_proof(nudged(30)), "related", "ρ in proof 2 is"),
    "sigma-becomes-rho": (
        lambda draw: draw.process and [draw.last_time()[1], draw.values[1]],
        "related",
        "σ in proof 1 equals A's blinding ρ in proof 2",
    ),
    "a-wire": (lambda draw: [F.decode(draw.given.witness[3]), draw.values[1]], "related", "equals"),
}


@pytest.mark.parametrize(("fault", "test", "finding"), table(QUICK, FULL))
def test_a_leak_is_caught(fault, test, finding):
    assert_caught(Planted(F, fault), f"groth16/leak/blinding-{test}", "groth16.blinding", finding)


def test_nothing_is_found_in_the_reference():
    assert statuses(Planted(F), "groth16/leak") == {"passed"}


def test_invalid_proofs_pass_no_leak_test():
    swapped = Planted(F, finish=lambda sent, given: sent.but(proof=sent.proof[:192] + sent.proof[:64]))
    assert statuses(swapped, "groth16/leak") == {"inconclusive"}
