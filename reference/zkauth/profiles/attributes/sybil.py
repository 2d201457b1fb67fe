"""Keys that find a document used twice, and a pseudonym for each relying party."""

import hmac
import re
from typing import Literal

from zkauth.conventions import implements, require
from zkauth.primitives.encoding import frame
from zkauth.primitives.text import utf8
from zkauth.profiles.attributes.dates import parse_date

Source = Literal["ocr:document", "nfc:chip"]


@implements("attributes.dedup-key")
def dedup_key(secret: bytes, number: str, country: str, birth_date: str) -> str:
    """The identifier of a document that was read by OCR."""
    parse_date(birth_date)
    plain = re.sub("[^A-Za-z0-9]", "", number).upper()
    require(
        len(plain) > 0,
        "attributes.document-form",
        "number",
        found="a number with no ASCII letter or digit",
        allowed="at least one",
    )
    require(
        re.fullmatch("[A-Za-z]{3}", country) is not None,
        "attributes.document-form",
        "country",
        found="a country in another form",
        allowed="three ASCII letters",
    )
    return _mac(secret, "dedup-key", plain, country.upper(), birth_date)


def nullifier_seed(secret: bytes, source: Source, identifier: str) -> str:
    return _mac(secret, "nullifier-seed", source, identifier)


@implements("attributes.nullifier")
def party_nullifier(secret: bytes, seed: str, audience: str) -> str:
    return _mac(secret, "rp-nullifier", seed, audience)


def _mac(secret: bytes, purpose: str, *parts: str) -> str:
    return hmac.digest(secret, frame(f"zentity:{purpose}:v1", *map(utf8, parts)), "sha256").hex()
