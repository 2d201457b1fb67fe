"""The proofs a client sends."""

from collections.abc import Collection
from hashlib import sha256

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.binding import Binding
from zkauth.primitives.encoding import frame
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.schnorr.keys import ARGON2ID, PBKDF2, SUITES
from zkauth.proofs.schnorr import KeyPair, prove


@implements("schnorr.bound-challenge")
def bound_challenge(binding: Binding, *, observe: Observer = unobserved) -> bytes:
    encoded = binding.encode()
    observe("binding", encoded)
    return sha256(frame("zkauth/schnorr/challenge", encoded)).digest()


@implements("schnorr.context")
def credential_context(public_key: bytes) -> bytes:
    return frame(ARGON2ID, public_key)


def prove_registration(
    key: KeyPair, realm: str, username: str, nonce: bytes, randomness: Randomness
) -> bytes:
    """The proof that goes with a new `schnorr-argon2id` public key. `username` is already prepared."""
    binding = Binding(realm, username, "register", nonce, credential_context(key.public_key))
    return prove(key.secret_key, bound_challenge(binding), randomness)


def check_suite(suite: str, offered: Collection[str] = SUITES) -> None:
    require(suite in SUITES, "schnorr.suite", "defined", found=f"'{suite}'", allowed=" or ".join(SUITES))
    require(suite in offered, "schnorr.suite", "offered", found=suite, allowed=f"one of {list(offered)}")


@implements("schnorr.login-challenge")
def login_challenge(suite: str, realm: str, username: str, nonce: bytes) -> bytes:
    check_suite(suite)
    return nonce if suite == PBKDF2 else bound_challenge(Binding(realm, username, "login", nonce))


def prove_login(
    key: KeyPair, realm: str, username: str, nonce: bytes, randomness: Randomness, *, suite: str = ARGON2ID
) -> bytes:
    """The answer to the server's `nonce` at a login."""
    return prove(key.secret_key, login_challenge(suite, realm, username, nonce), randomness)


def prove_change(
    key: KeyPair, new_public_key: bytes, realm: str, username: str, nonce: bytes, randomness: Randomness
) -> bytes:
    """A proof under the present `key` that is good for installing `new_public_key` and no other."""
    binding = Binding(realm, username, "change", nonce, credential_context(new_public_key))
    return prove(key.secret_key, bound_challenge(binding), randomness)
