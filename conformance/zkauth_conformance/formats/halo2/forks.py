"""The binary files of Halo2's forks: their keys, and their KZG params."""

from dataclasses import dataclass

from gmpy2 import legendre

from zkauth.primitives.bn254 import G1
from zkauth.primitives.pasta import PALLAS, VESTA

_CURVES = {"BN254": G1, "Vesta": VESTA, "Pallas": PALLAS}
_WORD = 32
_MONTGOMERY = 2**256
_LARGEST_K = 32
_MOST_COLUMNS = 2**16
_POINTS_CHECKED = 32


@dataclass(frozen=True)
class ForkFile:
    k: int
    curve: str
    form: str
    fixed_columns: int | None = None


@dataclass(frozen=True)
class _Header:
    k: int
    fixed_columns: int
    length: int


def kzg_params_in(data: bytes) -> ForkFile | None:
    """`ParamsKZG::write` gives k and then the powers of τ, the first of which is the generator (1, 2)."""
    k = int.from_bytes(data[:4], "little")
    if not 1 <= k <= _LARGEST_K or len(data) < 4 + 2 * _WORD:
        return None
    first, second = _words(data[4:], 2)
    p = G1.base.p
    if (first, second) == (_MONTGOMERY % p, 2 * _MONTGOMERY % p):
        return ForkFile(k, "BN254", "RawBytes")
    compressed_length = 4 + 2 * 2**k * _WORD + 4 * _WORD
    if first == 1 and len(data) == compressed_length:
        return ForkFile(k, "BN254", "Processed")
    return None


def binary_key_in(data: bytes) -> ForkFile | None:
    """`VerifyingKey::write` gives a header and then the fixed commitments. A proving key starts the same."""
    header = _header(data)
    if header is None or not 3 <= header.k <= _LARGEST_K:
        return None
    body = data[header.length :]
    if not 1 <= header.fixed_columns <= min(_MOST_COLUMNS, len(body) // _WORD):
        return None
    count = min(header.fixed_columns, _POINTS_CHECKED)
    for curve in _CURVES:
        if _are_raw_points(body, count, curve):
            return ForkFile(header.k, curve, "RawBytes", header.fixed_columns)
    fitting = [curve for curve in _CURVES if _are_compressed_points(body, count, curve)]
    if not fitting:
        return None
    return ForkFile(header.k, " or ".join(fitting), "Processed", header.fixed_columns)


def _header(data: bytes) -> _Header | None:
    """The first byte is a version, except in the oldest keys."""
    if len(data) < 10:
        return None

    def little(start: int) -> int:
        return int.from_bytes(data[start : start + 4], "little")

    unversioned = _Header(int.from_bytes(data[:4], "big"), int.from_bytes(data[4:8], "big"), length=8)
    by_version = {
        2: _Header(k=little(1), fixed_columns=little(6), length=10),
        3: _Header(k=data[1], fixed_columns=little(3), length=7),
        4: _Header(k=data[1], fixed_columns=little(2), length=6),
    }
    return by_version.get(data[0], unversioned)


def _words(data: bytes, count: int) -> list[int]:
    return [int.from_bytes(data[i * _WORD : (i + 1) * _WORD], "little") for i in range(count)]


def _are_raw_points(data: bytes, count: int, name: str) -> bool:
    """Each is x and y in Montgomery's form. The identity is two zeros, and says nothing."""
    curve = _CURVES[name]
    p = curve.base.p
    unscale = pow(_MONTGOMERY, -1, p)
    coordinates = [word * unscale % p for word in _words(data, 2 * count)]
    points = [(x, y) for x, y in zip(coordinates[::2], coordinates[1::2], strict=True) if x or y]
    return bool(points) and all((y * y - x**3 - curve.b) % p == 0 for x, y in points)


def _are_compressed_points(data: bytes, count: int, name: str) -> bool:
    """Each is x, with flags in the bits that its field leaves free."""
    curve = _CURVES[name]
    p = curve.base.p
    without_flags = [word % 2 ** p.bit_length() for word in _words(data, count)]
    xs = [x for x in without_flags if x]
    return bool(xs) and all(x < p and legendre(x**3 + curve.b, p) == 1 for x in xs)
