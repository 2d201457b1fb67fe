"""Points as they are written, before the reference has judged them."""

import re
from dataclasses import dataclass, replace
from typing import Any, Literal

from zkauth import Rejected
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2, p
from zkauth.primitives.curve import Curve, Point
from zkauth_conformance.formats.groth16.members import is_bytes, member
from zkauth_conformance.formats.groth16.relatives import (
    RelativeFound,
    check_coordinates,
    opens_with_bls12_381,
    over,
)
from zkauth_conformance.reading.text import parse_number
from zkauth_conformance.reading.values import bytes_from

WORD = 32

REAL_FIRST = "G2 with its real parts first, as in snarkjs"
IMAGINARY_FIRST = "G2 with its imaginary parts first, as in the EVM"
ARKWORKS_POINTS = "each point in arkworks' bytes"

_COORDINATE_NAMES = {2: ("x", "y"), 4: ("x.c0", "x.c1", "y.c0", "y.c1")}


@dataclass(frozen=True)
class WrittenPoint:
    """(x, y) in G1, or (x.c0, x.c1, y.c0, y.c1) in G2. The identity is all zeros."""

    coordinates: tuple[int, ...]
    undecompressed: bytes = b""
    """A compressed encoding that stands for no point of the group. The coordinates are then zeros."""

    @property
    def group(self) -> Curve:
        return G1 if len(self.coordinates) == 2 else G2

    @property
    def is_on_curve(self) -> bool:
        """Whether it is a finite point of the curve, once reduced. Random numbers never are."""
        try:
            return bn254.from_coordinates(self.group, self.reduced().coordinates) is not None
        except Rejected:
            return False

    def reduced(self) -> "WrittenPoint":
        return replace(self, coordinates=tuple(c % p for c in self.coordinates))

    def swapped(self) -> "WrittenPoint":
        """A point of G2, with the two parts of each coordinate exchanged."""
        x0, x1, y0, y1 = self.coordinates
        return replace(self, coordinates=(x1, x0, y1, y0))

    def negated(self) -> "WrittenPoint":
        half = len(self.coordinates) // 2
        minus_y = tuple(-c % p for c in self.coordinates[half:])
        return replace(self, coordinates=self.coordinates[:half] + minus_y)

    def encode(self) -> bytes:
        """As the spec encodes it. The coordinates have to fit their words."""
        return b"".join(c.to_bytes(WORD, "big") for c in self.coordinates)

    def decode(self, name: str) -> Point:
        """The reference's verdict, with facts that name the point."""
        # A number too long for a word is refused as the largest word is.
        fitted = WrittenPoint(tuple(min(c, 2**256 - 1) for c in self.coordinates))
        try:
            if self.undecompressed:
                return bn254.decompress(self.group, self.undecompressed)
            return bn254.decode(self.group, fitted.encode())
        except Rejected as rejection:
            found, allowed = self._facts(name, rejection)
            raise Rejected(rejection.requirement, rejection.clause, found, allowed) from None

    def _facts(self, name: str, rejection: Rejected) -> tuple[str, str]:
        if rejection.requirement == "bn254.subgroup":
            return f"{name} is on the curve, and outside G2", rejection.allowed
        if self.undecompressed:
            found = f"{name} is {self.undecompressed.hex()}, which no point compresses to"
            return found, f"a compressed point of {self.group.name}"
        labels = _COORDINATE_NAMES[len(self.coordinates)]
        for label, c in zip(labels, self.coordinates, strict=True):
            if c >= p:
                return f"{name}.{label} is {c}", f"a number below p = {p}"
        return f"{name} is not on the curve: {rejection.found}", rejection.allowed


def written(group: Curve, P: Point) -> WrittenPoint:
    return WrittenPoint(tuple(bn254.coordinates(group, P)))


def words(data: bytes, byte_order: Literal["big", "little"] = "big") -> list[int]:
    return [int.from_bytes(data[i : i + WORD], byte_order) for i in range(0, len(data), WORD)]


def from_evm(data: bytes) -> WrittenPoint:
    """Big-endian words with the imaginary parts first, as the EVM and gnark have them."""
    point = WrittenPoint(tuple(words(data)))
    return point.swapped() if point.group is G2 else point


