"""Vectors for hashes, Sybil values, dates and groups."""

from typing import get_args

from zkauth.primitives.randomness import Randomness
from zkauth.profiles.attributes.hashing import MATERIAL_BYTES, Label, Mode, user_id_hash
from zkauth_conformance.generators.drawing import until, word
from zkauth_conformance.operations.attributes import derivations as ops
from zkauth_conformance.operations.attributes.derivations import Ages, Codes, Document, Labelled, Material
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, valid_variant


@accepts(ops.hash_to_field, "attributes.hash-to-field")
def random(randomness: Randomness) -> Labelled:
    """32 random bytes."""
    return Labelled(label="document-hash", data=randomness(32))


for _label in get_args(Label):
    valid_variant(random, _label, "Bytes that are above the modulus.", label=_label, data=b"\xff" * 32)
invalid_variant(random, "empty", "No bytes.", "attributes.hash-input", data=b"")


def _mode(mode: Mode) -> None:
    honest = accepts(ops.derive_secret, "attributes.binding-secret", name=mode, why="A name beyond ASCII.")(
        lambda r: Material(mode=mode, material=r(MATERIAL_BYTES[mode]), username=f"\u00fc{word(r)}")
    )
    invalid_variant(honest, f"{mode}-short", "31 bytes.", "attributes.material-length", material=bytes(31))
    for name, more in {"byte-less": -1, "byte-more": 1}.items():
        length = MATERIAL_BYTES[mode] + more
        why = f"{length} bytes."
        if length != 31:
            invalid_variant(
                honest, f"{mode}-{name}", why, "attributes.material-length", material=bytes(length)
            )


for _each in MATERIAL_BYTES:
    _mode(_each)


@accepts(ops.sybil_values, "attributes.dedup-key", "attributes.nullifier")
def passport(randomness: Randomness) -> Document:
    """A passport's values at one relying party."""
    return Document(
        secret=randomness(32), number="AB1234567", country="DEU", birth_date="1990-05-17", audience="a"
    )


valid_variant(
    passport, "respelled", "Case and separators change nothing.", number="ab-123 4567", country="deu"
)
valid_variant(passport, "beyond-ascii", "A sharp s is dropped, not upper-cased.", number="AB\u00df1234567")
invalid_variant(passport, "no-number", "Nothing of it is kept.", "attributes.document-form", number="\u0410-")
invalid_variant(
    passport, "two-letter-country", "A second spelling.", "attributes.document-form", country="DE"
)
for _name, _country in {
    "four-letter": "DEUT",
    "digit-in": "DE1",
    "non-ascii": "DE\u00dc",
    "newline-after": "DEU\n",
}.items():
    invalid_variant(
        passport, f"{_name}-country", "This is no country.", "attributes.document-form", country=_country
    )
invalid_variant(passport, "no-such-day", "30 February.", "attributes.date-form", birth_date="1990-02-30")
invalid_variant(passport, "before-1900", "A day too early.", "attributes.date-form", birth_date="1899-12-31")
valid_variant(passport, "one-character", "The shortest number.", number="-7")
valid_variant(passport, "other-audience", "Only the nullifier changes.", audience="b")
invalid_variant(
    passport,
    "other-date-form",
    "It would be a second person.",
    "attributes.date-form",
    birth_date="17/05/1990",
)


@accepts(ops.count_days, "attributes.age-threshold", "attributes.date-form")
def birthday(randomness: Randomness) -> Ages:
    """Five leap days are among these 18 years, so 18 × 365.25 is too few."""
    return Ages(birth_date="2008-01-15", today="2026-01-15", years=18)


for _name, _why, _born, _today in (
    ("day-before", "Not yet 18.", "2008-01-15", "2026-01-14"),
    ("leapling-in-february", "Not yet 18.", "2008-02-29", "2026-02-28"),
    ("leapling-in-march", "18 today.", "2008-02-29", "2026-03-01"),
    ("on-a-leap-day", "2010 has no 29 February.", "2010-02-28", "2028-02-29"),
    ("before-1970", "A negative Unix time.", "1969-12-31", "2026-06-15"),
    ("first-day", "Day 0, and 1900 is no leap year.", "1900-01-01", "1900-03-01"),
):
    valid_variant(birthday, _name, _why, birth_date=_born, today=_today)
for _name, _born in {
    "before-1900": "1899-12-31",
    "no-such-day": "1900-02-29",
    "two-digit-year": "90-05-17",
    "no-hyphens": "19900517",
    "other-digits": "199\u0660-05-17",
    "trailing-newline": "1990-05-17\n",
}.items():
    invalid_variant(birthday, _name, "This is no date.", "attributes.date-form", birth_date=_born)
for _name, _today in {"today-no-such-day": "2026-02-29", "today-no-hyphens": "20260115"}.items():
    invalid_variant(birthday, _name, "This is no date.", "attributes.date-form", today=_today)


@accepts(ops.group_root, "attributes.group-tree")
def five(randomness: Randomness) -> Codes:
    """Five codes, in no order."""
    return Codes(codes=[1 + byte for byte in randomness(5)])


valid_variant(five, "one", "All but one leaf are padding.", codes=[276])
valid_variant(five, "full", "No padding.", codes=list(range(1, 257)))
invalid_variant(five, "too-many", "257 codes.", "attributes.group-size", codes=list(range(1, 258)))
invalid_variant(five, "code-0", "The padding is listed.", "attributes.group-size", codes=[276, 0])
invalid_variant(five, "first-code-0", "The padding is listed first.", "attributes.group-size", codes=[0, 276])
invalid_variant(five, "none", "No code.", "attributes.group-size", codes=[])
invalid_variant(
    five, "code-too-large", "A middle code is 2^32.", "attributes.group-size", codes=[4, 2**32, 8]
)
valid_variant(five, "extreme-codes", "The least and the greatest code.", codes=[2**32 - 1, 1])


@accepts(ops.hash_to_field, "attributes.hash-to-field", name="leading-zero")
def element_with_leading_zero(randomness: Randomness) -> Labelled:
    """The element starts with a zero byte."""
    return until(lambda: random.draw(randomness), lambda given: ops.hash_to_field(given).element[0] == 0)


@accepts(ops.derive_secret, "attributes.binding-secret", name="leading-zero")
def secret_with_leading_zero(randomness: Randomness) -> Material:
    """Both elements start with a zero byte."""
    username = until(lambda: word(randomness), lambda name: user_id_hash(name) < 2**248)
    return until(
        lambda: Material(mode="passkey", material=randomness(32), username=username),
        lambda given: ops.derive_secret(given).binding_secret[0] == 0,
    )


@accepts(ops.group_root, "attributes.group-tree", name="leading-zero")
def root_with_leading_zero(randomness: Randomness) -> Codes:
    """The root starts with a zero byte."""
    return until(lambda: five.draw(randomness), lambda given: ops.group_root(given).element[0] == 0)


def _sybil_value_with_leading_zero(name: str, member: str, requirement: str) -> None:
    @accepts(ops.sybil_values, requirement, name=name, why=f"`{member}` starts with a zero byte.")
    def search(randomness: Randomness) -> Document:
        return until(
            lambda: passport.draw(randomness),
            lambda given: ops.sybil_values(given).dump()[member][:2] == "00",
        )


_sybil_value_with_leading_zero("leading-zero", "nullifier", "attributes.nullifier")
_sybil_value_with_leading_zero("leading-zero-seed", "seed", "attributes.nullifier")
_sybil_value_with_leading_zero("leading-zero-key", "dedup_key", "attributes.dedup-key")
