"""A proof as bytes. Its length and the curve's equation tell the layout."""

from collections.abc import Callable
from dataclasses import replace

from zkauth_conformance.formats.groth16 import points, relatives
from zkauth_conformance.formats.groth16.calldata import call_from_abi, from_eight
from zkauth_conformance.formats.groth16.key_bytes import is_key
from zkauth_conformance.formats.groth16.points import IMAGINARY_FIRST, REAL_FIRST, WORD, WrittenPoint
from zkauth_conformance.formats.groth16.relatives import RelativeFound
from zkauth_conformance.formats.groth16.written import WrittenProof
from zkauth_conformance.reading.values import Reading, only_reading

COMPRESSED = 128
UNCOMPRESSED = 256
_SELECTOR_BYTES = 4
_COUNT_BYTES = 4
_BLS12_LENGTHS = {192: 48, 384: 96, 244: 48, 484: 96}
"""Alone and with gnark's empty list of commitments, each with the size of a point of G1."""
_PLONK_LENGTHS = (768, 864)
"""24 words, and the 27 of gnark with one commitment, which SP1 uses."""
_SP1_PREFIX = _SELECTOR_BYTES + 3 * WORD
"""SP1 may put three words of its own between the selector and the proof."""


def proof_from_bytes(data: bytes) -> Reading[WrittenProof]:
    """Raises `ValueError` or `Unsupported`."""
    if len(data) == UNCOMPRESSED:
        return best_of(_uncompressed_layouts(data))
    if len(data) == COMPRESSED:
        return best_of(_compressed_layouts(data))
    if call := call_from_abi(data):
        return Reading(call.proof, "ABI-encoded Solidity calldata")
    if reading := _from_gnark(data):
        return reading
    _check_relatives(data)
    return _of_wrong_length(data)


def best_of(layouts: list[Reading[WrittenProof]]) -> Reading[WrittenProof]:
    """The layout that puts most points on the curve. Of layouts that are equally wrong, the first."""
    best = max(layouts, key=lambda layout: layout.value.points_on_curve)
    whole = [layout for layout in layouts if layout.value.points_on_curve == 3]
    return only_reading(whole) if whole else best


def in_either_order(real_first: WrittenProof, form: str) -> list[Reading[WrittenProof]]:
    return [
        Reading(real_first, f"{form}, {REAL_FIRST}"),
        Reading(real_first.with_b_swapped(), f"{form}, {IMAGINARY_FIRST}"),
    ]


def _split(data: bytes, read_point: Callable[[bytes], WrittenPoint]) -> WrittenProof:
    """B is twice as long as A and C."""
    size = len(data) // 4
    A = read_point(data[:size])
    B = read_point(data[size : 3 * size])
    C = read_point(data[3 * size :])
    return WrittenProof(A, B, C)


def _uncompressed_layouts(data: bytes) -> list[Reading[WrittenProof]]:
    real_first = _split(data, points.from_evm).with_b_swapped()
    arkworks = Reading(_split(data, points.from_arkworks), "arkworks' 256 uncompressed bytes")
    return [*in_either_order(real_first, "256 bytes"), arkworks]


def _compressed_layouts(data: bytes) -> list[Reading[WrittenProof]]:
    """Half of all numbers are the x of a point of G1, so only B shows that the bytes are gnark's."""
    arkworks = Reading(_split(data, points.from_arkworks_compressed), "arkworks' 128 compressed bytes")
    gnark = Reading(_split(data, points.from_gnark_compressed), "gnark's 128 compressed bytes")
    if not gnark.value.B.is_on_curve:
        return [arkworks]
    return [arkworks, gnark] if arkworks.value.B.is_on_curve else [gnark]


def _from_gnark(data: bytes) -> Reading[WrittenProof] | None:
    """The three points, a count, so many commitments, and one more point, which proves knowledge of them."""
    layouts = {
        "gnark's raw bytes": (UNCOMPRESSED, points.from_evm),
        "gnark's compressed bytes": (COMPRESSED, points.from_gnark_compressed),
    }
    for form, (length, read_point) in layouts.items():
        commitments = int.from_bytes(data[length : length + _COUNT_BYTES], "big")
        g1_size = length // 4
        if len(data) != length + _COUNT_BYTES + (commitments + 1) * g1_size:
            continue
        proof = _split(data[:length], read_point)
        if commitments:
            evidence = f"the proof has {commitments} of them"
            raise RelativeFound(relatives.COMMITMENTS, evidence, is_certain=proof.B.is_on_curve)
        return Reading(proof, form)
    return None


def _check_relatives(data: bytes) -> None:
    relatives.check_serialised_receipt(data)
    length = f"{len(data)} bytes"
    for start in (0, _SELECTOR_BYTES, _SP1_PREFIX):
        if _opens_with_g1_points(data[start:]):
            relative = relatives.SP1 if start else relatives.PACKED_PLONK
            raise RelativeFound(relative, f"{length} that open with points of G1 alone, as PLONK's do")
    for start, relative in {
        _SELECTOR_BYTES: relatives.SEAL,
        _SP1_PREFIX: relatives.SP1,
    }.items():
        if len(data) == start + UNCOMPRESSED and from_eight(points.words(data[start:])).B.is_on_curve:
            raise RelativeFound(relative, f"{length} that open with the selector {data[:4].hex()}")
    if len(data) in _BLS12_LENGTHS and not _opening_of(data):
        size = _BLS12_LENGTHS[len(data)]
        has_both_g1 = all(relatives.opens_with_bls12_381(data[start:], size) for start in (0, 3 * size))
        evidence = f"{length}, the length of a proof over a BLS12 curve"
        raise RelativeFound(relatives.over("BLS12-381"), evidence, is_certain=has_both_g1)


def _opens_with_g1_points(data: bytes) -> bool:
    if len(data) not in _PLONK_LENGTHS:
        return False
    return all(points.from_evm(data[start : start + 64]).is_on_curve for start in (0, 64, 128))


def _of_wrong_length(data: bytes) -> Reading[WrittenProof]:
    """Bytes that open as a proof does are a false proof. Other bytes are no proof at all."""
    proof = _opening_of(data)
    if proof is None:
        raise ValueError(f"a proof has 128 or 256 bytes, not {len(data):,}")
    if is_key(data):
        raise ValueError("holds a verifying key, and no proof")
    return Reading(replace(proof, wrong_length=len(data)), f"{len(data)} bytes")


def _opening_of(data: bytes) -> WrittenProof | None:
    opening = data[:UNCOMPRESSED].ljust(UNCOMPRESSED, b"\0")
    uncompressed = best_of(_uncompressed_layouts(opening)).value
    if uncompressed.points_on_curve:
        return uncompressed
    compressed = best_of(_compressed_layouts(opening[:COMPRESSED])).value
    return compressed if compressed.B.is_on_curve else None
