"""The usual mistakes in a proof, each with the proof that results from undoing it."""

from collections.abc import Sequence
from dataclasses import replace

from zkauth_conformance.examination.claims import Cause
from zkauth_conformance.formats.groth16.points import WrittenPoint, words
from zkauth_conformance.formats.groth16.written import WrittenProof

B_SWAPPED = Cause(
    "b-swapped",
    "the two parts of each of B's coordinates are swapped: snarkjs and gnark's JSON put the real part first,"
    " and Solidity calldata the imaginary part; swap them back",
)
B_REVERSED = Cause("b-reversed", "B's x and y are exchanged; put x first")
A_NEGATED = Cause(
    "a-negated",
    "A is negated (or B, which comes to the same), as some verifiers on chains take it; replace its y by p - y",
)
C_NEGATED = Cause("c-negated", "C is negated; replace its y by p - y")
A_AND_C_EXCHANGED = Cause("a-c-exchanged", "A and C are exchanged; the order is A, B, C")
NOT_REDUCED = Cause("coordinate-not-reduced", "a coordinate of the proof is not reduced; take it modulo p")
BYTE_ORDER = Cause(
    "proof-byte-order", "the proof's coordinates are in the other byte order; reverse the 32 bytes of each"
)
SURPLUS = Cause(
    "proof-surplus", "other data, such as the public inputs, follow the proof; keep only the proof itself"
)

Mended = tuple[list[Cause], WrittenProof]


def mended_proofs(written: WrittenProof) -> list[tuple[Cause, WrittenProof]]:
    """For the caller to try, fewest mistakes first. A cause holds only if its proof verifies."""
    return [(_joined(causes), proof) for causes, proof in proof_variants(written) if causes]


def proof_variants(written: WrittenProof) -> list[Mended]:
    """At most five proofs whose points are on the curve, each with the mistakes undone in it."""
    needed, proof = _onto_the_curve(written)
    if proof.points_on_curve < 3:
        return []
    exchanged = replace(proof, A=proof.C, C=proof.A)
    return [
        (needed, proof),
        ([*needed, A_NEGATED], replace(proof, A=proof.A.negated())),
        ([*needed, A_AND_C_EXCHANGED], exchanged),
        ([*needed, C_NEGATED], replace(proof, C=proof.C.negated())),
        ([*needed, A_AND_C_EXCHANGED, A_NEGATED], replace(exchanged, A=exchanged.A.negated())),
    ]


def _onto_the_curve(proof: WrittenProof) -> Mended:
    """Undo the mistakes that the curve's equation shows, which costs no pairing."""
    causes = []
    if proof.wrong_length is not None:
        causes.append(SURPLUS)
        proof = replace(proof, wrong_length=None)
    if proof.points_on_curve == 0:
        causes.append(BYTE_ORDER)
        proof = WrittenProof(_bytes_reversed(proof.A), _bytes_reversed(proof.B), _bytes_reversed(proof.C))
    reduced = WrittenProof(proof.A.reduced(), proof.B.reduced(), proof.C.reduced())
    if reduced != proof:
        causes.append(NOT_REDUCED)
    x0, x1, y0, y1 = reduced.B.coordinates
    orders = {
        (x0, x1, y0, y1): [],
        (x1, x0, y1, y0): [B_SWAPPED],
        (y0, y1, x0, x1): [B_REVERSED],
        (y1, y0, x1, x0): [B_SWAPPED, B_REVERSED],
    }
    for coordinates, mistakes in orders.items():
        B = WrittenPoint(coordinates)
        if B.is_on_curve:
            return [*causes, *mistakes], replace(reduced, B=B)
    return causes, reduced


def _bytes_reversed(point: WrittenPoint) -> WrittenPoint:
    if max(point.coordinates) >= 2**256:
        return point
    return WrittenPoint(tuple(words(point.encode(), "little")))


def _joined(causes: Sequence[Cause]) -> Cause:
    return Cause("+".join(cause.id for cause in causes), "; and ".join(cause.text for cause in causes))
