"""The statement as a plain predicate over a token."""

import json
import re
from base64 import urlsafe_b64decode
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import accumulate
from typing import Any

from zkauth.conventions import Observer, require, unobserved
from zkauth.profiles.oidc.hashing import BASE64URL, Statement, nonce_of, zk_id_of

TOKEN_BYTES = 1600
CLAIMS = ("iss", "sub", "aud", "nonce")
EXPONENT = 65_537
MAX_DEPTH = 64
SHA256_PADDING = 9
"""The fewest bytes that SHA-256 adds to a message."""

_DIGEST_INFO = bytes.fromhex("3031300d060960864801650304020105000420")
_STRING = rb'"((?:[^"\\]|\\.)*+)"'
# The closing quote is optional, so that an unfinished string is scanned once.
_TOKENS = re.compile(_STRING + rb"?|[\[\]{}]", re.DOTALL)
_MEMBER = re.compile(_STRING + rb"\s*:\s*" + _STRING + rb"\s*[,}]")


@dataclass(frozen=True)
class Witness:
    """What the prover knows. `randomness` and `salt` are encoded field elements."""

    token: str = field(repr=False)
    modulus: int
    ephemeral_key: bytes
    max_epoch: int
    randomness: bytes = field(repr=False)
    salt: bytes = field(repr=False)


def base64url_decode(text: str) -> bytes:
    """One part of a token. A token is a secret, so the facts of a rejection do not quote it."""
    require(
        BASE64URL.fullmatch(text) is not None,
        "oidc.token-form",
        "alphabet",
        found="another character",
        allowed="letters, digits, - and _",
    )
    require(
        len(text) % 4 != 1,
        "oidc.token-form",
        "length",
        found="a last group of one character",
        allowed="2, 3 or 4",
    )
    whole_groups = urlsafe_b64decode(text + "A" * (-len(text) % 4))
    length = 3 * len(text) // 4
    spare = int.from_bytes(whole_groups[length:], "big")
    require(spare == 0, "oidc.token-form", "spare-bits", found="a spare bit that is set", allowed="zeros")
    return whole_groups[:length]


def padded_digest(digest: bytes) -> int:
    """The PKCS #1 v1.5 padding of a SHA-256, for a modulus of 2048 bits."""
    return int.from_bytes(b"\0\1" + (b"\0" + _DIGEST_INFO + digest).rjust(254, b"\xff"), "big")


def check_signature(signed: bytes, signature: bytes, modulus: int, *, observe: Observer = unobserved) -> None:
    """RS256, which compares the whole padding and parses none of it."""
    require(len(signature) == 256, "oidc.signature", "length", found=len(signature), allowed=256)
    bits = modulus.bit_length()
    require(bits == 2048, "oidc.signature", "modulus-size", found=bits, allowed=2048)
    s = int.from_bytes(signature, "big")
    require(s < modulus, "oidc.signature", "range", found="the modulus or more", allowed="less")
    digest = sha256(signed).digest()
    observe("token_digest", digest)
    padded = padded_digest(digest)
    observe("padded_digest", padded.to_bytes(256, "big"))
    require(
        pow(s, EXPONENT, modulus) == padded,
        "oidc.signature",
        "padding",
        found="a signature whose power is another number",
        allowed="the padded SHA-256 of the first two parts",
    )


def depth_of(text: bytes) -> int:
    """How deep the brackets of a JSON text nest. It is safe to call before parsing."""
    return max((depth for _, depth in _tokens(text)), default=0)


def json_members(text: bytes) -> list[tuple[str, Any]] | None:
    """The members of a JSON object, repeats included, or None if the text is not one. Check its depth first."""
    if not text.lstrip().startswith(b"{"):
        return None
    try:
        # No number is ever used, so none is converted. `int` refuses NaN and Infinity, which are not JSON.
        return list(json.loads(text.decode(), object_pairs_hook=list, parse_int=len, parse_constant=int))
    except ValueError:
        return None


