"""From bytes to elements."""

from hashlib import sha256
from typing import Literal

from Crypto.Hash import SHA256
from Crypto.Protocol.KDF import HKDF

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.binding import check_realm
from zkauth.primitives.encoding import frame
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.text import utf8

Label = Literal["document-hash", "user-id-hash", "msg-sender", "audience", "binding-secret"]
Mode = Literal["passkey", "opaque", "wallet", "wallet-bbs"]

MATERIAL_BYTES: dict[Mode, int] = {"passkey": 32, "opaque": 64, "wallet": 65, "wallet-bbs": 32}


@implements("attributes.hash-to-field")
def hash_to_field(label: Label, data: bytes) -> int:
    require(len(data) > 0, "attributes.hash-input", found="no bytes", allowed="at least one")
    return int.from_bytes(_hkdf(data, 64, bytes(32), f"zentity:zk:hash-to-field:{label}:v1"), "big") % F.p


def user_id_hash(username: str) -> int:
    return hash_to_field("user-id-hash", sha256(utf8(username)).digest())


def sender_hash(realm: str, username: str) -> int:
    check_realm(realm)
    return hash_to_field("msg-sender", frame(realm, utf8(username)))


def audience_hash(audience: str) -> int:
    return hash_to_field("audience", utf8(audience))


@implements("attributes.binding-secret")
def binding_secret(mode: Mode, material: bytes, username: str, *, observe: Observer = unobserved) -> int:
    """The user's lasting secret, from what they log in with."""
    require(
        len(material) == MATERIAL_BYTES[mode],
        "attributes.material-length",
        found=f"{len(material)} bytes",
        allowed=f"{MATERIAL_BYTES[mode]} in the mode {mode}",
    )
    salt = utf8(username) if mode.startswith("wallet") else b""
    observe("secret_bytes", secret := _hkdf(material, 32, salt, f"zentity-binding-{mode}-v1"))
    return hash_to_field("binding-secret", secret)


def _hkdf(secret: bytes, length: int, salt: bytes, info: str) -> bytes:
    return HKDF(secret, length, salt, SHA256, context=info.encode())
