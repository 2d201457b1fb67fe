"""Seeded proofs."""

from zkauth.primitives.ed25519 import L
from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.ed25519 import le32, some_scalar
from zkauth_conformance.operations.schnorr import Witness, prove
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects, valid_variant

EXACT = ("schnorr.proof", "schnorr.nonce-seeded", "schnorr.challenge-scalar")


def some_witness(randomness: Randomness) -> Witness:
    secret_key = le32(some_scalar(randomness))
    return Witness(secret_key=secret_key, challenge=randomness(32), randomness=randomness(32))


@accepts(prove, *EXACT)
def seeded(randomness: Randomness) -> Witness:
    """A random key and challenge."""
    return some_witness(randomness)


@accepts(prove, *EXACT)
def short_response(randomness: Randomness) -> Witness:
    """The top byte of s is zero, and must be kept."""
    return until(lambda: some_witness(randomness), lambda witness: prove(witness).proof[-1] == 0)


smallest = valid_variant(
    seeded, "smallest-key", "x = 1, which clamping would change.", "schnorr.public-key", secret_key=le32(1)
)
valid_variant(seeded, "largest-key", "x = L - 1.", secret_key=le32(L - 1))
valid_variant(seeded, "zero-challenge", "A challenge of 32 zero bytes is no empty one.", challenge=bytes(32))

invalid_variant(seeded, "key-zero", "x = 0 has no key.", "schnorr.secret-range", secret_key=le32(0))
invalid_variant(seeded, "key-equals-order", "x = L.", "schnorr.secret-range", secret_key=le32(L))
invalid_variant(smallest, "key-short", "31 bytes.", "schnorr.secret-length", secret_key=le32(1)[:31])
invalid_variant(smallest, "key-long", "33 bytes.", "schnorr.secret-length", secret_key=le32(1) + b"\0")


@rejects("schnorr.secret-range", base=seeded)
def key_plus_order(case: Witness, randomness: Randomness) -> Witness:
    """x + L is refused, not reduced."""
    return case.but(secret_key=le32(some_scalar(randomness) + L))


@rejects("schnorr.challenge-length", base=seeded)
def challenge_as_hex_text(case: Witness, randomness: Randomness) -> Witness:
    """The 64 characters of the challenge's hex, in place of its 32 bytes."""
    return case.but(challenge=case.challenge.hex().encode())


@accepts(prove, *EXACT)
def leading_zero(randomness: Randomness) -> Witness:
    """R, and so the proof, starts with a zero byte."""
    return until(lambda: some_witness(randomness), lambda witness: prove(witness).proof[0] == 0)


@accepts(prove, *EXACT)
def short_commitment(randomness: Randomness) -> Witness:
    """The top byte of R is zero, and must be kept."""
    return until(lambda: some_witness(randomness), lambda witness: prove(witness).proof[31] == 0)


invalid_variant(
    seeded, "challenge-short", "31 bytes.", "schnorr.challenge-length", challenge=bytes(range(31))
)
invalid_variant(seeded, "challenge-long", "33 bytes.", "schnorr.challenge-length", challenge=bytes(range(33)))
