"""The file of zcash/halo2's `Params::write`: k, the n generators, their Lagrange form, W and U."""

from dataclasses import dataclass

from zkauth.primitives import pasta
from zkauth.primitives.pasta import VESTA
from zkauth.proofs.halo2.commitment import generators, numbered_generator
from zkauth_conformance.reading.documents import Document

_HEADER = 4
_POINT = 32
_LARGEST_K = 32
_COMPARED = 16
"""Deriving every generator of a large file would take minutes."""


@dataclass(frozen=True)
class Params:
    k: int
    compared: str
    """The generators that were compared with those of the spec."""
    faults: list[str]


def params_in(document: Document) -> Params | None:
    """They are told by their first generator, which is the same for every k."""
    data = document.start
    k = int.from_bytes(data[:_HEADER], "little")
    if not 1 <= k <= _LARGEST_K or _point_at(data, 0) != pasta.encode(VESTA, numbered_generator(0)):
        return None

    n = 2**k
    count = min(n, _COMPARED)
    W, U, *G = generators(count)
    expected = {f"G[{i}]": (i, P) for i, P in enumerate(G)}
    compared = f"the first {count} of G"
    if not document.is_over_limit:
        length = _HEADER + (2 * n + 2) * _POINT
        if len(data) != length:
            return Params(
                k, "the first of G", [f"the file has {len(data):,} bytes; k = {k} needs {length:,}"]
            )
        expected |= {"W": (2 * n, W), "U": (2 * n + 1, U)}
        compared += ", W and U"

    faults = []
    for name, (position, P) in expected.items():
        if _point_at(data, position) != pasta.encode(VESTA, P):
            faults.append(f"{name} is not the derived generator, so its maker may be able to forge proofs")
    return Params(k, compared, faults)


def _point_at(data: bytes, position: int) -> bytes:
    start = _HEADER + position * _POINT
    return data[start : start + _POINT]
