"""The arguments of a Solidity verifier's `verifyProof`, as lists or encoded by the ABI."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from Crypto.Hash import keccak

from zkauth.primitives.bn254 import G1, G2
from zkauth_conformance.formats.groth16.points import WORD, WrittenPoint, number_from, point_from, words
from zkauth_conformance.formats.groth16.relatives import check_coordinates
from zkauth_conformance.formats.groth16.written import WrittenProof

_SELECTOR_BYTES = 4
_THREE_POINTS = "uint256[2],uint256[2][2],uint256[2]"


@dataclass(frozen=True)
class Call:
    proof: WrittenProof
    inputs: Any
    """A list, still to be read, or None."""


def from_eight(numbers: Sequence[int]) -> WrittenProof:
    """In the EVM's order."""
    check_coordinates(numbers[0:2])
    A = WrittenPoint(tuple(numbers[0:2]))
    B = WrittenPoint(tuple(numbers[2:6])).swapped()
    C = WrittenPoint(tuple(numbers[6:8]))
    return WrittenProof(A, B, C)


def call_from_lists(value: Any) -> Call | None:
    """[a, b, c] or [a, b, c, inputs] as snarkjs prints them, [[a, b, c], inputs], or [eight, inputs]."""
    if not isinstance(value, list) or not all(isinstance(item, list) for item in value):
        return None
    if len(value) == 2 and len(value[0]) == 8:
        return Call(from_eight([number_from(number) for number in value[0]]), value[1])
    if len(value) == 2 and len(value[0]) == 3:
        value = [*value[0], value[1]]
    if len(value) not in (3, 4) or not _is_nested(value[1]):
        return None
    A = point_from(G1, value[0], "A")
    B = point_from(G2, value[1], "B").swapped()
    C = point_from(G1, value[2], "C")
    return Call(WrittenProof(A, B, C), value[3] if len(value) == 4 else None)


def _is_nested(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, list) for item in value)


def call_from_abi(data: bytes) -> Call | None:
    """A call whose selector is that of a `verifyProof` or `verifyTx` with so many inputs."""
    selector = data[:_SELECTOR_BYTES]
    arguments = data[_SELECTOR_BYTES:]
    if len(arguments) % WORD or len(arguments) < 8 * WORD:
        return None
    numbers = words(arguments)
    rest = numbers[8:]
    if selector in _selectors(f"uint256[{len(rest)}]"):
        return Call(from_eight(numbers), rest)
    offset_and_length = [9 * WORD, len(rest) - 2]
    if rest[:2] == offset_and_length and selector in _selectors("uint256[]"):
        return Call(from_eight(numbers), rest[2:])
    return None


def _selectors(inputs: str) -> list[bytes]:
    signatures = [
        f"verifyProof({_THREE_POINTS},{inputs})",  # snarkjs
        f"verifyProof(uint256[8],{inputs})",  # gnark
        f"verifyTx(((uint256,uint256),(uint256[2],uint256[2]),(uint256,uint256)),{inputs})",  # ZoKrates
    ]
    return [keccak256(signature.encode())[:_SELECTOR_BYTES] for signature in signatures]


def keccak256(data: bytes) -> bytes:
    return keccak.new(data=data, digest_bits=256).digest()
