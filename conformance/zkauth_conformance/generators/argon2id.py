"""Vectors for Argon2id and its bounds."""

from zkauth.primitives.argon2id import CEILING, FLOOR
from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.operations.argon2id import (
    CostFields,
    Hashed,
    Stretch,
    check_costs,
    phc_string,
    stretch,
)
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, valid_variant

FLOORS = ("argon2id.time-floor", "argon2id.memory-floor", "argon2id.parallelism-floor")
CEILINGS = ("argon2id.time-ceiling", "argon2id.memory-ceiling", "argon2id.parallelism-ceiling")


@accepts(check_costs, *FLOORS)
def floor(randomness: Randomness) -> CostFields:
    """Each cost at its floor."""
    return CostFields(**vars(FLOOR))


ceiling = valid_variant(floor, "ceiling", "Each cost at its ceiling.", *CEILINGS, **vars(CEILING))

for _field, _low, _high in zip(vars(FLOOR), FLOORS, CEILINGS, strict=True):
    _name = _field.replace("_cost", "")
    _at_floor = vars(CEILING) | {_field: getattr(FLOOR, _field)}
    _at_ceiling = {_field: getattr(CEILING, _field)}
    _other_floors = [id for id in FLOORS if id != _low]
    _other_ceilings = [id for id in CEILINGS if id != _high]
    valid_variant(
        floor, f"{_name}-at-floor", "The others are at their ceilings.", _low, *_other_ceilings, **_at_floor
    )
    valid_variant(
        floor, f"{_name}-at-ceiling", "The others are at their floors.", _high, *_other_floors, **_at_ceiling
    )
    _below, _above = getattr(FLOOR, _field) - 1, getattr(CEILING, _field) + 1
    invalid_variant(floor, f"{_name}-below-floor", "One less than the floor.", _low, **{_field: _below})
    invalid_variant(ceiling, f"{_name}-above-ceiling", "One over the ceiling.", _high, **{_field: _above})

invalid_variant(
    floor,
    "memory-wraps-to-floor",
    "Cut to 32 bits, this cost would be the floor.",
    "argon2id.memory-ceiling",
    memory_cost=2**32 + FLOOR.memory_cost,
)


@accepts(stretch, *FLOORS, name="floor")
def stretched(randomness: Randomness) -> Stretch:
    """The default costs, with a salt that starts with zero bytes."""
    return Stretch(password=word(randomness), salt=bytes(2) + randomness(14), length=32, **vars(FLOOR))


valid_variant(
    stretched,
    "uneven-costs",
    "Memory that is no multiple of 4p is hashed as given, and rounded down only for filling.",
    time_cost=4,
    memory_cost=65_537,
    parallelism=5,
    length=64,
)
valid_variant(
    stretched,
    "leading-zero",
    "The tag starts with a zero byte. The salt is the first number for which it does.",
    password="leading zero",
    salt=(149).to_bytes(16),
)
invalid_variant(stretched, "one-pass", "Weak costs from a hostile server.", FLOORS[0], time_cost=1)


@accepts(phc_string, "argon2id.phc-string")
def standard_alphabet(randomness: Randomness) -> Hashed:
    """Three different costs, and bytes whose base64 has `+` and `/` and would end in padding."""
    salt, tag = b"\xfb\xff" + randomness(30), randomness(32)
    return Hashed(salt=salt, tag=tag, time_cost=5, memory_cost=70_000, parallelism=4)
