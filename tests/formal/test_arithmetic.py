"""Arithmetic against sympy."""

import sympy
from hypothesis import example, given
from hypothesis import strategies as st

from formal import lemma
from zkauth.primitives import polynomial
from zkauth.primitives.field import BN254_SCALAR as F

P, X = int(F.p), sympy.Symbol("X")
elements = st.integers(0, P - 1) | st.sampled_from([0, 1, P - 1])
polynomials = st.lists(elements, min_size=1, max_size=20)


def as_sympy(f):
    return sympy.Poly([int(c) for c in reversed(f)] or [0], X, modulus=P, symmetric=False)


@lemma("field.arithmetic", "sampled")
@given(st.lists(elements))
@example([2, 0, 3, P - 1, 0, 5])
def test_inverses(values):
    expected = [sympy.mod_inverse(a, P) if a else 0 for a in values]
    assert [F.inverse(a) for a in values] == expected
    assert F.inverses(values) == expected


@lemma("polynomial.arithmetic", "sampled")
@given(polynomials, polynomials, elements)
@example([1, 2, 3, 4], [5, 6], 7)
def test_polynomials(f, g, z):
    assert polynomial.evaluate(F, f, z) == as_sympy(f).eval(z)
    assert as_sympy(polynomial.divide_at(F, f, z)) == as_sympy(f).quo(as_sympy([P - z, 1]))
    assert as_sympy(polynomial.combine(F, [z, 1], [f, g])) == as_sympy(f) * z + as_sympy(g)
    xs = [z + i for i in range(len(f))]
    assert polynomial.interpolate(F, xs, [int(as_sympy(f).eval(x)) for x in xs]) == f


@lemma("polynomial.arithmetic", "sampled")
@given(polynomials, st.integers(0, 5), st.integers(1, P - 1))
@example(list(range(1, 17)), 4, 5)
@example(list(range(1, 20)), 2, 1)
def test_the_transform(f, log_size, offset):
    domain = polynomial.Domain(F, 2**log_size, offset)
    values = domain.evaluate(f)
    assert values == [as_sympy(f).eval(int(x)) for x in domain.points]
    assert as_sympy(domain.interpolate(values)) == as_sympy(f).rem(
        as_sympy([-(offset**domain.size), *[0] * (domain.size - 1), 1])
    )
