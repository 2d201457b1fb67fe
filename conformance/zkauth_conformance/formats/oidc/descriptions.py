"""What `zkauth inspect` says of zkLogin's files."""

from collections.abc import Sequence
from hashlib import blake2b
from typing import Any, TypeVar

from zkauth import Rejected
from zkauth.profiles.oidc import login, networks
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Description
from zkauth_conformance.formats.groth16.keys import dangers_of, key_in
from zkauth_conformance.formats.oidc import parts
from zkauth_conformance.formats.oidc.key_sets import key_set_in, label
from zkauth_conformance.formats.oidc.logins import published_as
from zkauth_conformance.formats.oidc.members import Holder, Member, parsed
from zkauth_conformance.formats.oidc.signatures import ZKLOGIN
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming

_Value = TypeVar("_Value")
Facts = dict[str, str | int | list[str]]

_STATEMENT: Sequence[parts.Part[Any]] = (
    parts.HEADER,
    parts.ISSUER_RUN,
    parts.ADDRESS_SEED,
    parts.MAX_EPOCH,
    parts.EPHEMERAL_KEY,
)


def describe(document: Document) -> list[Description]:
    holder = Holder(document)
    logins = _signatures(holder) or _json_login(holder)
    return logins + _key_set(holder) + _verifying_key(document)


def _signatures(holder: Holder) -> list[Description]:
    descriptions = []
    for signature in holder.signatures:
        fields = holder.fields_of(signature).value
        with blaming(holder.document.path):
            facts = _facts({part.names[0]: _field(fields, part) for part in _STATEMENT})
        descriptions.append(Description("zkLogin signature", "oidc", "Sui", signature.form, facts))
    return descriptions


def _field(fields: dict[str, Any], part: parts.Part[_Value]) -> _Value:
    name = next(name for name in part.names if name in fields)
    return parsed(Member(name, fields[name], name, 0), part.parse).value


def _json_login(holder: Holder) -> list[Description]:
    """One of our names alone may be chance: other systems have an epoch or an ephemeral key too."""
    present = [part for part in _STATEMENT if holder.outermost(part.names)]
    if len(present) < 2:
        return []
    has_proof = bool(holder.outermost(parts.PROOF_NAMES))
    try:
        readings = {part.names[0]: holder.find(part.names, part.parse) for part in _STATEMENT}
    except UsageError:
        if has_proof:
            raise
        return []
    readings["ephemeral_key"] = readings["ephemeral_key"] or parts.key_beside_scheme(holder)
    facts = _facts({name: reading.value for name, reading in readings.items() if reading})
    lacking = [name for name, reading in readings.items() if reading is None]
    if lacking:
        facts["lacks"] = ", ".join(lacking)
    if not has_proof:
        return [Description("zkLogin statement", "oidc", "a zkLogin client", "JSON", facts)]
    if readings["ephemeral_key"]:
        return [Description("zkLogin proof", "oidc", "a zkLogin client", "JSON, with its statement", facts)]
    return [Description("zkLogin proof", "oidc", "Sui's prover", "the prover's response", facts)]


def _facts(values: dict[str, Any]) -> Facts:
    """`values` has those parts of the statement that the file holds."""
    facts: Facts = {}
    issuer = None
    if "issBase64Details" in values:
        try:
            issuer = values["issBase64Details"].issuer()
            facts["issuer"] = issuer
        except Rejected as rejection:
            facts["issuer"] = f"unreadable ({rejection.requirement})"
    if "headerBase64" in values:
        try:
            facts["kid"] = login.key_id_of(values["headerBase64"])
        except Rejected as rejection:
            facts["kid"] = f"unreadable ({rejection.requirement})"
    if "maxEpoch" in values:
        facts["maxEpoch"] = values["maxEpoch"]
    if "addressSeed" in values:
        facts["address seed"] = str(values["addressSeed"])
        if issuer is not None:
            facts |= _addresses(issuer, values["addressSeed"])
    if "ephemeral_key" in values:
        facts["ephemeral key"] = values["ephemeral_key"].data.hex()
        facts["scheme"] = values["ephemeral_key"].scheme
    return facts


def _addresses(issuer: str, address_seed: int) -> Facts:
    """A seed with a leading zero byte has a second address, from clients that drop that byte."""
    name = issuer.encode(errors="replace")
    if len(name) > 0xFF or address_seed >= 2**256:
        return {}
    padded = address_seed.to_bytes(32, "big")
    unpadded = padded.lstrip(b"\0") or b"\0"
    facts: Facts = {"Sui address": _address(name, padded)}
    if unpadded != padded:
        facts["legacy address"] = _address(name, unpadded)
    return facts


def _address(issuer: bytes, seed: bytes) -> str:
    return "0x" + blake2b(ZKLOGIN + bytes([len(issuer)]) + issuer + seed, digest_size=32).hexdigest()


def _key_set(holder: Holder) -> list[Description]:
    reading = key_set_in(holder)
    if reading is None:
        return []
    key_set = reading.value
    facts: Facts = {
        "keys": [f"{label(key.kid)}: RSA, {key.modulus.bit_length()} bits" for key in key_set.keys]
    }
    if key_set.skipped:
        facts["skipped"] = [str(each) for each in key_set.skipped]
    dangers = []
    for key in key_set.keys:
        if key.modulus.bit_length() < 2048:
            dangers.append(f"the key {label(key.kid)} has fewer than the 2048 bits that RS256 asks for")
    kids = dict.fromkeys(key.kid for key in key_set.keys if key.kid is not None)
    for kid in kids:
        if len(key_set.moduli_for(kid)) > 1:
            dangers.append(f"different keys have the kid {label(kid)}")
    return [Description("issuer's keys", "oidc", "an OpenID issuer", reading.form, facts, dangers)]


def _verifying_key(document: Document) -> list[Description]:
    """Its sizes are in Groth16's description of the same file."""
    try:
        reading = key_in(document)
    except UsageError:
        return []
    published = published_as(reading.value)
    if published is None:
        return []
    facts: Facts = {"key": f"Sui's {published.name} key", "suite": published.suite}
    if published is networks.MAINNET:
        facts["networks"] = "mainnet and testnet"
    return [
        Description("zkLogin verifying key", "oidc", "Sui", reading.form, facts, dangers_of(reading.value))
    ]
