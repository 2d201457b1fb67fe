"""The client of the `stark` profile."""

from dataclasses import replace
from secrets import token_bytes
from typing import Any, Literal
from urllib.parse import quote

from zkauth.conventions import Observer, unobserved
from zkauth.primitives.argon2id import FLOOR, Costs
from zkauth.primitives.text import prepare_username
from zkauth.profiles import stark
from zkauth.profiles.stark import SHA256, Claim, Secret, Settings
from zkauth_service.clients.base import PasswordClient
from zkauth_service.http.client import Connection, Listener
from zkauth_service.http.messages import Body
from zkauth_service.http.stark import ClaimBody, Nonce, Salt, SettingsBody


class _Confirmed(Body):
    success: Literal[True]


class StarkClient(PasswordClient):
    """`url` is the server's root, or the profile's base. `costs` are those of a new password.

    `kdf="bcrypt"` is for pattern 0 and `shared_pepper` for pattern 1. `observe` sees secret steps.
    """

    _profile = "stark"
    _prefix = "/api"

    def __init__(
        self,
        url: str,
        *,
        suite: str = SHA256,
        pattern: int = 2,
        costs: Costs = FLOOR,
        kdf: str = "argon2id",
        shared_pepper: bytes = b"",
        listener: Listener | None = None,
        observe: Observer = unobserved,
    ) -> None:
        Claim(suite, pattern, b"")
        self._mode: dict[str, Any] = {"suite": suite, "pattern": pattern}
        self._connection = Connection(url, "stark", self._mode, listener)
        self._options: dict[str, Any] = {"kdf": kdf, "shared_pepper": shared_pepper, "observe": observe}
        self._realm, self._costs, self._observe = self._connection.realm, costs, observe

    def register(self, username: str, password: str) -> None:
        """Create an account."""
        name = prepare_username(username)
        secret = self._derive(name, password, self._fresh(self._settings(name)))
        nonce = self._nonce()
        proof = stark.prove_registration(secret, self._realm, name, nonce, token_bytes, observe=self._observe)
        self._send("/api/p2/register", name, nonce, proof, secret, settings=SettingsBody.of(secret.settings))

    def login(self, username: str, password: str) -> None:
        """Start a session. In another pattern than 2 the server only confirms the password."""
        name = prepare_username(username)
        secret = self._derive(name, password, self._settings(name))
        nonce = self._nonce()
        proof = stark.prove_login(secret, self._realm, name, nonce, token_bytes, observe=self._observe)
        self._send(
            "/api/p2/login" if secret.claim.pattern == 2 else "/api/verify", name, nonce, proof, secret
        )

    def change_password(self, username: str, password: str, new_password: str) -> None:
        """Replace the password."""
        name = prepare_username(username)
        secret = self._derive(name, password, self._settings(name))
        new, nonce = self._derive(name, new_password, self._fresh(secret.settings)), self._nonce()
        proof = stark.prove_change(secret, new, self._realm, name, nonce, token_bytes, observe=self._observe)
        installed = {"new_settings": SettingsBody.of(new.settings), "new_claim": ClaimBody(**vars(new.claim))}
        self._send("/api/p2/change", name, nonce, proof, secret, **installed)

    def _settings(self, name: str) -> Settings:
        path = f"?name={name}" if name in (".", "..") else quote(name, safe="")
        return self._connection.call(Salt, f"/api/p2/salt/{path}", expect={"success": True}).settings()

    def _fresh(self, settings: Settings) -> Settings:
        return replace(settings, salt=token_bytes(16), costs=self._costs)

    def _derive(self, name: str, password: str, settings: Settings) -> Secret:
        return stark.derive_secret(self._realm, name, password, settings, **self._mode, **self._options)

    def _nonce(self) -> bytes:
        return self._connection.call(Nonce, "/api/nonce").nonce

    def _send(self, path: str, name: str, nonce: bytes, proof: bytes, secret: Secret, **more: Body) -> None:
        parts = {
            key: part.model_dump() for key, part in {"claim": ClaimBody(**vars(secret.claim)), **more}.items()
        }
        self._connection.call(
            _Confirmed, path, {"username": name, "nonce": nonce.hex(), "proof": proof.hex(), **parts}
        )
