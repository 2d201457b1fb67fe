"""Honest proofs, and dishonest ones that each get past every check but one."""

from collections.abc import Callable
from hashlib import sha512

from zkauth.primitives.ed25519 import IDENTITY, G, L, Point, p
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.schnorr import challenge_scalar
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.ed25519 import SIGN, le32, off_curve, some_scalar, torsion
from zkauth_conformance.generators.misbound import with_bit_flipped
from zkauth_conformance.operations.schnorr import Claim, verify
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects

VALID = ("schnorr.equation", "schnorr.challenge-scalar")

Hash = Callable[[Point, Point, bytes], int]


def respond(
    x: int, r: int, m: bytes, *, X: Point | None = None, R: Point | None = None, c: Hash = challenge_scalar
) -> Claim:
    """The prover's algebra. A dishonest prover replaces X, R or the hash."""
    X, R = X or x * G, R or r * G
    return Claim(public_key=X.encode(), challenge=m, proof=R.encode() + le32((r + c(R, X, m) * x) % L))


def secrets(randomness: Randomness) -> tuple[int, int, bytes]:
    """The x, r and m of a proof."""
    return some_scalar(randomness), some_scalar(randomness), randomness(32)


def _scalar(data: bytes) -> int:
    return int.from_bytes(sha512(data).digest(), "little") % L


def _unchecked(R: Point, X: Point, m: bytes) -> int:
    return _scalar(R.encode() + X.encode() + m)


def _response(case: Claim) -> int:
    return int.from_bytes(case.proof[32:], "little")


def with_torsion_key(x: int, order: int, randomness: Randomness, m: bytes = b"") -> Claim:
    """For the key xG + T, where c is a multiple of T's order, so that T drops out of the equation."""
    X, m = x * G + torsion(order), m or randomness(32)
    r = until(lambda: some_scalar(randomness), lambda r: challenge_scalar(r * G, X, m) % order == 0)
    return respond(x, r, m, X=X)


@accepts(verify, *VALID)
def honest(randomness: Randomness) -> Claim:
    """A random key, challenge and nonce."""
    return respond(*secrets(randomness))


@accepts(verify, *VALID)
def short_response(randomness: Randomness) -> Claim:
    """The top byte of s is zero."""
    return until(lambda: respond(*secrets(randomness)), lambda case: case.proof[-1] == 0)


@accepts(verify, *VALID)
def key_starts_with_zero(randomness: Randomness) -> Claim:
    """The key's first byte is zero, which a detour through a big integer would drop."""
    x = until(lambda: some_scalar(randomness), lambda x: (x * G).encode()[0] == 0)
    return respond(x, some_scalar(randomness), randomness(32))


@accepts(verify, *VALID)
def challenge_starts_with_zeros(randomness: Randomness) -> Claim:
    """The challenge has zero bytes at both ends."""
    return respond(some_scalar(randomness), some_scalar(randomness), bytes(2) + randomness(28) + bytes(2))


@accepts(verify, *VALID)
def key_is_base_point(randomness: Randomness) -> Claim:
    """x = 1: weak, but of order L."""
    return respond(1, some_scalar(randomness), randomness(32))


@rejects("schnorr.equation", base=honest)
def other_challenge(case: Claim, randomness: Randomness) -> Claim:
    """A replay: the challenge differs in its last bit."""
    return case.but(challenge=case.challenge[:-1] + bytes([case.challenge[-1] ^ 1]))


@rejects("schnorr.equation", base=honest)
def wrong_secret(case: Claim, randomness: Randomness) -> Claim:
    """The prover follows the protocol with another secret."""
    x, r, m = secrets(randomness)
    return respond(x + 1, r, m, X=x * G)


@rejects("schnorr.equation", base=honest)
def commitment_with_torsion(case: Claim, randomness: Randomness) -> Claim:
    """R has a component of order 8. Only a verifier that multiplies by the cofactor accepts."""
    x, r, m = secrets(randomness)
    return respond(x, r, m, R=r * G + torsion(8))


@rejects("schnorr.equation", base=honest)
def commitment_of_small_order(case: Claim, randomness: Randomness) -> Claim:
    """R has order 2 and s = cx. Only a verifier that multiplies by the cofactor accepts."""
    x, _, m = secrets(randomness)
    return respond(x, 0, m, R=torsion(2))


@rejects("schnorr.equation", base=honest)
def commitment_negated(case: Claim, randomness: Randomness) -> Claim:
    """sG - cX is -R, which has the same y. A verifier that compares only y accepts."""
    x, r, m = secrets(randomness)
    return respond(x, r, m, R=(L - r) * G)


