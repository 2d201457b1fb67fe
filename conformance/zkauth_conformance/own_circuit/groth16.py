"""Changes to a Groth16 proof. Nothing is hashed, so a change breaks only what it touches, and the equation."""

from collections.abc import Iterator, Sequence
from itertools import count

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import BASE, G1, G2, Fp2
from zkauth.primitives.curve import Curve, Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.groth16 import Proof
from zkauth_conformance.operations import groth16
from zkauth_conformance.own_circuit.changes import (
    Change,
    Part,
    Shows,
    count_changes,
    input_changes,
    length_changes,
    listed_inputs,
    within,
)
from zkauth_conformance.wire import Step

OPERATION = groth16.verify


def affordable(honest: groth16.Claim) -> int:
    """A verification costs one multiplication for each input."""
    return 4096 // len(honest.key.ic)


def changes(honest: groth16.Claim, steps: Sequence[Step]) -> Iterator[Change]:
    proof = Proof.decode(honest.proof)
    yield from _other_valid_proofs(proof)
    yield from input_changes(honest.inputs, F, listed_inputs, _input_named, other_value=Shows.CHECK)
    yield from count_changes("inputs", honest.inputs, listed_inputs, surplus=Shows.CHECK)
    start = 0
    for title, group, P in [("A", G1, proof.A), ("B", G2, proof.B), ("C", G1, proof.C)]:
        encoded = bn254.encode(group, P)
        replaced_by = within(honest.proof, start, len(encoded))
        part = Part(title.lower(), title, f"point {title}", encoded, replaced_by, other_value=Shows.CHECK)
        yield from _point_changes(part, group, P)
        start += len(encoded)
    yield from length_changes(honest.proof)


def _input_named(position: int) -> tuple[str, str]:
    """The spec counts from 1, because the first point of the key belongs to no input."""
    return f"input-{position + 1}", f"public input {position + 1}"


def _other_valid_proofs(proof: Proof) -> Iterator[Change]:
    """Anyone can make these from an honest proof, and the equation holds for them."""

    def change(how: str, description: str, other: Proof) -> Change:
        members = {"proof": other.encode().hex()}
        return Change("proof", how, description, members.copy, how, well_formed=True, shows=Shows.CHECK)

    negated = Proof(G1.negate(proof.A), G2.negate(proof.B), proof.C)
    yield change("a-and-b-negated", "Both A and B are negated.", negated)
    rescaled = Proof(G1.multiply(F.inverse(2), proof.A), G2.multiply(2, proof.B), proof.C)
    yield change("rescaled", "A is halved and B is doubled.", rescaled)


def _point_changes(part: Part, group: Curve, P: Point) -> Iterator[Change]:
    coordinates = bn254.coordinates(group, P)
    names = ["x", "y"] if group is G1 else ["x0", "x1", "y0", "y1"]
    for i, name in enumerate(names):
        aliased = list(coordinates)
        aliased[i] += BASE.p
        description = f"The modulus is added to {name} of {part.title}."
        yield part.respelled(f"{name}-plus-modulus", description, BASE.encode(*aliased))

    moved = [*coordinates[:-1], (coordinates[-1] + 1) % BASE.p]
    yield part.spoiled("off-curve", f"One is added to {names[-1]} of {part.title}.", BASE.encode(*moved))
    yield part.spoiled("infinity", f"{part.title} is the point at infinity.", bn254.encode(group, None))
    if group is G2:
        outside = bn254.encode(G2, G2.add(P, _point_of_another_order()))
        yield part.spoiled("outside-subgroup", f"A point of another order is added to {part.title}.", outside)
        x0, x1, y0, y1 = coordinates
        description = f"The halves of each coordinate of {part.title} change places."
        yield part.spoiled("halves-exchanged", description, BASE.encode(x1, x0, y1, y0))

    other = bn254.encode(group, group.add(P, group.generator))
    yield part.changed("changed", f"The generator is added to {part.title}.", other)
    yield part.changed("negated", f"{part.title} is negated.", bn254.encode(group, group.negate(P)))


def _point_of_another_order() -> Point:
    """r times the first point of the twist, which leaves only its component outside G2."""
    for real in count(1):
        x = Fp2(real, 0)
        square = (x**3 + G2.b) % BASE.p
        y = square.root()
        if not (y * y - square) % BASE.p:
            break
    return G2.multiply(F.p, (x, y))
