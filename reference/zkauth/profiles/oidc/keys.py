"""The salt, the seed phrase's key and the recovery key."""

import hmac
from hashlib import sha256, sha512

from mnemonic import Mnemonic

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.argon2id import FLOOR, stretch
from zkauth.primitives.ed25519 import L
from zkauth.primitives.encoding import frame
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.text import prepare_password, utf8
from zkauth.profiles.oidc.login import canonical_issuer
from zkauth.proofs.schnorr import KeyPair


@implements("oidc.salt")
def derive_salt(
    issuer: str, audience: str, subject: str, password: str, *, observe: Observer = unobserved
) -> bytes:
    """The salt of a zkID, as an encoded field element."""
    account = frame("zkauth/oidc/salt", utf8(canonical_issuer(issuer)), utf8(audience), utf8(subject))
    argon2_salt = sha256(account).digest()
    observe("argon2_salt", argon2_salt)
    return bytes(16) + stretch(password, argon2_salt, FLOOR, 16)


def joined_salt(password: str) -> bytes:
    """Insecure: the salt that Acki Nacki's client makes, for wallets that have one."""
    require(password != "", "oidc.joined-salt", "not-empty", found="no password", allowed="a password")
    digits = "".join(str(ord(character)) for character in password).lstrip("0")
    salt = int("0" + digits[:78])  # r has 77 digits, so 78 are enough to tell.
    require(salt < F.p, "oidc.joined-salt", "range", found="a number of r or more", allowed="less than r")
    return F.encode(salt % F.p)


def signing_key(private_key: bytes) -> KeyPair:
    """The key pair that RFC 8032 makes from a private key of 32 bytes."""
    scalar = int.from_bytes(sha512(private_key).digest()[:32], "little")
    clamped = 2**254 + scalar % 2**254 - scalar % 8
    return KeyPair.from_scalar(clamped % L)


@implements("oidc.seed-phrase-key")
def seed_phrase_key(phrase: str, *, observe: Observer = unobserved) -> KeyPair:
    """The key that can replace a wallet's identity."""
    require(phrase.isascii(), "oidc.seed-phrase", "ascii", found="another character", allowed="ASCII")
    require(
        Mnemonic("english").check(phrase),
        "oidc.seed-phrase",
        "bip-39",
        found="an unknown word, a wrong number of words or a wrong checksum",
        allowed="an English mnemonic of BIP-39",
    )
    seed = Mnemonic.to_seed(phrase)
    observe("seed", seed)
    private_key = hmac.digest(b"ed25519 seed", seed, "sha512")[:32]
    observe("private_key", private_key)
    return signing_key(private_key)


@implements("oidc.recovery-key")
def recovery_key(password: str, salt: bytes, *, observe: Observer = unobserved) -> KeyPair:
    """The key that can accept a new seed phrase. `salt` is the wallet's recovery salt."""
    _check_strength(prepare_password(password))
    argon2_salt = sha256(frame("zkauth/oidc/recovery", salt)).digest()
    observe("argon2_salt", argon2_salt)
    private_key = stretch(password, argon2_salt, FLOOR, 32)
    observe("private_key", private_key)
    return signing_key(private_key)


def _check_strength(prepared: str) -> None:
    digits = sum(character.isdecimal() for character in prepared)
    letters = sum(character.isalpha() for character in prepared)
    symbols = len(prepared) - digits - letters
    require(
        len(prepared) >= 16,
        "oidc.recovery-strength",
        "length",
        found="fewer",
        allowed="16 characters or more",
    )
    require(
        len(set(prepared)) >= 8,
        "oidc.recovery-strength",
        "variety",
        found="fewer",
        allowed="8 different characters or more",
    )
    require(digits >= 1, "oidc.recovery-strength", "digit", found="no digit", allowed="one or more")
    require(
        symbols >= 1,
        "oidc.recovery-strength",
        "symbol",
        found="only letters and digits",
        allowed="another character too",
    )
