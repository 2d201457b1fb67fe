"""The groups G1 and G2 of BN254, and their encodings."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth.conventions import require
from zkauth.primitives.curve import Curve, Point
from zkauth.primitives.field import BN254_SCALAR, Field

t = 4965661367192848881
BASE = Field("bn254-base", 36 * t**4 + 36 * t**3 + 24 * t**2 + 6 * t + 1, 3)
p = BASE.p


@dataclass(slots=True, unsafe_hash=True)  # Nothing changes one, and `frozen` would slow it.
class Fp2:
    """c0 + c1·u. Like an integer it is reduced only by `%`, so the same formulas serve both groups."""

    c0: int
    c1: int

    def __add__(self, other: "Fp2") -> "Fp2":
        return Fp2(self.c0 + other.c0, self.c1 + other.c1)

    def __sub__(self, other: "Fp2") -> "Fp2":
        return Fp2(self.c0 - other.c0, self.c1 - other.c1)

    def __neg__(self) -> "Fp2":
        return Fp2(-self.c0, -self.c1)

    def __mul__(self, other: "Fp2") -> "Fp2":
        return Fp2(self.c0 * other.c0 - self.c1 * other.c1, self.c0 * other.c1 + self.c1 * other.c0)

    def __rmul__(self, k: int) -> "Fp2":
        return Fp2(k * self.c0, k * self.c1)

    def __mod__(self, modulus: int) -> "Fp2":
        return Fp2(self.c0 % modulus, self.c1 % modulus)

    def __bool__(self) -> bool:
        return bool(self.c0 or self.c1)

    def __pow__(self, exponent: int, modulus: int = p) -> "Fp2":
        if exponent == -1:
            return pow(self.c0**2 + self.c1**2, -1, modulus) * self.conjugate() % modulus
        power = Fp2(1, 0)
        for bit in f"{exponent:b}":
            power = (power * power * self if bit == "1" else power * power) % modulus
        return power

    def conjugate(self) -> "Fp2":
        return Fp2(self.c0, -self.c1)

    def root(self) -> "Fp2":
        """A square root, if there is one (Adj and Rodríguez-Henríquez, for p = 3 mod 4)."""
        power = self ** ((p - 3) // 4)
        alpha = (power * power * self + Fp2(1, 0)) % p
        return power * self * (alpha ** ((p - 1) // 2) if alpha else Fp2(0, 1)) % p


XI = Fp2(9, 1)
G1 = Curve("bn254-g1", BASE, BN254_SCALAR, 3, (1 % p, 2 % p))
_X = Fp2(
    10857046999023057135944570762232829481370756359578518086990519993285655852781,
    11559732032986387107991004021392285783925812861821192530917403151452391805634,
)
_Y = Fp2(
    8495653923123431417604973247489272438418190587263600148770280649306958101930,
    4082367875863433681332203403145435568316851327593401208105741076214120093531,
)
G2 = Curve("bn254-g2", BASE, BN254_SCALAR, 3 * XI**-1 % p, (_X % p, _Y % p))


def coordinates(group: Curve, P: Point) -> list[int]:
    if group is G1:
        return list(P or (0, 0))
    return [c for coordinate in P for c in (coordinate.c0, coordinate.c1)] if P else [0] * 4


def from_coordinates(group: Curve, values: Sequence[int]) -> Point:
    """A point of the curve, whose order is still to be checked."""
    if not any(values):
        return None
    return G1.point(values[0], values[1]) if group is G1 else G2.point(Fp2(*values[:2]), Fp2(*values[2:4]))


def encode(group: Curve, P: Point) -> bytes:
    return BASE.encode(*coordinates(group, P))


def decode(group: Curve, encoded: bytes) -> Point:
    """A point of the group, from bytes that a stranger may have chosen."""
    length = len(encode(group, None))
    require(len(encoded) == length, "bn254.length", found=len(encoded), allowed=length)
    P = from_coordinates(group, BASE.decode_all(encoded))
    if group is G2:  # G1 is the whole of its curve.
        require(
            G2.multiply(BN254_SCALAR.p, P) is None,
            "bn254.subgroup",
            found="a point of the curve that is outside G2",
            allowed="a point of order r",
        )
    return P


def compress(group: Curve, P: Point) -> bytes:
    values, negative = coordinates(group, P), coordinates(group, group.negate(P))
    x = b"".join(value.to_bytes(32, "little") for value in values[: len(values) // 2])
    return x[:-1] + bytes([x[-1] | 0x80 * (values[::-1] > negative[::-1]) | 0x40 * (P is None)])


def decompress(group: Curve, compressed: bytes) -> Point:
    size = len(compress(group, None))
    flags, number = divmod(int.from_bytes(compressed[:size], "little"), 2 ** (8 * size - 2))
    x = BASE.decode_all(number.to_bytes(size, "big"))[::-1]
    if group is G1:
        y = [BASE.root(x[0] ** 3 + 3)]
    else:
        root = (Fp2(*x) ** 3 + G2.b).root()
        y = [root.c0, root.c1]
    P = None if flags & 1 else decode(group, BASE.encode(*x, *y))
    P = P if compress(group, P)[-1] >> 7 == flags >> 1 else group.negate(P)
    canonical = compress(group, P)
    require(compressed == canonical, "bn254.compression", found=compressed, allowed=canonical)
    return P
