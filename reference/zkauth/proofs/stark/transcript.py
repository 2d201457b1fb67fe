"""Fiat-Shamir challenges, grinding and the query indices."""

from hashlib import sha256
from itertools import count

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.encoding import frame
from zkauth.primitives.field import Field
from zkauth.primitives.hashing import DIGEST_BYTES, Hash
from zkauth.proofs.stark.air import Row
from zkauth.proofs.stark.parameters import Parameters

NONCE_BYTES = 8


class Transcript:
    def __init__(self, field: Field, hash: Hash, observe: Observer = unobserved) -> None:
        self.field, self.hash, self.observe = field, hash, observe
        self.state = bytes(DIGEST_BYTES)

    @implements("transcript.absorb")
    def absorb(self, label: str, message: bytes) -> None:
        self.state = self.hash.transcript(frame(self.state, label, message))
        self.observe(label, message)
        self.observe(f"{label}.state", self.state)

    @implements("transcript.challenge")
    def challenge(self, label: str, below: int | None = None, *, step: str = "") -> int:
        """`step` names the value for an observer, where one label is used several times."""
        A = self.hash.transcript(frame(self.state, label))
        self.state = self.hash.transcript(frame(A, label))
        value = int.from_bytes(A + self.state, "big") % (below or self.field.p)
        self.observe(step or label, self.field.encode(value))
        return value


@implements("stark.transcript-order")
def begin(transcript: Transcript, parameters: Parameters, binding: bytes, inputs: Row) -> None:
    air, field = parameters.air, parameters.field
    numbers = [field.generator, air.rows, air.columns, air.degree]
    numbers += [parameters.domain_size, parameters.degree_bound, parameters.queries, parameters.grinding_bits]
    encoded = b"".join(number.to_bytes(4, "big") for number in numbers)
    transcript.absorb("suite", parameters.name.encode())
    transcript.absorb("parameters", frame(parameters.hash.name, air.name, field.encode(field.p), encoded))
    transcript.absorb("binding", binding)
    transcript.absorb("inputs", field.encode(*inputs))


def work_digest(state: bytes, nonce: int) -> bytes:
    return sha256(state + nonce.to_bytes(NONCE_BYTES, "big")).digest()


def leading_zeros(digest: bytes) -> int:
    """How many zero bits a digest starts with."""
    return 8 * len(digest) - int.from_bytes(digest, "big").bit_length()


def has_work(state: bytes, nonce: int, bits: int) -> bool:
    return leading_zeros(work_digest(state, nonce)) >= bits


def grind(state: bytes, bits: int) -> int:
    """The least nonce that has the work."""
    # The digests that start with so many zero bits are those up to this one, and comparing is the faster.
    greatest = (2 ** (8 * DIGEST_BYTES - bits) - 1).to_bytes(DIGEST_BYTES, "big")
    return next(nonce for nonce in count() if work_digest(state, nonce) <= greatest)


def check_work(state: bytes, nonce: int, bits: int, observe: Observer = unobserved) -> None:
    digest = work_digest(state, nonce)
    observe("work_digest", digest)
    zeros = leading_zeros(digest)
    require(zeros >= bits, "stark.work", found=f"{zeros} zero bits", allowed=f"at least {bits}")


@implements("stark.indices")
def query_indices(transcript: Transcript, parameters: Parameters, nonce: int) -> list[int]:
    """The distinct indices, in increasing order."""
    transcript.absorb("work", nonce.to_bytes(NONCE_BYTES, "big"))
    drawn = {transcript.challenge(f"index[{j}]", parameters.domain_size) for j in range(parameters.queries)}
    return sorted(drawn)
