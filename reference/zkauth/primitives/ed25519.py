"""The Ed25519 group: strict decoding here, the group law from pycryptodome.

pycryptodome 3 takes a few points of the curve, such as those of order 2 and 4, for points outside it. For those
the law is written out.
"""

from dataclasses import dataclass

from Crypto.PublicKey.ECC import EccPoint  # type: ignore[attr-defined]

from zkauth.conventions import require

p = 2**255 - 19
d = -121665 * pow(121666, -1, p) % p
L = 2**252 + 27742317777372353535851937790883648493


@dataclass(frozen=True)
class Point:
    x: int
    y: int

    def __add__(self, other: "Point") -> "Point":
        try:
            return _from_library(_to_library(self) + _to_library(other))
        except ValueError:
            return _add(self, other)

    def __rmul__(self, scalar: int) -> "Point":
        try:
            point = _to_library(self)
        except ValueError:
            return _multiply(scalar, self)
        return _from_library(point * scalar)

    def has_prime_order(self) -> bool:
        return self != IDENTITY and L * self == IDENTITY

    def encode(self) -> bytes:
        return (self.y + 2**255 * (self.x % 2)).to_bytes(32, "little")


def decode(encoded: bytes) -> Point:
    require(len(encoded) == 32, "ed25519.length", found=len(encoded), allowed=32)
    sign, y = divmod(int.from_bytes(encoded, "little"), 2**255)
    require(y < p, "ed25519.y-canonical", found=y, allowed="below 2^255 − 19")
    u, v = (y * y - 1) % p, (d * y * y + 1) % p
    x = _root_of_ratio(u, v)
    require(v * x * x % p == u, "ed25519.on-curve", found=y, allowed="a y for which there is an x")
    if x == 0:
        require(
            not sign, "ed25519.sign-canonical", found="x = 0 with the sign bit 1", allowed="the sign bit 0"
        )
    return Point(x if x % 2 == sign else -x % p, y % p)


def _root_of_ratio(u: int, v: int) -> int:
    """A square root of u/v, if it has one. As p = 5 mod 8, one power gives a root of u/v or of −u/v."""
    x = u * pow(u * v, (p - 5) // 8, p) % p
    return x if v * x * x % p == u else x * _ROOT_OF_MINUS_ONE % p


def _add(a: Point, b: Point) -> Point:
    """The curve's addition law, which has no exceptions."""
    product = d * a.x * b.x * a.y * b.y
    x = (a.x * b.y + a.y * b.x) * pow(1 + product, -1, p)
    y = (a.y * b.y + a.x * b.x) * pow(1 - product, -1, p)
    return Point(x % p, y % p)


def _multiply(scalar: int, point: Point) -> Point:
    """Double and add, from the highest bit."""
    total = IDENTITY
    for bit in f"{scalar:b}":
        total = _add(total, total)
        if bit == "1":
            total = _add(total, point)
    return total


def _to_library(point: Point) -> EccPoint:
    return EccPoint(point.x, point.y, "Ed25519")


def _from_library(point: EccPoint) -> Point:
    x, y = point.xy
    return Point(int(x), int(y))


_ROOT_OF_MINUS_ONE = pow(2, (p - 1) // 4, p)
IDENTITY = Point(0, 1)
G = decode((4 * pow(5, -1, p) % p).to_bytes(32, "little"))