@rejects("schnorr.equation", base=honest)
def response_zero(case: Claim, randomness: Randomness) -> Claim:
    """s = 0 is canonical, and makes some libraries throw."""
    return case.but(proof=case.proof[:32] + bytes(32))


invalid_variant(honest, "all-zero-proof", "R has order 4 and s = 0.", "schnorr.equation", proof=bytes(64))


def _wrong_hash(name: str, why: str, c: Hash) -> None:
    declare = rejects("schnorr.equation", "schnorr.challenge-scalar", base=honest, name=name, why=why)
    declare(lambda _, randomness: respond(*secrets(randomness), c=c))


_wrong_hash("hash-omits-key", "c = H(R, m).", lambda R, X, m: _scalar(R.encode() + m))
_wrong_hash(
    "hash-omits-commitment", "c = H(X, m): anyone can forge.", lambda R, X, m: _scalar(X.encode() + m)
)
_wrong_hash("hash-omits-challenge", "c = H(R, X): replayable.", lambda R, X, m: _unchecked(R, X, b""))
_wrong_hash(
    "hash-of-hex-text", "m is hashed as hex text.", lambda R, X, m: _unchecked(R, X, m.hex().encode())
)


@rejects("schnorr.response-canonical", base=honest)
def response_plus_order(case: Claim, randomness: Randomness) -> Claim:
    """s + L satisfies the equation; a verifier that reduces s accepts a second encoding of the proof."""
    return case.but(proof=case.proof[:32] + le32(_response(case) + L))


@rejects("schnorr.response-canonical", base=honest)
def response_top_bit(case: Claim, randomness: Randomness) -> Claim:
    """Bit 255 of s is set by adding 8L."""
    return case.but(proof=case.proof[:32] + le32(_response(case) + 8 * L))


@rejects("schnorr.commitment-not-identity", base=honest)
def commitment_identity(case: Claim, randomness: Randomness) -> Claim:
    """r = 0. The equation holds, and s/c is the secret key."""
    x, _, m = secrets(randomness)
    return respond(x, 0, m, R=IDENTITY)


def _torsion_key(name: str, why: str, order: int, *, mixed: bool = False) -> None:
    declare = rejects("schnorr.key-prime-order", base=honest, name=name, why=why)
    declare(lambda _, randomness: with_torsion_key(some_scalar(randomness) * mixed, order, randomness))


_torsion_key("key-identity", "X is the identity, so sG = R proves nothing.", 1)
for _order in (2, 4, 8):
    _torsion_key(
        f"key-order-{_order}", f"X has order {_order}; the prover retries until cX vanishes.", _order
    )
_torsion_key(
    "key-mixed-order", "X has order 8L. A list of small-order points does not catch it.", 8, mixed=True
)


@rejects("schnorr.proof-length", base=honest)
def proof_long(case: Claim, randomness: Randomness) -> Claim:
    """A zero byte is appended, which leaves s as it was."""
    return case.but(proof=case.proof + b"\0")


@rejects("schnorr.proof-length", base=short_response)
def proof_short(case: Claim, randomness: Randomness) -> Claim:
    """The zero top byte of s is dropped, which leaves s as it was."""
    return case.but(proof=case.proof[:-1])


invalid_variant(honest, "proof-empty", "No proof at all.", "schnorr.proof-length", proof=b"")


def _challenge_of(length: int, name: str) -> None:
    why = f"A correct signature on a message of {length} bytes."
    declare = rejects("schnorr.challenge-length", base=honest, name=name, why=why)
    declare(lambda _, randomness: respond(*secrets(randomness)[:2], randomness(length), c=_unchecked))


_challenge_of(0, "challenge-empty")
_challenge_of(31, "challenge-short")
_challenge_of(33, "challenge-long")


@rejects("ed25519.length", base=honest)
def key_long(case: Claim, randomness: Randomness) -> Claim:
    """A zero byte is appended to the key."""
    return case.but(public_key=case.public_key + b"\0")


@rejects("ed25519.on-curve", base=honest)
def key_off_curve(case: Claim, randomness: Randomness) -> Claim:
    """The key is no point: a rejection, not a crash."""
    return case.but(public_key=off_curve(randomness))


@rejects("ed25519.on-curve", base=honest)
def commitment_off_curve(case: Claim, randomness: Randomness) -> Claim:
    """R is no point: a rejection, not a crash."""
    return case.but(proof=off_curve(randomness) + case.proof[32:])


