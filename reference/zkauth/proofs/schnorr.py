"""Proof of knowledge of a discrete logarithm in the Ed25519 group."""

from dataclasses import dataclass, field
from hashlib import sha512

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives import ed25519
from zkauth.primitives.ed25519 import IDENTITY, G, L, Point
from zkauth.primitives.encoding import frame
from zkauth.primitives.randomness import Randomness

__all__ = ["KeyPair", "prove", "verify"]


@implements("schnorr.public-key")
@dataclass(frozen=True)
class KeyPair:
    """A secret scalar and its public point, 32 bytes each."""

    secret_key: bytes = field(repr=False)
    public_key: bytes

    @classmethod
    def from_scalar(cls, x: int) -> "KeyPair":
        return cls(_scalar(x), (x * G).encode())


def decode_secret_key(secret_key: bytes) -> int:
    require(len(secret_key) == 32, "schnorr.secret-length", found=len(secret_key), allowed=32)
    x = int.from_bytes(secret_key, "little")
    require(0 < x < L, "schnorr.secret-range", found="0, or a number of L or more", allowed="1 to L − 1")
    return x


def decode_public_key(public_key: bytes) -> Point:
    """A key that comes from a password lets its holder test guesses, so the facts do not quote it."""
    X = ed25519.decode(public_key)
    require(
        X != IDENTITY,
        "schnorr.key-prime-order",
        "not-identity",
        found="the identity",
        allowed="a point of order L",
    )
    require(
        L * X == IDENTITY,
        "schnorr.key-prime-order",
        "subgroup",
        found="a point with a component of order 2, 4 or 8",
        allowed="a point of order L",
    )
    return X


@implements("schnorr.challenge-scalar")
def challenge_scalar(R: Point, X: Point, m: bytes) -> int:
    require(len(m) == 32, "schnorr.challenge-length", found=len(m), allowed=32)
    return _hash_to_scalar(R.encode() + X.encode() + m)


@implements("schnorr.nonce-unique", "schnorr.nonce-challenge", "schnorr.nonce-secret")
@implements("schnorr.nonce-size", "schnorr.nonce-uniform", "schnorr.nonce-seeded")
def hedged_nonce(x: int, m: bytes, randomness: Randomness) -> int:
    return _hash_to_scalar(frame("zkauth/schnorr/nonce", _scalar(x), m, randomness(32)))


@implements("schnorr.proof", "schnorr.secret-hidden")
def prove(
    secret_key: bytes, challenge: bytes, randomness: Randomness, *, observe: Observer = unobserved
) -> bytes:
    """A 64-byte proof of knowledge of `secret_key`, bound to the 32-byte `challenge`."""
    x = decode_secret_key(secret_key)
    r = hedged_nonce(x, challenge, randomness)
    X, R = x * G, r * G
    c = challenge_scalar(R, X, challenge)
    s = (r + c * x) % L
    steps = {"X": X.encode(), "r": _scalar(r), "R": R.encode(), "c": _scalar(c), "s": _scalar(s)}
    for name, value in steps.items():
        observe(name, value)
    return R.encode() + _scalar(s)


def verify(public_key: bytes, challenge: bytes, proof: bytes, *, observe: Observer = unobserved) -> None:
    """Return if `proof` shows knowledge of the logarithm of `public_key`; raise `Rejected` otherwise."""
    X = decode_public_key(public_key)
    require(len(proof) == 64, "schnorr.proof-length", found=len(proof), allowed=64)
    R = ed25519.decode(proof[:32])
    require(R != IDENTITY, "schnorr.commitment-not-identity", found="the identity", allowed="any other point")
    s = int.from_bytes(proof[32:], "little")
    require(s < L, "schnorr.response-canonical", found=s, allowed="less than L")
    c = challenge_scalar(R, X, challenge)
    observe("c", _scalar(c))
    left = (s * G).encode()
    observe("sG", left)
    right = (R + c * X).encode()
    observe("R_plus_cX", right)
    require(left == right, "schnorr.equation", found="sG is another point", allowed="R + cX")


def _scalar(value: int) -> bytes:
    return value.to_bytes(32, "little")


def _hash_to_scalar(message: bytes) -> int:
    return int.from_bytes(sha512(message).digest(), "little") % L
