"""Nonces and zkIDs."""

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.oidc import nonce_of, zk_id_of
from zkauth_conformance.generators.drawing import until, word
from zkauth_conformance.generators.field import some_elements
from zkauth_conformance.operations.oidc.statement import Identity, NonceParts, nonce, zk_id
from zkauth_conformance.registry import I
from zkauth_conformance.vectors.recipes import Recipe, accepts, invalid_variant


@accepts(nonce, "oidc.nonce", name="ed25519")
def some_nonce(randomness: Randomness) -> NonceParts:
    """A bare key of 32 bytes, and a time."""
    return NonceParts(
        ephemeral_key=randomness(32),
        max_epoch=1_800_000_000,
        nonce_randomness=some_elements(randomness, 1)[0],
    )


@accepts(
    nonce, "oidc.nonce", name="leading-zero", features={"a nonce that starts with a zero byte": "oidc.nonce"}
)
def nonce_with_zero(randomness: Randomness) -> NonceParts:
    """The first of the 20 bytes is 0, and stays."""
    return until(
        lambda: some_nonce.draw(randomness),
        lambda c: nonce_of(c.ephemeral_key, c.max_epoch, c.nonce_randomness).startswith(
            tuple(f"A{c}" for c in "ABCDEFGHIJKLMNOP")
        ),
    )


def _variant(
    base: Recipe[I], name: str, why: str, feature: str, requirement: str, **changes: object
) -> Recipe[I]:
    """A valid case that is `base` with some fields replaced, which give it one feature."""
    declare = accepts(
        base.operation, *base.requirements, name=name, why=why, like=base, features={feature: requirement}
    )
    return declare(lambda randomness: base.draw(randomness).but(**changes))


_NONCE, _KEY = "oidc.nonce", "oidc.ephemeral-range"
_LARGEST = F.encode(F.p - 1)
_variant(
    some_nonce,
    "flagged-key",
    "Sui's flag and a longer key: hi has more than 128 bits.",
    "a key of over 32 bytes",
    _NONCE,
    ephemeral_key=b"\1\2" + b"\xff" * 32,
)
_variant(some_nonce, "longest-key", "47 bytes.", "a key of 47 bytes", _KEY, ephemeral_key=b"\xff" * 47)
_variant(some_nonce, "shortest-key", "One byte, so hi is 0.", "a key of one byte", _KEY, ephemeral_key=b"\7")
_variant(
    some_nonce, "late", "An expiry above 2^32.", "an expiry of over 32 bits", _NONCE, max_epoch=2**32 + 5
)
_variant(some_nonce, "epoch-0", "The least expiry.", "an expiry of 0", _KEY, max_epoch=0)
_variant(
    some_nonce,
    "largest-randomness",
    "r - 1.",
    "the element r - 1",
    "field.canonical",
    nonce_randomness=_LARGEST,
)
invalid_variant(some_nonce, "long-key", "hi would pass the modulus.", _KEY, ephemeral_key=b"\xff" * 48)
invalid_variant(some_nonce, "no-key", "The key is empty.", _KEY, ephemeral_key=b"")
invalid_variant(
    some_nonce, "randomness-r", "0 is spelled r.", "field.canonical", nonce_randomness=F.encode(F.p)
)


@accepts(nonce, _NONCE, features={"a nonce with - and _": _NONCE})
def url_alphabet(randomness: Randomness) -> NonceParts:
    """It has both characters in which base64url differs from base64."""
    return until(lambda: some_nonce.draw(randomness), lambda case: {"-", "_"} <= set(nonce(case).string))


@accepts(zk_id, "oidc.zk-id", name="random")
def some_identity(randomness: Randomness) -> Identity:
    """Some account."""
    return Identity(
        subject=word(randomness, 21), audience=word(randomness), salt=some_elements(randomness, 1)[0]
    )


@accepts(
    zk_id, "oidc.zk-id", name="leading-zero", features={"a zkID that starts with a zero byte": "oidc.zk-id"}
)
def identity_with_zero(randomness: Randomness) -> Identity:
    """The zkID starts with a zero byte, which some software drops."""
    return until(
        lambda: some_identity.draw(randomness), lambda c: zk_id_of(c.subject, c.audience, c.salt)[0] == 0
    )


_FITS = "oidc.text-fits"
_variant(
    some_identity,
    "longest",
    "115 and 145 bytes.",
    "the longest claims",
    _FITS,
    subject="s" * 115,
    audience="a" * 145,
)
_variant(
    some_identity,
    "not-ascii",
    "The claims are hashed in UTF-8.",
    "claims beyond ASCII",
    "oidc.zk-id",
    subject="zoë",
    audience="應用",
)
_variant(some_identity, "largest-salt", "r - 1.", "the element r - 1", "field.canonical", salt=_LARGEST)
invalid_variant(some_identity, "long-subject", "116 bytes.", _FITS, subject="s" * 116)
invalid_variant(some_identity, "long-audience", "146 bytes.", _FITS, audience="a" * 146)
invalid_variant(some_identity, "long-in-bytes", "116 bytes, in 58 characters.", _FITS, subject="é" * 58)
invalid_variant(some_identity, "trailing-nul", "It would hash as `alice` does.", _FITS, subject="alice\0")
invalid_variant(
    some_identity, "leading-nul", "The audience starts with a zero byte.", _FITS, audience="\0app"
)
invalid_variant(some_identity, "inner-nul", "A string of C would end there.", _FITS, subject="ali\0ce")
invalid_variant(some_identity, "salt-r", "0 is spelled r.", "field.canonical", salt=F.encode(F.p))
