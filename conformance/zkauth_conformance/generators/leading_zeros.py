"""Cases of the primitives whose output starts with a zero byte, which code that goes through integers drops."""

from collections.abc import Callable
from typing import Any

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1
from zkauth.primitives.ed25519 import G
from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.curve import some_point
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.ed25519 import some_scalar
from zkauth_conformance.generators.field import some_elements
from zkauth_conformance.operations import (
    curve,
    ed25519,
    merkle,
    mimc,
    pasta,
    poseidon,
    poseidon2,
    poseidon2_t4,
    randomness,
)
from zkauth_conformance.operations.curve import CURVES
from zkauth_conformance.registry import Operation
from zkauth_conformance.vectors.recipes import accepts
from zkauth_conformance.wire import Json

Draw = Callable[[Randomness], Json]
"""Draws the fields of an input."""


def _search(
    operation: Operation[Any, Any],
    field: str,
    draw: Draw,
    *requirements: str,
    prefix: str = "",
    at_end: bool = False,
) -> None:
    """Declare the first input drawn whose output has a zero at one end of `field`, or of its first item."""

    def has_zero(given: Any) -> bool:
        value = getattr(operation(given), field)
        encoded: bytes = value[0] if isinstance(value, list) else value
        return encoded[-1 if at_end else 0] == 0

    name = prefix + ("trailing-zero-byte" if at_end else "leading-zero")
    why = f"`{field}` {'ends' if at_end else 'starts'} with a zero byte, and keeps its width."
    declare = accepts(operation, *requirements, name=name, why=why)
    declare(lambda source: until(lambda: operation.input.parse(draw(source)), has_zero))


def _search_both_ends(operation: Operation[Any, Any], field: str, draw: Draw, *requirements: str) -> None:
    """A little-endian number has its leading zeros at the end."""
    _search(operation, field, draw, *requirements)
    _search(operation, field, draw, *requirements, at_end=True)


def _small_multiple(name: str) -> Draw:
    group, encode, _ = CURVES[name]

    def draw(source: Randomness) -> Json:
        scalar = group.scalars.encode(1 + int.from_bytes(source(4)))
        return {"curve": name, "scalars": [scalar], "points": [encode(group, group.generator)]}

    return draw


def _pallas_point(source: Randomness) -> Json:
    group, encode, _ = CURVES["pallas"]
    return {"curve": "pallas", "point": encode(group, some_point(source, group))}


def _compressed_point(source: Randomness) -> Json:
    return {"curve": G1.name, "point": bn254.compress(G1, some_point(source, G1))}


def _two_leaves(hash: str) -> Draw:
    return lambda source: {
        "hash": hash,
        "positions": [1],
        "leaves": [some_elements(source, 2) for _ in range(2)],
    }


def _plaintext(source: Randomness) -> Json:
    key, plaintext = some_elements(source, 2)
    return {"field": "bn254-scalar", "rounds": 3, "key": key, "plaintext": plaintext}


for _name in CURVES:
    _search(
        curve.multi_scalar,
        "point",
        _small_multiple(_name),
        "curve.multi-scalar",
        "curve.addition",
        prefix=f"{_name}/",
    )
for _hash in merkle.HASHES:
    _search(
        merkle.open_tree,
        "root",
        _two_leaves(_hash),
        "merkle.opening",
        "merkle.tree",
        "hashing.separation",
        prefix=f"{_hash}/",
    )

_search(curve.decompress, "point", _compressed_point, "bn254.compression")
_search(mimc.encrypt, "element", _plaintext, "mimc.rounds", "mimc.constants")
_search(
    poseidon.hash_elements,
    "element",
    lambda source: {"elements": some_elements(source, 2)},
    "poseidon.permutation",
    "poseidon.circom-hash",
)
_search(
    poseidon2.permute, "state", lambda source: {"state": some_elements(source, 3)}, "poseidon2.permutation"
)
_search(
    poseidon2.hash_elements,
    "element",
    lambda source: {"domain": 1, "elements": some_elements(source, 2)},
    "poseidon2.sponge",
)
_search(poseidon2.hash_bytes, "element", lambda source: {"domain": 1, "data": source(20)}, "poseidon2.bytes")
_search(
    poseidon2_t4.permute,
    "state",
    lambda source: {"state": some_elements(source, 4)},
    "poseidon2.permutation-t4",
)
_search(
    poseidon2_t4.noir_hash,
    "element",
    lambda source: {"elements": some_elements(source, 2)},
    "poseidon2.noir-hash",
)
_search(randomness.draw, "draws", lambda source: {"seed": source(32), "lengths": [32]}, "randomness.stream")

_search_both_ends(
    ed25519.decode, "x", lambda source: {"point": (some_scalar(source) * G).encode()}, "ed25519.on-curve"
)
_search_both_ends(pasta.decode, "y", _pallas_point, "pasta.encoding")
_search_both_ends(
    pasta.hash_to_curve,
    "point",
    lambda source: {"curve": "vesta", "domain": "zkauth", "message": source(8)},
    "pasta.hash-to-curve",
)
_search_both_ends(
    pasta.pallas_hash,
    "element",
    lambda source: {"domain": 0, "elements": some_elements(source, 2, FP)},
    "poseidon.pallas-hash",
)
