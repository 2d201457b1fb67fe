"""Operations of `spec/primitives/poseidon2.md`."""

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives import poseidon2
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth_conformance.operations.field import Element, decoded, encoded
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Hex, Model


class State(Model):
    state: list[Hex]
    """Three elements."""


@operation("poseidon2.permute", steps={"constants": "poseidon2.permutation"})
def permute(given: State, observe: Observer) -> State:
    """Apply the permutation. The step `constants` is all the round constants."""
    if len(given.state) != 3:
        raise ValueError("state: expected 3 elements")
    observe("constants", b"".join(F.encode(*part) for part in poseidon2.round_constants()))
    return State(state=encoded(F, poseidon2.permute(*decoded(F, given.state))))


class ElementsInDomain(Model):
    domain: int = Field(ge=0, lt=2**53)
    elements: list[Hex]


@operation("poseidon2.hash")
def hash_elements(given: ElementsInDomain, observe: Observer) -> Element:
    """Hash a list of elements."""
    return Element(element=F.encode(poseidon2.hash_elements(given.domain, decoded(F, given.elements))))


class BytesInDomain(Model):
    domain: int = Field(ge=0, lt=2**53)
    data: Hex


@operation("poseidon2.hash_bytes")
def hash_bytes(given: BytesInDomain, observe: Observer) -> Element:
    """Hash a byte string."""
    return Element(element=F.encode(poseidon2.hash_bytes(given.domain, given.data)))
