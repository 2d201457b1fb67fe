"""Curves y² = x³ + b, in affine coordinates: with GMP an inversion costs only a few multiplications."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from zkauth.conventions import implements, require
from zkauth.primitives.field import Field

Point = tuple[Any, Any] | None
"""None is the identity. A coordinate is an integer or, on a twist, an `Fp2`."""


@dataclass(frozen=True)
class Curve:
    name: str
    base: Field
    scalars: Field
    b: Any
    generator: Point

    def point(self, x: Any, y: Any) -> Point:
        """The point with these coordinates, which a stranger may have chosen."""
        difference = (y * y - x * x * x - self.b) % self.base.p
        require(not difference, "curve.on-curve", found="y² ≠ x³ + b", allowed=f"a point of {self.name}")
        return x, y

    def negate(self, P: Point) -> Point:
        return P and (P[0], -P[1] % self.base.p)

    def slope(self, P: tuple[Any, Any], Q: tuple[Any, Any]) -> Any:
        (x1, y1), (x2, y2), p = P, Q, self.base.p
        return (y2 - y1) * pow(x2 - x1, -1, p) % p if x1 != x2 else 3 * x1 * x1 * pow(y1 + y1, -1, p) % p

    def third(self, P: tuple[Any, Any], Q: tuple[Any, Any], slope: Any) -> tuple[Any, Any]:
        x = (slope * slope - P[0] - Q[0]) % self.base.p
        return x, (slope * (P[0] - x) - P[1]) % self.base.p

    @implements("curve.addition")
    def add(self, P: Point, Q: Point) -> Point:
        if P is None or Q is None:
            return P or Q
        if P[0] == Q[0] and (P[1] != Q[1] or not P[1]):
            return None
        return self.third(P, Q, self.slope(P, Q))

    def multiply(self, k: int, P: Point) -> Point:
        """`k` is not negative, and is not reduced, so that this can test a point's order."""
        total: Point = None
        for bit in f"{k:b}":
            total = self.add(total, total)
            total = self.add(total, P) if bit == "1" else total
        return total

    def add_each(self, left: Iterable[Point], right: Iterable[Point]) -> list[Point]:
        """The sums of pairs, with one inversion for all."""
        p, product, pending = self.base.p, 1, []
        for P, Q in zip(left, right, strict=True):
            run = Q[0] - P[0] if P and Q else None
            pending.append((P, Q, run, product))
            if run:
                product = product * run % p
        rest, sums = pow(product, -1, p), list[Point]()
        for P, Q, run, before in reversed(pending):
            if P and Q and run:
                slope, rest = before * (Q[1] - P[1]) * rest % p, rest * run % p
                x = (slope * slope - P[0] - Q[0]) % p
                sums.append((x, (slope * (P[0] - x) - P[1]) % p))
            else:
                sums.append(self.add(P, Q))
        return sums[::-1]
