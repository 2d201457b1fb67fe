"""The client of the `schnorr` profile."""

from secrets import token_bytes
from typing import Literal

from zkauth.primitives.text import prepare_username
from zkauth.profiles import schnorr
from zkauth.profiles.schnorr import ARGON2ID, PBKDF2
from zkauth.profiles.schnorr.client import check_suite
from zkauth.proofs.schnorr import KeyPair
from zkauth_service.clients.base import PasswordClient
from zkauth_service.http.client import Connection, Listener, ServiceError
from zkauth_service.http.messages import Body
from zkauth_service.http.schnorr import Challenge, Granted


class _ZkpAuthLogin(Body):
    """ZKP Auth leaves the reply to a granted login to the application, so each member may be absent."""

    status: Literal["authenticated", "verified"] | None = None
    userId: str | None = None
    token: str | None = None


class SchnorrClient(PasswordClient):
    """`url` is the server's root, or the profile's base."""

    _profile = "schnorr"
    _prefix = "/auth"

    def __init__(self, url: str, *, suite: str = ARGON2ID, listener: Listener | None = None) -> None:
        check_suite(suite)
        self._suite, self._connection = suite, Connection(url, "schnorr", {"suite": suite}, listener)
        self._realm = self._connection.realm

    def register(self, username: str, password: str) -> None:
        """Create an account."""
        name, key = self._derive(username, password)
        body = {"userId": name, "publicKeyHex": key.public_key.hex()}
        if self._suite == ARGON2ID:
            nonce = self._challenge(name)
            proof = schnorr.prove_registration(key, self._realm, name, nonce, token_bytes)
            body |= {"suite": ARGON2ID, "challengeHex": nonce.hex(), "proofHex": proof.hex()}
        expect = {"status": "registered", "userId": name}
        granted = self._connection.call(Granted, "/auth/register", body, expect=expect)
        if (granted.suite or PBKDF2) != self._suite:
            raise ServiceError(f"the server took the key for one of {PBKDF2}; it does not know {ARGON2ID}")

    def login(self, username: str, password: str) -> None:
        """Start a session."""
        name, key = self._derive(username, password)
        nonce = self._challenge(name)
        proof = schnorr.prove_login(key, self._realm, name, nonce, token_bytes, suite=self._suite)
        body = {"userId": name, "challengeHex": nonce.hex(), "proofHex": proof.hex()}
        if self._suite == PBKDF2:
            self._check_zkp_auth_login(self._connection.call(_ZkpAuthLogin, "/auth/verify", body), name)
        else:
            self._connection.call(
                Granted, "/auth/verify", body, expect={"status": "authenticated", "userId": name}
            )

    def change_password(self, username: str, password: str, new_password: str) -> None:
        """Replace the password. The account is one of `schnorr-argon2id` from then on."""
        name, key = self._derive(username, password)
        new = schnorr.derive_key(self._realm, name, new_password).public_key
        nonce = self._challenge(name)
        proof = schnorr.prove_change(key, new, self._realm, name, nonce, token_bytes)
        body = {
            "userId": name,
            "publicKeyHex": new.hex(),
            "challengeHex": nonce.hex(),
            "proofHex": proof.hex(),
        }
        self._connection.call(Granted, "/auth/change", body, expect={"status": "changed", "userId": name})

    def _derive(self, username: str, password: str) -> tuple[str, KeyPair]:
        if self._suite == PBKDF2:
            return username, schnorr.derive_pbkdf2_key(username, password)
        return prepare_username(username), schnorr.derive_key(self._realm, username, password)

    def _challenge(self, name: str) -> bytes:
        expect = {"status": "challenge_issued"}
        return self._connection.call(
            Challenge, "/auth/challenge", {"userId": name}, expect=expect
        ).challengeHex

    def _check_zkp_auth_login(self, reply: _ZkpAuthLogin, name: str) -> None:
        """Without a status, only a session shows success: a token, or the name and a cookie."""
        if reply.userId not in (None, name):
            raise ServiceError("the reply to /auth/verify is for another name")
        is_named = reply.userId is not None
        is_stated = is_named and reply.status is not None
        has_cookie = is_named and bool(self._connection.http.cookies)
        if not (is_stated or has_cookie or reply.token):
            raise ServiceError("the reply to /auth/verify does not confirm the login")
