"""What a client needs of an authenticator, and one made of software, for tests and demos."""

import hmac
import json
from base64 import urlsafe_b64encode
from hashlib import sha256
from secrets import token_bytes
from typing import Any, Protocol

from Crypto.Hash import SHA256
from Crypto.PublicKey import ECC
from Crypto.Signature import DSS

from zkauth_service.membership import cose

__all__ = ["Authenticator", "SoftwareAuthenticator"]


class Authenticator(Protocol):
    """One WebAuthn credential."""

    def create(self, realm: str, challenge: bytes) -> dict[str, Any]:
        """The JSON of `navigator.credentials.create`."""

    def get(self, realm: str, challenge: bytes) -> dict[str, Any]:
        """The JSON of `navigator.credentials.get`."""

    def prf(self, value: bytes) -> bytes:
        """The 32 bytes of the PRF extension."""


class SoftwareAuthenticator:
    """It keeps its keys in memory, and verifies no user although it says so."""

    flags = 0b101
    """The user is present and verified."""

    def __init__(self) -> None:
        self._key, self._id, self._secret, self.counter = (
            ECC.generate(curve="p256"),
            token_bytes(16),
            token_bytes(32),
            0,
        )

    def name(self) -> bytes:
        """Its id in a change, while it has signed nothing."""
        x, y = (int(coordinate).to_bytes(32, "big") for coordinate in self._key.pointQ.xy)
        return sha256(self._id).digest() + bytes(4) + cose.encode_key(x, y)

    def create(self, realm: str, challenge: bytes) -> dict[str, Any]:
        key = self.name()[36:]
        data = self._data(realm, 0x40) + bytes(16) + len(self._id).to_bytes(2, "big") + self._id + key
        attestation = (
            b"\xa3\x63fmt\x64none\x67attStmt\xa0\x68authData\x58" + bytes([len(data)]) + data
        )  # CBOR.
        return self._json(
            clientDataJSON=_client_data("create", realm, challenge), attestationObject=attestation
        )

    def get(self, realm: str, challenge: bytes) -> dict[str, Any]:
        self.counter += 1
        data, client = self._data(realm), _client_data("get", realm, challenge)
        signature = DSS.new(self._key, "deterministic-rfc6979", "der").sign(
            SHA256.new(data + sha256(client).digest())
        )
        return self._json(clientDataJSON=client, authenticatorData=data, signature=signature)

    def prf(self, value: bytes) -> bytes:
        return hmac.digest(self._secret, value, "sha256")

    def _data(self, realm: str, flags: int = 0) -> bytes:
        return sha256(realm.encode()).digest() + bytes([self.flags | flags]) + self.counter.to_bytes(4, "big")

    def _json(self, **response: bytes) -> dict[str, Any]:
        members = {name: _text(value) for name, value in response.items()}
        return {"id": _text(self._id), "rawId": _text(self._id), "type": "public-key", "response": members}


def _client_data(action: str, realm: str, challenge: bytes) -> bytes:
    return json.dumps(
        {"type": f"webauthn.{action}", "challenge": _text(challenge), "origin": f"https://{realm}"}
    ).encode()


def _text(data: bytes) -> str:
    return urlsafe_b64encode(data).decode().rstrip("=")