@rejects("ed25519.y-canonical", base=honest)
def commitment_identity_in_disguise(case: Claim, randomness: Randomness) -> Claim:
    """R is the identity written with y = p + 1, which slips past a comparison of bytes."""
    x, _, m = secrets(randomness)
    R = le32(p + 1)
    return case.but(proof=R + le32(_scalar(R + case.public_key + m) * x % L))


@accepts(verify, *VALID)
def leading_zero(randomness: Randomness) -> Claim:
    """R, and so the proof, starts with a zero byte."""
    x, _, m = secrets(randomness)
    return respond(x, until(lambda: some_scalar(randomness), lambda r: (r * G).encode()[0] == 0), m)


@accepts(verify, *VALID)
def key_ends_with_zero(randomness: Randomness) -> Claim:
    """The key's last byte is zero, which a little-endian big integer would drop."""
    x = until(lambda: some_scalar(randomness), lambda x: (x * G).encode()[-1] == 0)
    return respond(x, some_scalar(randomness), randomness(32))


@rejects("ed25519.length", base=key_ends_with_zero)
def key_short(case: Claim, randomness: Randomness) -> Claim:
    """The zero last byte of the key is dropped, which leaves its y as it was."""
    return case.but(public_key=case.public_key[:-1])


def _other_challenge(name: str, byte: int) -> None:
    why = f"A replay: the challenge differs in one bit of its {name} byte."
    declare = rejects("schnorr.equation", base=honest, name=f"other-challenge-in-{name}-byte", why=why)
    declare(lambda case, _: case.but(challenge=with_bit_flipped(case.challenge, byte)))


_other_challenge("first", 0)
_other_challenge("middle", 16)


@rejects("schnorr.equation", base=honest)
def response_negated(case: Claim, randomness: Randomness) -> Claim:
    """sG is −(R + cX), whose encoding differs only in the last bit."""
    return case.but(proof=case.proof[:32] + le32(L - _response(case)))


@rejects("schnorr.equation", base=honest)
def commitment_with_same_x(case: Claim, randomness: Randomness) -> Claim:
    """R is rG with y negated. A verifier that compares only the x of R and of sG − cX accepts."""
    x, r, m = secrets(randomness)
    R = r * G
    return respond(x, r, m, R=Point(R.x, p - R.y))


@rejects("schnorr.equation", base=honest)
def commitment_with_torsion_of_order_2(case: Claim, randomness: Randomness) -> Claim:
    """R has a component of order 2. A verifier that doubles both sides accepts."""
    x, r, m = secrets(randomness)
    return respond(x, r, m, R=r * G + torsion(2))


@rejects("schnorr.response-canonical", base=honest)
def response_equals_order(case: Claim, randomness: Randomness) -> Claim:
    """s = L, the least value that is refused."""
    return case.but(proof=case.proof[:32] + le32(L))


@rejects("schnorr.response-canonical", base=honest)
def response_with_bit_255_set(case: Claim, randomness: Randomness) -> Claim:
    """A verifier that clears the top bit of s, as it does for a point, accepts."""
    return case.but(proof=case.proof[:32] + le32(_response(case) + SIGN))


_torsion_key("key-mixed-order-2", "X has order 2L.", 2, mixed=True)


def _identity_in_disguise(name: str, requirement: str, how: str, spelling: bytes) -> None:
    @rejects(
        requirement,
        base=honest,
        name=f"key-identity-{name}",
        why=f"X is the identity written with {how}, and sG = R.",
    )
    def as_key(case: Claim, randomness: Randomness) -> Claim:
        r = some_scalar(randomness)
        return case.but(public_key=spelling, proof=(r * G).encode() + le32(r))


_identity_in_disguise("plus-p", "ed25519.y-canonical", "y = p + 1", le32(p + 1))
_identity_in_disguise("signed", "ed25519.sign-canonical", "x = −0", le32(SIGN + 1))


@rejects("ed25519.sign-canonical", base=honest)
def commitment_identity_signed(case: Claim, randomness: Randomness) -> Claim:
    """R is the identity written with x = −0, and those bytes are hashed."""
    x, _, m = secrets(randomness)
    R = le32(SIGN + 1)
    return case.but(proof=R + le32(_scalar(R + case.public_key + m) * x % L))


@rejects("ed25519.y-canonical", base=honest)
def commitment_identity_in_disguise_reduced(case: Claim, randomness: Randomness) -> Claim:
    """R is the identity written with y = p + 1, for a verifier that encodes R again before it hashes."""
    x, _, m = secrets(randomness)
    return case.but(proof=le32(p + 1) + respond(x, 0, m, R=IDENTITY).proof[32:])
