"""The group law, and the parameters of BN254 and of the Pasta curves."""

import pytest
import sympy
from support import verdict

from formal import lemma
from formal.symbols import terms
from formal.tools import generates, is_proved_prime
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.pasta import FP, FQ, PALLAS, VESTA


def assert_order(curve, prime):
    assert verdict(curve.point, *curve.generator) is None
    assert curve.scalars.p == prime
    assert curve.multiply(prime - 1, curve.generator) == curve.negate(curve.generator)
    assert curve.multiply(prime, curve.generator) is None


@lemma("bn254.parameters", "symbolic")
def test_the_bn254_parameters():
    t, p, r = bn254.t, int(bn254.p), int(G1.scalars.p)
    assert 36 * t**4 + 36 * t**3 + 18 * t**2 + 6 * t + 1 == r
    assert [k for k in range(1, 13) if pow(p, k, r) == 1] == [12]
    assert_order(G1, r)
    assert_order(G2, r)
    assert is_proved_prime(p)
    assert is_proved_prime(r)


@lemma("pasta.parameters", "symbolic")
def test_the_pasta_parameters():
    for field, curve in ((FP, VESTA), (FQ, PALLAS)):
        assert (field.p - 1) % 2**32 == 0
        assert field.generator == 5
        assert_order(curve, field.p)
    for field in (FP, FQ):
        assert generates(field.generator, int(field.p))


def stays_on_the_curve(total, P, Q):
    """The curve's equation at `total` follows from those at P and Q, for every b."""
    b = sympy.Symbol("b")
    points = [[coordinate.expression for coordinate in point] for point in (total, P, Q)]
    claim, *known = (y**2 - x**3 - b for x, y in points)
    numerator = sympy.expand(sympy.numer(sympy.together(claim)))
    _, remainder = sympy.reduced(numerator, known, *dict.fromkeys(y for _, y in points[1:]))
    return sympy.expand(remainder) == 0


@lemma("curve.group-law", "symbolic")
@pytest.mark.parametrize("shared_inversion", [False, True], ids=["add", "add_each"])
def test_the_group_law(shared_inversion):
    def add(P, Q):
        return G1.add_each([P], [Q])[0] if shared_inversion else G1.add(P, Q)

    x1, y1, x2, y2 = terms("x1 y1 x2 y2", bn254.p)
    P = (x1, y1)
    chord, tangent = (y2 - y1) * (x2 - x1) ** -1, 3 * x1**2 * (2 * y1) ** -1
    for Q, slope in ((P, tangent), ((x2, y2), chord)):
        total = add(P, Q)
        x = slope**2 - x1 - Q[0]
        assert total == (x, slope * (x1 - x) - y1)
        assert stays_on_the_curve(total, P, Q)
    assert add(P, G1.negate(P)) is None
    assert add(P, None) == add(None, P) == P


@lemma("curve.group-law", "symbolic")
@pytest.mark.parametrize("curve", [G1, G2, PALLAS, VESTA], ids=lambda curve: curve.name)
def test_sums_on_each_curve(curve):
    """The coordinates' own arithmetic, which symbols stand in for above, and several sums at once."""
    G = curve.generator
    multiples = [G]
    for _ in range(4):
        multiples.append(curve.add(multiples[-1], G))
        assert verdict(curve.point, *multiples[-1]) is None
    assert curve.add(multiples[1], multiples[1]) == multiples[3]
    if curve is not G2:
        assert curve.add_each(multiples[:4], [G] * 4) == multiples[1:]
