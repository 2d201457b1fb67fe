"""The searches behind the leak tests find what is there, right up to their stated bounds, and nothing else."""

from fractions import Fraction

import pytest

from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.pairing import pairing_product
from zkauth.primitives.randomness import SeededGenerator
from zkauth_conformance.live.blinding.algebra import as_fraction, small_solution
from zkauth_conformance.live.blinding.groups import REACH, PairingValues, Points


@pytest.mark.parametrize(
    ("equations", "unknowns", "bits"), [(1, 6, 30), (2, 3, 146), (3, 5, 138), (4, 6, 157)]
)
def test_a_small_solution_is_found_and_a_random_one_is_not(equations, unknowns, bits):
    randomness = SeededGenerator(b"lattice")
    rows = [F.draw(randomness, unknowns) for _ in range(equations)]
    large = F.draw(randomness, unknowns)
    small = [(-1) ** i * (value % 2**bits) for i, value in enumerate(large)]
    assert small_solution(F, rows, [F.dot(row, small) for row in rows]) == small
    assert small_solution(F, rows, [F.dot(row, large) for row in rows]) is None


def test_a_fraction_is_found_up_to_80_bits():
    def value(numerator, denominator):
        return numerator * F.inverse(denominator)

    assert as_fraction(F, value(1 - 2**80, 3**50)) == Fraction(1 - 2**80, 3**50)
    assert as_fraction(F, value(2**80, 3**50)) is None
    assert as_fraction(F, value(2**79, 3**51)) is None


@pytest.mark.parametrize(
    "make",
    [lambda: Points(G1, G1.generator), lambda: PairingValues(pairing_product((G1.generator, G2.generator)))],
    ids=["curve", "pairing"],
)
def test_a_logarithm_is_found_up_to_its_bound(make):
    group = make()
    for k in (0, 1, -1, REACH, REACH + 1, -REACH - 1, 2 * REACH, 2**22, -(2**22)):
        assert group.small_logarithm(group.times(k, group.base), 22) == k
    assert group.small_logarithm(group.times(2**23, group.base), 22) is None
