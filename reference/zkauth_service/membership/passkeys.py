"""Checking WebAuthn credentials and assertions. The `webauthn` library does the work."""

import json
import re
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

from webauthn import base64url_to_bytes, verify_authentication_response, verify_registration_response
from webauthn.helpers import encode_cbor, parse_cbor
from webauthn.helpers.cose import COSEAlgorithmIdentifier

from zkauth.conventions import implements
from zkauth.primitives.binding import Binding
from zkauth_service import strict_json
from zkauth_service.membership import cose

MAX_ID_BYTES = 1023
"""WebAuthn's own limit on a credential's id."""
MAX_MEMBER_LENGTH = 32_768
"""In characters of base64url, for each member that is parsed. An attestation with its certificates fits."""

_FLAGS, _HEADER_BYTES, _AAGUID_BYTES = 32, 37, 16
"""The place of the flags in authenticator data, and the sizes of its first parts."""
_BACKUP_ELIGIBLE, _HAS_CREDENTIAL = 0x08, 0x40


class NotVerified(Exception):
    """A credential or an assertion is refused."""


@dataclass(frozen=True)
class Passkey:
    """A credential. `id` is the SHA-256 of the id that its authenticator gave it."""

    id: bytes
    public_key: bytes
    counter: int
    presented_key: bytes = b""
    """The COSE key as a new credential had it, perhaps in another order or with more labels."""
    syncable: bool = False
    """Whether a new credential says that it may be copied to other devices."""

    def encode(self) -> bytes:
        """How a change names the authenticator of a new device. Client and server each compute it."""
        return self.id + self.counter.to_bytes(4, "big") + (self.presented_key or self.public_key)

    def record(self) -> bytes:
        """What the server keeps of a new credential: 113 bytes."""
        return self.id + self.counter.to_bytes(4, "big") + self.public_key


def challenge_of(binding: Binding) -> bytes:
    return sha256(binding.encode()).digest()


def id_of(response: dict[str, Any]) -> bytes:
    try:
        return sha256(base64url_to_bytes(response["rawId"])).digest()
    except (LookupError, TypeError, ValueError):
        raise NotVerified from None


@implements("http.webauthn", "http.passkey-key")
def check_credential(
    credential: dict[str, Any], realm: str, challenge: bytes, *, verified_user: bool = True
) -> Passkey:
    """The passkey that a new credential holds, with its key in canonical form."""
    try:
        data = _authenticator_data(credential)
        public_key = _attested_key(data)
        made = verify_registration_response(
            credential=credential,
            expected_challenge=challenge,
            expected_rp_id=realm,
            expected_origin=_origin(credential, realm),
            require_user_verification=verified_user,
            supported_pub_key_algs=[COSEAlgorithmIdentifier.ECDSA_SHA_256],
        )
    except Exception as error:  # The library lets its parsers' own errors through.
        raise NotVerified from error
    if sha256(made.credential_id).digest() != id_of(credential):
        raise NotVerified
    return Passkey(
        id=id_of(credential),
        public_key=public_key,
        counter=made.sign_count,
        presented_key=made.credential_public_key,
        syncable=bool(data[_FLAGS] & _BACKUP_ELIGIBLE),  # The library refuses a backup that is not eligible.
    )


def check_assertion(
    assertion: dict[str, Any], passkey: Passkey, realm: str, challenge: bytes, *, verified_user: bool = True
) -> Passkey:
    """The passkey with its new counter."""
    try:
        _check_asserted_data(_member(assertion, "authenticatorData"))
        signed = verify_authentication_response(
            credential=assertion,
            expected_challenge=challenge,
            expected_rp_id=realm,
            expected_origin=_origin(assertion, realm),
            credential_public_key=passkey.public_key,
            credential_current_sign_count=passkey.counter,
            require_user_verification=verified_user,
        )
    except Exception as error:
        raise NotVerified from error
    return replace(passkey, counter=signed.new_sign_count)


def _member(response: dict[str, Any], name: str) -> bytes:
    text = response["response"][name]
    if len(text) > MAX_MEMBER_LENGTH:
        raise ValueError(f"{name} is too long")
    return base64url_to_bytes(text)


def _authenticator_data(credential: dict[str, Any]) -> bytes:
    attestation = _member(credential, "attestationObject")
    cose.refuse_tags(attestation)
    data = parse_cbor(attestation)["authData"]
    if not isinstance(data, bytes):
        raise ValueError("authData is no byte string")
    return data


def _attested_key(data: bytes) -> bytes:
    """The canonical key in a new credential's authenticator data, all of which is then safe for the library."""
    if not data[_FLAGS] & _HAS_CREDENTIAL:
        raise ValueError("there is no credential")
    attested = data[_HEADER_BYTES + _AAGUID_BYTES :]
    id_length = int.from_bytes(attested[:2], "big")
    if id_length > MAX_ID_BYTES:
        raise ValueError("the credential's id is too long")
    key_and_extensions = attested[2 + id_length :]
    cose.refuse_tags(key_and_extensions)
    labels = parse_cbor(key_and_extensions)
    # The library finds the extensions by encoding the key again, and must not land in the middle of an item.
    if not key_and_extensions.startswith(encode_cbor(labels)):
        raise ValueError("the key is not in its shortest encoding")
    return cose.canonical_key(labels)


def _check_asserted_data(data: bytes) -> None:
    """The library parses an assertion's authenticator data before it checks the signature."""
    if data[_FLAGS] & _HAS_CREDENTIAL:
        raise ValueError("an assertion holds a credential")
    cose.refuse_tags(data[_HEADER_BYTES:])


def _origin(response: dict[str, Any], realm: str) -> str:
    """The realm has no port, so any will do."""
    text = _member(response, "clientDataJSON").decode("utf-8-sig")
    strict_json.check_depth(text)
    data = json.loads(text)
    scheme = "https?" if realm == "localhost" else "https"
    if data.get("crossOrigin") or not re.fullmatch(rf"{scheme}://{re.escape(realm)}(:\d+)?", data["origin"]):
        raise NotVerified
    return str(data["origin"])
