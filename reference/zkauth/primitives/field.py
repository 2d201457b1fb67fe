"""Prime fields.

An element is an integer. The modulus is a GMP integer that passes for an `int`, so whatever is reduced by
it is one too, and plain formulas run at GMP's speed.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Literal

from gmpy2 import invert, mpz

from zkauth.conventions import implements, require
from zkauth.primitives.randomness import Randomness

__all__ = ["BN254_SCALAR", "Field"]


class Field:
    """The integers mod the prime `p`, whose multiplicative group `generator` generates."""

    def __init__(
        self, name: str, p: int, generator: int, byte_order: Literal["big", "little"] = "big"
    ) -> None:
        self.name = name
        self.p: int = mpz(p)
        self.generator = generator
        self.byte_order = byte_order
        self.width = (p.bit_length() + 7) // 8
        self._elements = f"a number below the p of {name}"

    def __repr__(self) -> str:
        return f"<Field {self.name}>"

    def encode(self, *elements: int) -> bytes:
        return b"".join([element.to_bytes(self.width, self.byte_order) for element in elements])

    def decode(self, encoded: bytes) -> int:
        """An element may be a secret, so the facts of a rejection leave its value out."""
        require(len(encoded) == self.width, "field.length", found=len(encoded), allowed=self.width)
        value = int.from_bytes(encoded, self.byte_order)
        require(value < self.p, "field.canonical", found="a number of p or more", allowed=self._elements)
        return value % self.p

    def decode_all(self, encoded: bytes) -> list[int]:
        return [self.decode(encoded[i : i + self.width]) for i in range(0, len(encoded), self.width)]

    @implements("field.inverse")
    def inverse(self, a: int) -> int:
        inverse: int = invert(a, self.p) if a % self.p else 0
        return inverse

    def inverses(self, values: Sequence[int]) -> list[int]:
        """Many inverses for the price of one, by Montgomery's trick."""
        p = self.p
        prefixes = list(accumulate(values, lambda product, a: product * a % p or product, initial=1))
        rest, inverses = self.inverse(prefixes.pop()), []
        for a, prefix in zip(reversed(values), reversed(prefixes), strict=True):
            inverses.append(rest * prefix % p if a % p else 0)
            rest = rest * a % p or rest
        return inverses[::-1]

    def powers(self, a: int, count: int, first: int = 1) -> list[int]:
        """first, first·a, first·a², …"""
        p = self.p
        return list(accumulate([a % p] * count, lambda power, a: power * a % p, initial=first % p))[:count]

    def dot(self, left: Iterable[int], right: Iterable[int]) -> int:
        """The sum of products, as far as the shorter list goes."""
        return sum([a * b for a, b in zip(left, right, strict=False)]) % self.p

    @implements("field.root-of-unity")
    def root_of_unity(self, n: int) -> int:
        return pow(self.generator, (self.p - 1) // n, self.p)

    def root(self, a: int) -> int:
        """A square root of `a`, if it has one, by Tonelli and Shanks. The caller squares it to find out."""
        p = self.p
        s = ((p - 1) & (1 - p)).bit_length() - 1
        odd = (p - 1) >> s
        root, error, c = pow(a, (odd + 1) // 2, p), pow(a, odd, p), pow(self.generator, odd, p)
        for i in reversed(range(s - 1)):
            if pow(error, 2**i, p) != 1:
                root, error = root * c % p, error * c * c % p
            c = c * c % p
        return root

    def draw(self, randomness: Randomness, count: int) -> list[int]:
        drawn = randomness(64 * count)
        return [mpz.from_bytes(drawn[i : i + 64], "big") % self.p for i in range(0, len(drawn), 64)]


BN254_SCALAR = Field(
    "bn254-scalar", 21888242871839275222246405745257275088548364400416034343698204186575808495617, 5
)
F257 = Field("f257", 257, 3)