def from_arkworks(data: bytes) -> WrittenPoint:
    """Little-endian words. The top two bits of the last are the sign of y and the mark of the identity."""
    if data[-1] & 0x40:
        return WrittenPoint((0,) * (len(data) // WORD))
    unflagged = data[:-1] + bytes([data[-1] & 0x3F])
    return WrittenPoint(tuple(words(unflagged, "little")))


def from_arkworks_compressed(data: bytes) -> WrittenPoint:
    group = G1 if len(data) == WORD else G2
    try:
        return written(group, bn254.decompress(group, data))
    except Rejected:
        return replace(written(group, None), undecompressed=data)


def from_gnark_compressed(data: bytes) -> WrittenPoint:
    """arkworks' bytes in reverse, with other flags: 10 for the smaller y, 11 for the larger, 01 for none."""
    arkworks_flags = {0b10: 0b00, 0b11: 0b10, 0b01: 0b01, 0b00: 0b11}[data[0] >> 6]
    top = (arkworks_flags << 6) | (data[0] & 0x3F)
    return from_arkworks_compressed(data[:0:-1] + bytes([top]))


def number_from(value: Any) -> int:
    """Also as a BigInt prints, and as ethers serialises a BigNumber."""
    if isinstance(value, dict):
        value = member(value, "hex")
    if isinstance(value, str) and re.fullmatch(r"[0-9]+n", value):
        value = value[:-1]
    if isinstance(value, float):
        raise ValueError("a number was rounded to floating point; write it as a string")
    return parse_number(value)


def point_from(group: Curve, value: Any, name: str) -> WrittenPoint:
    """From a list [x, y] or [x, y, z], an object with x and y, or bytes. Raises `ValueError`."""
    try:
        if is_bytes(value):
            return _from_bytes(group, bytes_from(value).value)
        point = _affine(_rows(group, value))
    except ValueError as error:
        raise ValueError(f"{name} is missing, or is no affine point of {group.name}: {error}") from None
    if group is G1:
        check_coordinates(point.coordinates)
    return point


def is_arkworks_point(value: Any) -> bool:
    """Whether a point of G1 that `point_from` has read was written as arkworks' bytes."""
    if not is_bytes(value):
        return False
    data = bytes_from(value).value
    return len(data) == WORD or from_arkworks(data).is_on_curve


def _from_bytes(group: Curve, data: bytes) -> WrittenPoint:
    """In arkworks' layout, compressed or not, or else in that of the EVM."""
    size = 2 * WORD if group is G1 else 4 * WORD
    if len(data) == size // 2:
        return from_arkworks_compressed(data)
    if group is G1 and len(data) in (48, 96):
        is_certain = opens_with_bls12_381(data, len(data))
        raise RelativeFound(over("BLS12-381"), f"a point of G1 has {len(data)} bytes", is_certain=is_certain)
    if len(data) != size:
        raise ValueError(f"it has {len(data)} bytes")
    little_endian = from_arkworks(data)
    return little_endian if little_endian.is_on_curve else from_evm(data)


def _rows(group: Curve, value: Any) -> list[list[int]]:
    """The numbers of x, those of y, and perhaps those of z."""
    if isinstance(value, dict):
        value = [member(value, "x"), member(value, "y")]
    if not isinstance(value, list):
        raise ValueError("expected its coordinates")
    if group is G2 and len(value) == 4:
        value = [value[:2], value[2:]]
    if len(value) not in (2, 3):
        raise ValueError(f"it has {len(value)} coordinates")
    if group is G1:
        return [[number_from(coordinate)] for coordinate in value]
    return [_pair(coordinate) for coordinate in value]


def _pair(value: Any) -> list[int]:
    if isinstance(value, dict):
        value = [member(value, "a0", "c0"), member(value, "a1", "c1")]
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError("each coordinate is a pair of numbers")
    return [number_from(part) for part in value]


def _affine(rows: list[list[int]]) -> WrittenPoint:
    point = WrittenPoint(tuple(rows[0] + rows[1]))
    z = rows[2] if len(rows) == 3 else [1]
    if z in ([1], [1, 0]):
        return point
    if not any(z):
        return written(point.group, None)
    if z == [0, 1] and point.swapped().is_on_curve:  # Whoever swapped x and y swapped z too.
        return point
    raise ValueError("its z is not 1")
