"""A proof and its one encoding."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth.conventions import implements, require
from zkauth.primitives.field import Field
from zkauth.primitives.hashing import DIGEST_BYTES
from zkauth.primitives.merkle import Opening
from zkauth.proofs.stark.deep import Evaluations
from zkauth.proofs.stark.parameters import Parameters
from zkauth.proofs.stark.transcript import NONCE_BYTES


@dataclass(frozen=True)
class Proof:
    trace_root: bytes
    quotient_root: bytes
    evaluations: Evaluations
    fri_roots: Sequence[bytes]
    final: int
    nonce: int
    trace_opening: Opening
    quotient_opening: Opening
    fri_openings: Sequence[Opening]


@implements("stark.encoding")
def encode(field: Field, proof: Proof) -> bytes:
    parts = [proof.trace_root, proof.quotient_root, field.encode(*proof.evaluations.values)]
    parts += [*proof.fri_roots, field.encode(proof.final), proof.nonce.to_bytes(NONCE_BYTES, "big")]
    for opening in (proof.trace_opening, proof.quotient_opening, *proof.fri_openings):
        parts += [len(opening.leaves).to_bytes(2, "big"), *(field.encode(*leaf) for leaf in opening.leaves)]
        parts += [len(opening.siblings).to_bytes(2, "big"), *opening.siblings]
    return b"".join(parts)


def size_limit(parameters: Parameters) -> int:
    w, s, r, q = parameters.air.columns, parameters.segments, parameters.folds, parameters.queries
    depth = parameters.domain_size.bit_length() - 1
    elements = 2 * w + s + 1 + q * (w + 2 + s + 1 + 2 * r)
    digests = 2 + r + q * (2 * depth + sum(range(depth - r, depth)))
    return elements * parameters.field.width + digests * DIGEST_BYTES + NONCE_BYTES + 4 * (2 + r)


def decode(parameters: Parameters, encoded: bytes) -> Proof:
    """Read the fields of a proof. Whether its openings have the right counts is for the verifier."""
    limit = size_limit(parameters)
    require(len(encoded) <= limit, "stark.proof-size", found=len(encoded), allowed=f"at most {limit} bytes")
    w, s, r = parameters.air.columns, parameters.segments, parameters.folds
    reader = _Reader(parameters, encoded)
    proof = Proof(
        trace_root=reader.digests(1)[0],
        quotient_root=reader.digests(1)[0],
        evaluations=Evaluations(reader.elements(w), reader.elements(w), reader.elements(s)),
        fri_roots=reader.digests(r),
        final=reader.elements(1)[0],
        nonce=reader.number(NONCE_BYTES),
        trace_opening=reader.opening(w + 2),
        quotient_opening=reader.opening(s + 1),
        fri_openings=[reader.opening(2) for _ in range(r)],
    )
    require(
        len(encoded) <= reader.position,
        "stark.proof-end",
        found=f"{len(encoded)} bytes",
        allowed=f"{reader.position} bytes",
    )
    return proof


class _Reader:
    def __init__(self, parameters: Parameters, data: bytes) -> None:
        self.field, self.hash, self.data, self.position = parameters.field, parameters.hash, data, 0

    def take(self, length: int) -> bytes:
        self.position += length
        require(
            self.position <= len(self.data),
            "stark.proof-complete",
            found=f"{len(self.data)} bytes",
            allowed=f"at least {self.position} bytes",
        )
        return self.data[self.position - length : self.position]

    def number(self, length: int) -> int:
        return int.from_bytes(self.take(length), "big")

    def elements(self, count: int) -> list[int]:
        return self.field.decode_all(self.take(count * self.field.width))

    def digests(self, count: int) -> list[bytes]:
        data = self.take(count * DIGEST_BYTES)
        return [self.hash.decode(data[i : i + DIGEST_BYTES]) for i in range(0, len(data), DIGEST_BYTES)]

    def opening(self, width: int) -> Opening:
        values = self.elements(self.number(2) * width)
        return Opening(
            [values[i : i + width] for i in range(0, len(values), width)], self.digests(self.number(2))
        )
