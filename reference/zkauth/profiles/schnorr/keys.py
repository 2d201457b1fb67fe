"""From a password to a key pair, in each suite."""

from hashlib import pbkdf2_hmac, sha256

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.argon2id import FLOOR, Costs, stretch
from zkauth.primitives.binding import check_realm
from zkauth.primitives.ed25519 import L
from zkauth.primitives.encoding import frame
from zkauth.primitives.text import (
    check_password_length,
    check_username_length,
    prepare_password,
    prepare_username,
    utf8,
)
from zkauth.proofs.schnorr import KeyPair

ARGON2ID = "schnorr-argon2id"
PBKDF2 = "schnorr-pbkdf2"
SUITES = (ARGON2ID, PBKDF2)
ITERATIONS = 600_000


@implements("schnorr.argon2id-salt", "schnorr.argon2id-key")
def derive_key(
    realm: str, username: str, password: str, costs: Costs = FLOOR, *, observe: Observer = unobserved
) -> KeyPair:
    """The key pair of the default suite, `schnorr-argon2id`."""
    check_realm(realm)
    username, password = prepare_username(username), prepare_password(password)
    observe("username", username.encode())
    observe("password", password.encode())
    salt = sha256(frame("zkauth/schnorr-argon2id/salt", realm, username)).digest()
    observe("salt", salt)
    stretched = stretch(password, salt, costs, 64)
    observe("stretched", stretched)
    return KeyPair.from_scalar(int.from_bytes(stretched, "little") % L)


@implements("schnorr.pbkdf2-text", "schnorr.pbkdf2-key")
def derive_pbkdf2_key(
    username: str, password: str, iterations: int = ITERATIONS, *, observe: Observer = unobserved
) -> KeyPair:
    """The key pair of `schnorr-pbkdf2`, as ZKP Auth derives it. It is the same on every site."""
    check_unprepared_username(username)
    check_password_length(password)
    require(1 <= iterations < 2**31, "schnorr.pbkdf2-iterations", found=iterations, allowed="1 to 2^31 − 1")
    for i in range(256):
        salt = utf8(username) + bytes([i])
        candidate = pbkdf2_hmac("sha512", b"zkp-auth-v1:" + utf8(password), salt, iterations, 32)
        observe(f"candidate[{i}]", candidate)
        x = int.from_bytes(candidate, "little")
        if 0 < x < L:
            break
    require(
        0 < x < L,
        "schnorr.pbkdf2-exhausted",
        found="256 candidates out of range",
        allowed="one from 1 to L − 1",
    )
    return KeyPair.from_scalar(x)


def check_unprepared_username(username: str) -> None:
    check_username_length(username)
    require(username != "", "schnorr.pbkdf2-username", found="an empty name", allowed="at least one byte")
