"""Hiding the sumcheck's rounds, and proving the mask's last value."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from zkauth.conventions import require
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import Domain, Polynomial, combine, evaluate
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.values import Values
from zkauth.proofs.ultrahonk.transcript import Note, unnoted

ZETA, SIZE, LENGTH = 0x07B0C561A6148404F086204A9F36FFB0617942546750F230C893619174A57A76, 256, 9

_SUBGROUP = F.powers(ZETA, SIZE)


def weights_of(u: Sequence[int]) -> list[int]:
    return [1, *(power for x in u for power in F.powers(x, LENGTH))]


def identity(x: Any, first: Any, last: Any, f: Any, g: Any, a_next: Any, a: Any, value: int) -> Any:
    return first * a + (x - _SUBGROUP[-1]) * (a_next - a - f * g) + last * (a - value)


def masked(values: Sequence[int], extra: int, randomness: Randomness) -> Polynomial:
    noise = F.draw(randomness, extra)
    return combine(F, [1, 1, -1], [_through(values), [*[0] * SIZE, *noise], noise])


def quotient(u: Sequence[int], G: Polynomial, A: Polynomial, value: int) -> Polynomial:
    domain = Domain(F, 2 * SIZE, F.generator)
    shifted = [a * power for a, power in zip(A, F.powers(ZETA, len(A)), strict=True)]
    parts = [0, 1], _through([1]), _through([*[0] * (SIZE - 1), 1]), _through(weights_of(u)), G, shifted, A
    x, first, last, f, g, a_next, a = (Values(F.p, domain.evaluate(part)) for part in parts)
    numerator = identity(x, first, last, f, g, a_next, a, value)
    divisors = F.inverses([pow(point, SIZE, F.p) - 1 for point in domain.points])
    return domain.interpolate((numerator * Values(F.p, divisors)).entries)[: SIZE + 2]


class Libra:
    """The prover's side."""

    def __init__(self, rounds: int, randomness: Randomness) -> None:
        self._randomness, self._list = randomness, F.draw(randomness, 1 + LENGTH * rounds)
        self._g = [self._list[i : i + LENGTH] for i in range(1, len(self._list), LENGTH)]
        self.G = masked(self._list, 2, randomness)

    def partial_sum(self, fixed: Sequence[int]) -> int:
        """Over all values of the bits that are not fixed."""
        known = self._list[0] + sum(evaluate(F, g, x) for g, x in zip(self._g, fixed, strict=False))
        free = self._g[len(fixed) :]
        return ((2 * known + sum(g[0] + sum(g) for g in free)) << len(free)) * F.inverse(2) % F.p

    def argument(self, u: Sequence[int]) -> tuple[Polynomial, Polynomial]:
        """A and Q."""
        products = [a * b for a, b in zip(weights_of(u), self._list, strict=False)]
        A = masked(list(accumulate([*products, *[0] * SIZE][: SIZE - 1], initial=0)), 3, self._randomness)
        return A, quotient(u, self.G, A, sum(products))


def check_value(u: Sequence[int], r: int, openings: Sequence[int], value: int, note: Note = unnoted) -> None:
    """The identity at r shows that `value` is the committed mask's value at `u`."""
    g, a_next, a, q = openings
    vanishing = (pow(r, SIZE, F.p) - 1) % F.p
    require(vanishing != 0, "ultrahonk.libra", "outside", found="a power of ζ", allowed="any other r")
    inverses = F.inverses([SIZE * (r - x) for x in _SUBGROUP])
    lagrange = [vanishing * x * inverse % F.p for x, inverse in zip(_SUBGROUP, inverses, strict=True)]
    note("libra_lagrange", lagrange[0], lagrange[-1])
    f = F.dot(weights_of(u), lagrange)
    note("libra_f", f)
    left = identity(r, lagrange[0], lagrange[-1], f, g, a_next, a, value) % F.p
    note("libra_identity", left)
    right = vanishing * q % F.p
    require(left == right, "ultrahonk.libra", "identity", found=left, allowed=right)


def _through(values: Sequence[int]) -> Polynomial:
    domain, at = Domain(F, SIZE), dict(zip(_SUBGROUP, values, strict=False))
    return domain.interpolate([at.get(x, 0) for x in domain.points])
