"""The groups in which a proof shows a random scalar, behind one interface. All are written additively."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Generic, TypeVar

from zkauth.primitives import pairing
from zkauth.primitives.bn254 import BASE
from zkauth.primitives.curve import Curve, Point
from zkauth.primitives.pairing import Fp12

E = TypeVar("E")

REACH = 2**16
"""A group's table holds the multiples of its base up to this one."""
_BLOCK = 512


class Group(ABC, Generic[E]):
    zero: E
    base: E

    @abstractmethod
    def add(self, P: E, Q: E) -> E: ...

    @abstractmethod
    def negate(self, P: E) -> E: ...

    @abstractmethod
    def key(self, P: E) -> int:
        """A number that P shares with −P."""

    @abstractmethod
    def keys(self, start: E, step: E, count: int) -> list[int]:
        """The keys of `walk`, found faster."""

    def subtract(self, P: E, Q: E) -> E:
        return self.add(P, self.negate(Q))

    def times(self, k: int, P: E) -> E:
        total = self.zero
        for bit in f"{abs(k):b}":
            total = self.add(total, total)
            if bit == "1":
                total = self.add(total, P)
        return total if k >= 0 else self.negate(total)

    def walk(self, start: E, step: E, count: int) -> list[E]:
        """start, start + step, start + 2·step, …"""
        elements = [start]
        while len(elements) < count:
            elements.append(self.add(elements[-1], step))
        return elements

    def small_logarithm(self, P: E, bits: int = 0) -> int | None:
        """The k with P = k·base, if |k| is at most 2^bits or `REACH`, by Shanks's baby and giant steps."""
        stride = 2 * REACH
        each_way = 2**bits // stride
        keys = [self.key(P)]
        if each_way:
            step = self.times(stride, self.base)
            keys = self.keys(self.add(P, self.times(each_way, step)), self.negate(step), 2 * each_way + 1)
        for giant, key in enumerate(keys, start=-each_way):
            if (baby := self._table.get(key)) is not None:
                k = giant * stride + baby
                return k if self.times(k, self.base) == P else k - 2 * baby
        return None

    @cached_property
    def _table(self) -> dict[int, int]:
        return {key: k for k, key in enumerate(self.keys(self.zero, self.base, REACH + 1))}


class Points(Group[Point]):
    """The points of a curve over a prime field."""

    def __init__(self, curve: Curve, base: Point) -> None:
        self.curve = curve
        self.zero = None
        self.base = base

    def add(self, P: Point, Q: Point) -> Point:
        return self.curve.add(P, Q)

    def negate(self, P: Point) -> Point:
        return self.curve.negate(P)

    def key(self, P: Point) -> int:
        return -1 if P is None else int(P[0])

    def keys(self, start: Point, step: Point, count: int) -> list[int]:
        """A batch of additions shares one inversion."""
        batch = self.walk(start, step, min(count, 32))
        leap = [self.times(len(batch), step)] * len(batch)
        keys = [self.key(P) for P in batch]
        while len(keys) < count:
            batch = self.curve.add_each(batch, leap)
            keys += map(self.key, batch)
        return keys[:count]


class PairingValues(Group[Fp12]):
    """The target group of BN254's pairing, where a scalar from G1 can be compared with one from G2."""

    def __init__(self, base: Fp12) -> None:
        self.zero = pairing.ONE
        self.base = base

    def add(self, P: Fp12, Q: Fp12) -> Fp12:
        return pairing.multiply(P, Q)

    def negate(self, P: Fp12) -> Fp12:
        """In this group the inverse is the conjugate."""
        return [-coefficient % BASE.p if i % 2 else coefficient for i, coefficient in enumerate(P)]

    def key(self, P: Fp12) -> int:
        return int(P[0])

    def keys(self, start: Fp12, step: Fp12, count: int) -> list[int]:
        """The first coefficient of a product is linear in each factor, so it needs no whole multiplication."""
        block = self.walk(self.zero, step, min(count, _BLOCK))
        units = [[int(i == j) for j in range(12)] for i in range(12)]
        keys: list[int] = []
        for corner in self.walk(start, self.add(block[-1], step), -(-count // len(block))):
            weights = [self.add(corner, unit)[0] for unit in units]
            keys += [int(BASE.dot(weights, element)) for element in block]
        return keys[:count]
