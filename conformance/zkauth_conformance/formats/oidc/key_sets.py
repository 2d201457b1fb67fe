"""The issuer's RSA keys: a JWK set, a list of JWKs, or one JWK."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from zkauth.profiles.oidc.token import EXPONENT
from zkauth_conformance.formats.oidc.members import Holder
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.values import Reading, only_reading, parse_base64

MAX_KEYS = 1000
_NAMES = ("jwk", "jwks", "keys")


@dataclass(frozen=True)
class Jwk:
    kid: str | None
    modulus: int


@dataclass(frozen=True)
class Skipped:
    """A key that cannot have signed a zkLogin token."""

    kid: str | None
    reason: str

    def __str__(self) -> str:
        return f"{label(self.kid)} ({self.reason})"


@dataclass(frozen=True)
class KeySet:
    keys: Sequence[Jwk]
    skipped: Sequence[Skipped]

    def moduli_for(self, kid: str) -> list[int]:
        """A lone key that has no kid leaves nothing to choose."""
        if [key.kid for key in self.keys] == [None]:
            return [self.keys[0].modulus]
        return list(dict.fromkeys(key.modulus for key in self.keys if key.kid == kid))


def label(kid: str | None) -> str:
    return "one without a kid" if kid is None else f"'{kid}'"


def key_set_in(holder: Holder) -> Reading[KeySet] | None:
    with blaming(holder.document.path):
        if _is_jwk(holder.json) or _is_jwk_list(holder.json):
            return _key_set_from(holder.json)
        readings = []
        for member in holder.outermost(_NAMES):
            if member.name == "keys" and not _is_jwk_list(member.value):
                continue  # Too common a name to be taken at its word.
            reading = _key_set_from(member.value)
            readings.append(Reading(reading.value, f"{reading.form} under {member.place}"))
        return only_reading(readings) if readings else None


def _is_jwk(value: Any) -> bool:
    if not isinstance(value, dict):
        return False
    return "kty" in value or value.keys() >= {"n", "kid"} or value.keys() >= {"n", "e"}


def _is_jwk_list(value: Any) -> bool:
    return isinstance(value, list) and any(map(_is_jwk, value))


def _key_set_from(value: Any) -> Reading[KeySet]:
    if isinstance(value, dict) and "keys" not in value:
        return Reading(_sorted_out([_key_from(value)]), "one JWK")
    listed = value["keys"] if isinstance(value, dict) else value
    if not isinstance(listed, list):
        raise ValueError("expected a JWK or a key set as JSON; nothing is fetched from an address")
    if len(listed) > MAX_KEYS:
        raise ValueError(f"the key set has {len(listed):,} keys, and the limit is {MAX_KEYS:,}")
    return Reading(_sorted_out([_signing_key_from(each) for each in listed]), "a key set")


def _sorted_out(entries: Sequence[Jwk | Skipped]) -> KeySet:
    keys = [entry for entry in entries if isinstance(entry, Jwk)]
    skipped = [entry for entry in entries if isinstance(entry, Skipped)]
    return KeySet(keys, skipped)


def _signing_key_from(entry: Any) -> Jwk | Skipped:
    """A set may have a key for encryption under the kid of a key for signatures."""
    if not isinstance(entry, dict):
        return Skipped(None, "no JSON object")
    key = _key_from(entry)
    if entry.get("use") == "enc":
        return Skipped(key.kid, "for encryption")
    return key


def _key_from(members: dict[str, Any]) -> Jwk | Skipped:
    kid = members["kid"] if isinstance(members.get("kid"), str) else None
    if str(members.get("kty", "RSA")).strip().upper() != "RSA":
        return Skipped(kid, "its kty is not RSA")
    if _number_from(members.get("e", "AQAB")) != EXPONENT:
        return Skipped(kid, f"its exponent e is not AQAB, which is {EXPONENT:,}")
    modulus = _number_from(members.get("n"))
    if modulus is None:
        return Skipped(kid, "its modulus n is missing, or is not base64")
    return Jwk(kid, modulus)


def _number_from(value: Any) -> int | None:
    if not isinstance(value, str):
        return None
    try:
        return int.from_bytes(parse_base64(value), "big")
    except ValueError:
        return None
