"""Hashes, Sybil values, dates and groups."""

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.attributes import Group, dates, hashing, sybil
from zkauth_conformance.operations.field import Element
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Hex, Model, Text


class Labelled(Model):
    label: hashing.Label
    data: Hex


@operation("attributes.hash_to_field")
def hash_to_field(given: Labelled, observe: Observer) -> Element:
    """Hash bytes to an element."""
    return Element(element=F.encode(hashing.hash_to_field(given.label, given.data)))


class Material(Model):
    mode: hashing.Mode
    material: Hex
    username: Text


class Bound(Model):
    binding_secret: Hex
    user_id_hash: Hex


@operation("attributes.derive_secret", steps={"secret_bytes": "attributes.binding-secret"})
def derive_secret(given: Material, observe: Observer) -> Bound:
    """Derive the two private inputs that identify a user."""
    secret = hashing.binding_secret(given.mode, given.material, given.username, observe=observe)
    return Bound(binding_secret=F.encode(secret), user_id_hash=F.encode(hashing.user_id_hash(given.username)))


class Document(Model):
    secret: Hex
    number: Text
    country: Text
    birth_date: Text
    audience: Text


class SybilValues(Model):
    dedup_key: str
    seed: str
    nullifier: str


@operation("attributes.sybil", steps={"dedup_key": "attributes.dedup-key", "seed": "attributes.nullifier"})
def sybil_values(given: Document, observe: Observer) -> SybilValues:
    """Derive the values of a document that was read by OCR, all under one secret."""
    key = sybil.dedup_key(given.secret, given.number, given.country, given.birth_date)
    observe("dedup_key", bytes.fromhex(key))
    seed = sybil.nullifier_seed(given.secret, "ocr:document", key)
    observe("seed", bytes.fromhex(seed))
    return SybilValues(
        dedup_key=key, seed=seed, nullifier=sybil.party_nullifier(given.secret, seed, given.audience)
    )


class Ages(Model):
    birth_date: Text
    today: Text
    years: int = Field(ge=0, le=150)


class Days(Model):
    dob_days: int
    current_days: int
    min_age_days: int


@operation("attributes.count_days")
def count_days(given: Ages, observe: Observer) -> Days:
    """Give the three day counts of an age proof."""
    born, today = dates.parse_date(given.birth_date), dates.parse_date(given.today)
    least = dates.min_age_days(given.years, today)
    return Days(dob_days=dates.day_count(born), current_days=dates.day_count(today), min_age_days=least)


class Codes(Model):
    codes: list[int]


@operation("attributes.group_root")
def group_root(given: Codes, observe: Observer) -> Element:
    """Give the root of a group's tree."""
    return Element(element=F.encode(Group(given.codes).root))
