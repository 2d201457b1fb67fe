"""A verifying key as arkworks and gnark serialise it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from zkauth_conformance.formats.groth16 import points, relatives
from zkauth_conformance.formats.groth16.points import WrittenPoint
from zkauth_conformance.formats.groth16.relatives import RelativeFound
from zkauth_conformance.formats.groth16.written import WrittenKey
from zkauth_conformance.reading.values import Reading, only_reading

MAX_INPUTS = 2**16
_BLS12_WORD = 48


@dataclass(frozen=True)
class _Library:
    """Each writes some points, the length of IC, and IC. Places and sizes count points of G1."""

    beta: int
    gamma: int
    delta: int
    points: int
    count_bytes: int
    byte_order: Literal["big", "little"]
    has_trailer: bool

    def ic_count(self, data: bytes, size: int) -> int:
        """The length of IC if the bytes are such a key with `size` bytes to a point of G1, and else 0."""
        start = self.points * size
        count = int.from_bytes(data[start : start + self.count_bytes], self.byte_order)
        end = self.ic_start(size) + count * size
        fits = end <= len(data) if self.has_trailer else end == len(data)
        return count if fits else 0

    def ic_start(self, size: int) -> int:
        return self.points * size + self.count_bytes


_ARKWORKS = _Library(
    beta=1, gamma=3, delta=5, points=7, count_bytes=8, byte_order="little", has_trailer=False
)
_GNARK = _Library(beta=2, gamma=4, delta=7, points=9, count_bytes=4, byte_order="big", has_trailer=True)
"""gnark also writes beta and delta in G1, and ends with what its commitments need."""


@dataclass(frozen=True)
class _Layout:
    form: str
    library: _Library
    size: int
    read_point: Callable[[bytes], WrittenPoint]


_LAYOUTS = (
    _Layout("arkworks' compressed bytes", _ARKWORKS, 32, points.from_arkworks_compressed),
    _Layout("arkworks' uncompressed bytes", _ARKWORKS, 64, points.from_arkworks),
    _Layout("gnark's compressed bytes", _GNARK, 32, points.from_gnark_compressed),
    _Layout("gnark's raw bytes", _GNARK, 64, points.from_evm),
)


def key_from_bytes(data: bytes) -> Reading[WrittenKey]:
    """Raises `ValueError` or `Unsupported`."""
    readings = [Reading(key, layout.form) for layout in _LAYOUTS if (key := _read(layout, data))]
    if readings:
        return only_reading(readings)
    for size in (_BLS12_WORD, 2 * _BLS12_WORD):
        if _ARKWORKS.ic_count(data, size) or _is_gnark_over_bls12(data, size):
            raise RelativeFound(relatives.over("BLS12-381"), f"a key with {size} bytes to a point of G1")
    raise ValueError(f"{len(data):,} bytes that are no verifying key of arkworks or gnark, and no .zkey")


def is_key(data: bytes) -> bool:
    return any(_read(layout, data) for layout in _LAYOUTS)


def check_input_count(count: int) -> None:
    if count > MAX_INPUTS:
        raise ValueError(f"{count:,} public inputs, more than the limit of {MAX_INPUTS:,}")


def _is_gnark_over_bls12(data: bytes, size: int) -> bool:
    """Nothing fixes the length of gnark's key, so its nine opening points have to look like points."""
    if not _GNARK.ic_count(data, size):
        return False
    is_compressed = data[0] >= 0x80
    if is_compressed != (size == _BLS12_WORD):
        return False
    starts = range(0, _GNARK.points * size, _BLS12_WORD)
    without_flags = [int.from_bytes(data[start : start + _BLS12_WORD], "big") % 2**381 for start in starts]
    return all(2**340 < number < relatives.BLS12_CURVES[0].p for number in without_flags)


def _read(layout: _Layout, data: bytes) -> WrittenKey | None:
    library = layout.library
    size = layout.size
    count = library.ic_count(data, size)
    if not count:
        return None
    alpha = layout.read_point(data[:size])
    places = (library.beta, library.gamma, library.delta)
    beta, gamma, delta = (layout.read_point(data[place * size : (place + 2) * size]) for place in places)
    if not any(Q.is_on_curve or Q.swapped().is_on_curve for Q in (beta, gamma, delta)):
        return None
    check_input_count(count - 1)
    start = library.ic_start(size)
    end = start + count * size
    commitments = int.from_bytes(data[end : end + 4], "big")
    if commitments:
        raise RelativeFound(relatives.COMMITMENTS, f"the key has {commitments} of them")
    ic = tuple(layout.read_point(data[place : place + size]) for place in range(start, end, size))
    return WrittenKey(alpha, beta, gamma, delta, ic)
