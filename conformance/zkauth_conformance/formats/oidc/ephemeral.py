"""The ephemeral public key: written out, or at the end of the user's signature."""

import re
from dataclasses import dataclass, field
from typing import Any

from zkauth_conformance.formats.oidc.bcs import Reader
from zkauth_conformance.reading.text import parse_hex, parse_number
from zkauth_conformance.reading.values import Reading, bytes_from, only_reading, parse_base64


@dataclass(frozen=True)
class Scheme:
    name: str
    key_bytes: int


PASSKEY = 0x06
SCHEMES = {
    0x00: Scheme("Ed25519", 32),
    0x01: Scheme("secp256k1", 33),
    0x02: Scheme("secp256r1", 33),
    PASSKEY: Scheme("passkey", 33),
}
"""By Sui's flag byte."""
SIGNATURE_BYTES = 64

_SECP256R1 = 0x02
_HEX_DIGITS_OF_A_KEY = range(62, 69)
_DECIMAL_DIGITS_OF_A_KEY = range(69, 83)
_BASE64_BYTES_OF_A_KEY = range(30, 36)
"""A key has 32 to 34 bytes with its flag, and fewer once it has lost its leading zeros."""


@dataclass(frozen=True)
class EphemeralKey:
    """The statement hashes a key as a number, so keys that differ only in leading zeros are one."""

    number: int
    size: int = field(compare=False)

    @classmethod
    def of_bytes(cls, data: bytes) -> "EphemeralKey":
        return cls(int.from_bytes(data, "big"), len(data))

    @classmethod
    def of_number(cls, number: int) -> "EphemeralKey":
        """It gets back the zeros that it lost, as far as an Ed25519 key with its flag has them."""
        return cls(number, max(33, (number.bit_length() + 7) // 8))

    @property
    def data(self) -> bytes:
        return self.number.to_bytes(self.size, "big")

    @property
    def scheme(self) -> str:
        for flag, scheme in SCHEMES.items():
            if self.number >> (8 * scheme.key_bytes) == flag:
                return scheme.name
        return "none of Sui's schemes"


def key_from(name: str, value: Any) -> Reading[EphemeralKey]:
    """From the JSON member `name`. Raises `ValueError`."""
    if name.endswith(("Signature", "_signature")):
        key = key_in_signature(bytes_from(value).value)
        return Reading(key, key.scheme)
    if isinstance(value, str):
        return _from_string(name, "".join(value.split()))
    if isinstance(value, int):
        return Reading(EphemeralKey.of_number(parse_number(value)), "decimal")
    if isinstance(value, float):
        raise ValueError("a floating-point number has lost the key's last digits; write it as a string")
    listed = bytes_from(value)
    return Reading(EphemeralKey.of_bytes(listed.value), listed.form)


def _from_string(name: str, text: str) -> Reading[EphemeralKey]:
    if name.endswith("_hex"):
        return _from_hex(text)
    if re.fullmatch(r"[0-9]+", text):
        return _from_digits(name, text)
    if re.fullmatch(r"(0[xX])?[0-9a-fA-F]+", text):
        return _from_hex(text)
    try:
        data = parse_base64(text)
    except ValueError:
        data = b""
    if len(data) not in _BASE64_BYTES_OF_A_KEY:
        raise ValueError("expected a key of 32 to 34 bytes in hex, base64 or decimal")
    return Reading(EphemeralKey.of_bytes(data), "base64")


def _from_hex(text: str) -> Reading[EphemeralKey]:
    """A number that is printed in hex may have lost half a byte."""
    digits = text.lower().removeprefix("0x")
    whole_bytes = "0" * (len(digits) % 2) + digits
    return Reading(EphemeralKey.of_bytes(parse_hex(whole_bytes)), "hex")


def _from_digits(name: str, digits: str) -> Reading[EphemeralKey]:
    """Decimal digits are hex digits too. Their number tells which, since a key is longer in decimal."""
    as_hex = _from_hex(digits)
    as_decimal = Reading(EphemeralKey.of_number(parse_number(digits)), "decimal")
    if len(digits) in _DECIMAL_DIGITS_OF_A_KEY:
        return as_decimal
    if len(digits) in _HEX_DIGITS_OF_A_KEY:
        return as_hex
    if name == "ephemeral_key":  # Our own name, under which a key of any size is hex.
        return as_hex
    return only_reading([as_hex, as_decimal])


def key_of_scheme(name: str, members: Any) -> Reading[EphemeralKey]:
    """Sui's Rust SDK writes the user's signature as an object, with the scheme's name in the place of its flag."""
    flags = {scheme.name.lower(): flag for flag, scheme in SCHEMES.items()}
    flag = flags.get(str(members["scheme"]).lower())
    if flag is None:
        raise ValueError(f"the scheme is none of {', '.join(flags)}")
    key = bytes_from(members["public_key"]).value
    return Reading(EphemeralKey.of_bytes(bytes([flag]) + key), SCHEMES[flag].name)


def key_in_signature(signature: bytes) -> EphemeralKey:
    """The flag and the public key. The signature between them is on a message that we do not have."""
    if not signature:
        raise ValueError("the user's signature is empty")
    flag = signature[0]
    if flag not in SCHEMES:
        known = ", ".join(f"{each} ({scheme.name})" for each, scheme in SCHEMES.items())
        raise ValueError(f"the user's signature has the flag {flag}; allowed are {known}")
    scheme = SCHEMES[flag]
    plain = _within_passkey(signature) if flag == PASSKEY else signature
    size = 1 + SIGNATURE_BYTES + scheme.key_bytes
    if len(plain) != size:
        raise ValueError(
            f"the user's {scheme.name} signature has {len(plain):,} bytes, and should have {size}"
        )
    return EphemeralKey.of_bytes(bytes([flag]) + plain[-scheme.key_bytes :])


def _within_passkey(signature: bytes) -> bytes:
    """A passkey wraps a secp256r1 signature in what WebAuthn signed."""
    reader = Reader(signature[1:])
    reader.byte_vector("the passkey's authenticatorData")
    reader.byte_vector("the passkey's clientDataJson")
    plain = reader.byte_vector("the passkey's userSignature")
    reader.finish()
    if not plain.startswith(bytes([_SECP256R1])):
        raise ValueError("the passkey's userSignature does not have the flag of secp256r1")
    return plain