def json_object(text: bytes) -> dict[str, Any] | None:
    """None unless the text is an object within the limits."""
    pairs = json_members(text) if depth_of(text) <= MAX_DEPTH else None
    if pairs is None:
        return None
    members = dict(pairs)
    return members if len(members) == len(pairs) else None


@dataclass(frozen=True)
class Claim:
    """A value as spelled, and the bytes from the quote that opens its name to the mark that ends the member."""

    value: str
    start: int
    end: int


def find_claims(payload: bytes) -> dict[str, Claim]:
    """The four claims of the relation, by name."""
    _check_json(payload)
    strings = {}
    for token, depth in _tokens(payload):
        member = _MEMBER.match(payload, token.start()) if depth == 1 else None
        if member:
            strings[member[1].decode()] = Claim(member[2].decode(), member.start(), member.end())
    for name in CLAIMS:
        require(
            name in strings,
            "oidc.claims",
            found=f"no `{name}` with a string as its value",
            allowed="iss, sub, aud and nonce at the top level",
        )
    return {name: strings.get(name, Claim("", 0, 0)) for name in CLAIMS}


def check(witness: Witness, token_bytes: int = TOKEN_BYTES, *, observe: Observer = unobserved) -> Statement:
    """The statement that `witness` proves. Raises `Rejected` if it proves none."""
    parts = witness.token.split(".")
    require(len(parts) == 3, "oidc.token-form", "parts", found=len(parts), allowed=3)
    header, encoded_payload, encoded_signature = parts[:3]
    base64url_decode(header)
    payload = base64url_decode(encoded_payload)
    signature = base64url_decode(encoded_signature)
    signed = f"{header}.{encoded_payload}".encode()
    room = token_bytes - SHA256_PADDING
    require(len(signed) <= room, "oidc.token-length", found="more signed bytes", allowed=f"at most {room}")
    check_signature(signed, signature, witness.modulus, observe=observe)

    claims = find_claims(payload)
    for name, claim in claims.items():
        observe(name, claim.value.encode())
    nonce = nonce_of(witness.ephemeral_key, witness.max_epoch, witness.randomness, observe=observe)
    require(
        claims["nonce"].value == nonce,
        "oidc.nonce-matches",
        found="another nonce",
        allowed="that of the ephemeral key, its expiry and the randomness",
    )
    zk_id = zk_id_of(claims["sub"].value, claims["aud"].value, witness.salt, observe=observe)

    first = 4 * claims["iss"].start // 3
    stop = (4 * claims["iss"].end + 2) // 3
    statement = Statement(
        ephemeral_key=witness.ephemeral_key,
        max_epoch=witness.max_epoch,
        zk_id=zk_id,
        header=header,
        iss_base64=encoded_payload[first:stop],
        index_mod_4=first % 4,
        modulus=witness.modulus,
    )
    statement.public_input()  # It checks the lengths.
    return statement


def _check_json(payload: bytes) -> None:
    require(
        depth_of(payload) <= MAX_DEPTH,
        "oidc.payload-json",
        "depth",
        found="deeper",
        allowed=f"at most {MAX_DEPTH}",
    )
    pairs = json_members(payload)
    require(
        pairs is not None, "oidc.payload-json", "object", found="other text", allowed="a JSON object in UTF-8"
    )
    names = [name for name, _ in pairs or []]
    require(
        len(set(names)) == len(names),
        "oidc.payload-json",
        "unique-keys",
        found="a repeated key",
        allowed="each key once",
    )


def _tokens(text: bytes) -> list[tuple[re.Match[bytes], int]]:
    """Each string and bracket, with the depth after it."""
    tokens = list(_TOKENS.finditer(text))
    depths = accumulate((token[0] in b"[{") - (token[0] in b"]}") for token in tokens)
    return list(zip(tokens, depths, strict=True))
