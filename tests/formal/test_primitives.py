"""Fields, Ed25519, the permutations and Merkle trees."""

from functools import cache
from itertools import combinations
from math import gcd
from types import SimpleNamespace

import pytest
import sympy
from support import verdict

from formal import lemma
from formal.symbols import terms
from formal.tools import generates, is_proved_prime, rank, units
from zkauth.primitives import ed25519, merkle, mimc, poseidon2, poseidon2_t4
from zkauth.primitives.field import BN254_SCALAR, F257
from zkauth.primitives.hashing import Poseidon2, Sha256
from zkauth.profiles.stark import statement
from zkauth.profiles.stark_legacy import hashing

R = int(BN254_SCALAR.p)


@lemma("field.parameters", "symbolic")
@pytest.mark.parametrize(("field", "s"), [(BN254_SCALAR, 28), (F257, 8)], ids=["bn254", "f257"])
def test_fields(field, s):
    p = int(field.p)
    assert sympy.multiplicity(2, p - 1) == s
    assert generates(field.generator, p)
    assert pow(field.root_of_unity(2**s), 2 ** (s - 1), p) == p - 1


@lemma("ed25519.parameters", "symbolic")
def test_ed25519():
    assert is_proved_prime(ed25519.p)
    assert is_proved_prime(ed25519.L)
    assert sympy.legendre_symbol(ed25519.d, ed25519.p) == -1
    x, y = ed25519.G.x, ed25519.G.y
    assert (y**2 - x**2 - 1 - ed25519.d * x**2 * y**2) % ed25519.p == 0
    assert ed25519.G != ed25519.IDENTITY == ed25519.L * ed25519.G


def test_a_square_generates_nothing_and_a_carmichael_number_is_no_prime():
    assert not generates(25, R)
    assert not is_proved_prime(2**64 + 1)
    assert not any(generates(g, 561) for g in range(561))


def degree(term, variable):
    return int(sympy.degree(term.expression, variable.expression))


@lemma("mimc.permutes", "symbolic")
@pytest.mark.parametrize("field", [BN254_SCALAR, F257], ids=["bn254", "f257"])
def test_a_round_of_mimc_permutes(field):
    k, x = terms("k x", field.p)
    _, after = mimc.states(field, k, x, 1)
    exponent = degree(after, x)
    assert gcd(exponent, field.p - 1) == 1
    assert exponent == 7

    constants = mimc.round_constants(field)
    assert after == (x + k + constants[0]) ** exponent
    # The round that a STARK proves is this one.
    assert statement.constraints([x], [after], [constants[0], 1, 0, 0], [k, 0])[0] == 0
    # Every later round is the same map, with its own constant.
    states = mimc.states(field, 2, 3)
    expected = [pow(state + 2 + c, exponent, field.p) for state, c in zip(states, constants, strict=False)]
    assert states[1:] == expected


ROUNDS = {
    "full": (poseidon2.full_rounds, 3, 3),
    "partial": (poseidon2.partial_rounds, 3, 1),
    "full-t4": (poseidon2_t4.full_round, 4, 4),
    "partial-t4": (poseidon2_t4.partial_round, 4, 1),
}
"""Each kind of round, its width, and the number of lanes that pass through the S-box."""


@lemma("poseidon2.sbox-permutes", "symbolic")
@pytest.mark.parametrize("kind", ROUNDS)
def test_the_sbox_of_poseidon2_permutes(kind):
    one_round, width, raised = ROUNDS[kind]
    lanes, constants = terms(f"x:{width}", R), terms(f"c:{raised}", R)
    after = one_round(lanes, constants)
    exponents = [degree(after[0], lane) for lane in lanes[:raised]]
    assert all(gcd(exponent, R - 1) == 1 for exponent in exponents)
    assert exponents == [5] * raised

    # The round is a matrix times those powers. The S-box fixes 0 and 1, so unit vectors show the matrix.
    powers = [(lane + c) ** 5 for lane, c in zip(lanes, constants, strict=False)] + lanes[raised:]
    columns = [one_round(unit, [0] * raised) for unit in units(width)]
    for i, lane in enumerate(after):
        assert lane == sum(power * column[i] for power, column in zip(powers, columns, strict=True))


def matrix_of(linear_map):
    return sympy.Matrix([[int(x) for x in linear_map(unit)] for unit in units(3)]).T


def is_mds(M):
    picks = [list(pick) for size in (1, 2, 3) for pick in combinations(range(3), size)]
    return all(M[rows, columns].det() % R for rows in picks for columns in picks if len(rows) == len(columns))


def has_no_trail(M):
    powers = [M**i for i in range(3)]
    return rank([list(P[0, :]) for P in powers], R) == rank([list(P[:, 0]) for P in powers], R) == 3


@lemma("poseidon2.matrices", "symbolic")
def test_the_matrices():
    external = matrix_of(lambda unit: poseidon2.full_rounds(unit, [0, 0, 0]))  # The S-box fixes 0 and 1.
    internal = matrix_of(lambda unit: poseidon2.partial_rounds(unit, [0]))
    assert is_mds(external)
    assert is_mds(internal)
    assert has_no_trail(internal)
    assert external == matrix_of(lambda unit: poseidon2.external(*unit)) == sympy.ones(3) + sympy.eye(3)
    assert internal == sympy.ones(3) + sympy.diag(1, 1, 2)


def test_the_legacy_matrix_has_a_trail():
    def one_round(unit):
        shifted, origin = (hashing.rounds(state, range(4, 5)) for state in ((0, *unit[1:]), (0, 0, 0)))
        return [2, 1, 1] if unit[0] else [(a - b) % R for a, b in zip(shifted, origin, strict=True)]

    assert is_mds(matrix_of(one_round))
    assert not has_no_trail(matrix_of(one_round))
    assert not is_mds(sympy.ones(3) + sympy.diag(1, 0, 1))


@lemma("merkle.positions-bound", "exhaustive")
@pytest.mark.parametrize("real", [Sha256(F257), Poseidon2()], ids=["sha256", "poseidon2"])
def test_openings(real):
    hash = SimpleNamespace(leaf=cache(real.leaf), node=cache(real.node))
    tree = merkle.Tree(hash, [(i, 256 - i) for i in range(8)])
    subsets = [subset for size in range(1, 9) for subset in combinations(range(8), size)]
    for opened in subsets:
        opening = tree.open(opened)
        accepted = [at for at in subsets if verdict(merkle.verify, hash, tree.root, 8, at, opening) is None]
        assert accepted == [opened]
