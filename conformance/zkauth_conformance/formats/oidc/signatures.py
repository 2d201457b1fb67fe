"""Sui's serialized signatures: a flag byte, and then BCS."""

import re
from contextlib import suppress
from typing import Any

from zkauth_conformance.formats.oidc.bcs import Reader
from zkauth_conformance.formats.oidc.ephemeral import SIGNATURE_BYTES, key_in_signature
from zkauth_conformance.reading.values import Reading

ZKLOGIN = b"\x05"
MULTISIG = b"\x03"
MAX_SIGNATURE_BYTES = 2**16

_OPENING = re.compile(rb"[\x02\x03][\x01-\x7f][0-9]{8}", re.DOTALL)
"""The count of A's coordinates, the length of the first, and its first digits."""

# A multisig numbers the kinds of its members itself: Ed25519, secp256k1, secp256r1, zkLogin, passkey.
_PLAIN_KINDS = (0, 1, 2)
_ZKLOGIN_KIND = 3
_KEY_BYTES_BY_KIND = {0: 32, 1: 33, 2: 33, 4: 33}
_MAX_MEMBERS = 10


def zklogin_signatures_in(data: bytes) -> list[Reading[bytes]]:
    """The BCS of each zkLogin signature that `data` is or holds. Other bytes have none."""
    if data.startswith(ZKLOGIN) and _OPENING.match(data, 1):
        return [Reading(data[1:], "Sui's serialized signature")]
    if _OPENING.match(data):
        return [Reading(data, "Sui's serialized signature without its flag")]
    if not data.startswith(MULTISIG):
        return []
    try:
        return _in_multisig(Reader(data[1:]))
    except ValueError:
        return []


def kind_without_proof(data: bytes) -> str | None:
    """What to call the bytes, if they are a Sui signature that has nothing for us to verify."""
    with suppress(ValueError):
        return f"a Sui signature of the scheme {key_in_signature(data).scheme}, with no zkLogin proof"
    with suppress(ValueError):
        if data.startswith(MULTISIG) and not _in_multisig(Reader(data[1:])):
            return "a Sui multisig with no zkLogin signature in it"
    return None


def _in_multisig(reader: Reader) -> list[Reading[bytes]]:
    """The rest is read only to tell a multisig from other bytes that open with its flag."""
    found = []
    for position in range(_member_count(reader)):
        kind = reader.length("a signature's kind")
        size = SIGNATURE_BYTES if kind in _PLAIN_KINDS else reader.length("a signature")
        signature = reader.take(size, "a signature")
        if kind == _ZKLOGIN_KIND:
            form = f"signature {position + 1} of a Sui multisig"
            found.append(Reading(signature.removeprefix(ZKLOGIN), form))
    reader.number(2, "the bitmap")
    for _ in range(_member_count(reader)):
        kind = reader.length("a key's kind")
        size = _KEY_BYTES_BY_KIND.get(kind) or reader.length("a key")
        reader.take(size, "a key")
        reader.number(1, "a weight")
    reader.number(2, "the threshold")
    reader.finish()
    return found


def _member_count(reader: Reader) -> int:
    count = reader.length("the members")
    if count > _MAX_MEMBERS:
        raise ValueError(f"a multisig has at most {_MAX_MEMBERS} members")
    return count


def members_of(bcs: bytes) -> dict[str, Any]:
    """The fields of a zkLogin signature, under the names that they have in JSON. Raises `ValueError`."""
    if len(bcs) > MAX_SIGNATURE_BYTES:
        raise ValueError(f"larger than the limit of {MAX_SIGNATURE_BYTES // 2**10} KiB")
    reader = Reader(bcs)
    a = reader.strings("the point A")
    b = [reader.strings("the point B") for _ in range(reader.length("the point B"))]
    c = reader.strings("the point C")
    issuer_run = reader.string("issBase64Details")
    index_mod_4 = reader.number(1, "indexMod4")
    header = reader.string("headerBase64")
    address_seed = reader.string("addressSeed")
    max_epoch = reader.number(8, "maxEpoch")
    user_signature = reader.byte_vector("userSignature")
    reader.finish()
    return {
        "proofPoints": {"a": a, "b": b, "c": c},
        "issBase64Details": {"value": issuer_run, "indexMod4": index_mod_4},
        "headerBase64": header,
        "addressSeed": address_seed,
        "maxEpoch": max_epoch,
        "userSignature": list(user_signature),
    }
