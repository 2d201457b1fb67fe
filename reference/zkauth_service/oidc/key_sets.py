"""Reading an issuer's JSON Web Key Set: from a file, from a URL, or by OpenID discovery."""

import asyncio
import json
import logging
import zlib
from itertools import islice
from pathlib import Path
from typing import Any

import httpx

from zkauth import Rejected
from zkauth.profiles.oidc.login import MAX_KEYS
from zkauth.profiles.oidc.token import EXPONENT, base64url_decode
from zkauth_service import strict_json
from zkauth_service.http.client import realm_of

DEADLINE = 5
"""Seconds for all of one fetch: discovery and the key set, from the first connection to the last byte."""
MAX_BYTES = 2**20
"""Of one document, both as it is sent and once it is decompressed."""
MODULUS_BITS = range(2048, 8192 + 1)
"""From the least that RS256 allows to the most that any statement holds."""

_GZIP_OR_ZLIB = 32 + zlib.MAX_WBITS

log = logging.getLogger("zkauth")


def is_file(source: str) -> bool:
    """A source is a file, a URL, or empty for discovery."""
    return source != "" and "://" not in source


def read_moduli(issuer: str, source: str) -> dict[str, int]:
    """The issuer's usable RSA moduli, by `kid`. Raises if the source gives no key set."""
    key_set = _read_file(Path(source)) if is_file(source) else asyncio.run(_fetch_key_set(issuer, source))
    keys = key_set.get("keys")
    if not isinstance(keys, list):
        raise ValueError("the key set has no list named `keys`")
    moduli = {}
    for key in keys:
        modulus = _usable_modulus(key)
        if modulus is not None:
            moduli[key["kid"]] = modulus
    if not moduli:
        log.warning("%s has no RS256 key with a kid, 2048 bits or more, and the exponent 65537", issuer)
    if len(moduli) > MAX_KEYS:
        log.warning("%s has %d keys, of which the first %d are trusted", issuer, len(moduli), MAX_KEYS)
    return dict(islice(moduli.items(), MAX_KEYS))


def _usable_modulus(key: object) -> int | None:
    """None for a key that is to be skipped (RFC 7517, section 5): it is malformed, or is for something else."""
    if not isinstance(key, dict) or not _verifies_rs256(key):
        return None
    if not isinstance(key.get("kid"), str):
        return None
    if _number(key.get("e")) != EXPONENT:
        return None
    modulus = _number(key.get("n"))
    return modulus if modulus.bit_length() in MODULUS_BITS else None


def _verifies_rs256(key: dict[str, Any]) -> bool:
    purpose = key.get("kty"), key.get("use", "sig"), key.get("alg", "RS256")
    if purpose != ("RSA", "sig", "RS256"):
        return False
    operations = key.get("key_ops", ["verify"])
    return isinstance(operations, list) and "verify" in operations


def _number(encoded: object) -> int:
    """The number in a key's member, or 0 if that is not base64url."""
    if not isinstance(encoded, str):
        return 0
    try:
        return int.from_bytes(base64url_decode(encoded.strip().rstrip("=")), "big")
    except Rejected:
        return 0


def _read_file(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        return _parse(file.read(MAX_BYTES + 1))


async def _fetch_key_set(issuer: str, url: str) -> dict[str, Any]:
    """A timeout of httpx is for one read, so a server that drips bytes never meets it. A task can be cancelled."""
    try:
        async with asyncio.timeout(DEADLINE):
            return await _fetch(url or await _discover(issuer))
    except TimeoutError:
        raise TimeoutError(f"no whole answer within {DEADLINE} s") from None


async def _discover(issuer: str) -> str:
    """The URL of the key set, from a configuration that is this issuer's own (OpenID Discovery, section 4.3)."""
    configuration = await _fetch(f"{issuer.rstrip('/')}/.well-known/openid-configuration")
    named = configuration.get("issuer")
    if named != issuer:
        raise ValueError(f"its configuration is that of another issuer, {named!a:.200}")
    url = configuration.get("jwks_uri")
    if not isinstance(url, str):
        raise ValueError("its configuration has no jwks_uri")
    if _is_loopback(url) and not _is_loopback(issuer):
        raise ValueError("its jwks_uri points at this machine")
    return url


async def _fetch(url: str) -> dict[str, Any]:
    """One JSON object. A redirect is not followed."""
    local = _is_loopback(url)
    secure = httpx.URL(url).scheme == "https"
    if not local and not secure:
        raise ValueError("keys are fetched over https alone")
    content = bytearray()
    async with (
        # Plain HTTP has no use for the certificates, which are slow to load.
        httpx.AsyncClient(timeout=None, trust_env=not local, verify=secure) as client,
        client.stream("GET", url, headers={"Accept-Encoding": "identity"}) as response,
    ):
        if not response.is_success:
            raise ValueError(f"the answer has the status {response.status_code}")
        async for chunk in response.aiter_raw():
            content += chunk
            _check_size(len(content))
    encoding = response.headers.get("Content-Encoding", "identity").lower()
    if encoding in ("gzip", "deflate"):  # Some hosts compress whatever they are asked.
        return _parse(zlib.decompressobj(_GZIP_OR_ZLIB).decompress(content, MAX_BYTES + 1))
    return _parse(bytes(content))


def _is_loopback(url: str) -> bool:
    return realm_of(url.partition("?")[0]) == "localhost"


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError("the document is larger than the limit of 1 MiB")


def _parse(content: bytes) -> dict[str, Any]:
    """`json` tells UTF-8, UTF-16 and UTF-32 apart, with or without a byte-order mark."""
    _check_size(len(content))
    text = content.decode(json.detect_encoding(content))
    strict_json.check_depth(text)
    document = json.loads(text, parse_int=float)  # `int` would refuse a long number, in whichever key.
    if not isinstance(document, dict):
        raise ValueError("the document is no JSON object")
    return document
