"""Vectors for bcrypt."""

from zkauth.primitives.bcrypt import setting_of
from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.operations.bcrypt import Password, hash_password
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, valid_variant


@accepts(hash_password, "bcrypt.setting")
def lowest_cost(randomness: Randomness) -> Password:
    """A short password."""
    return Password(password=word(randomness).encode(), setting=setting_of(4, randomness(16)))


valid_variant(lowest_cost, "long-password", "Only the first 72 bytes count.", password=b"0123456789" * 8)
valid_variant(
    lowest_cost, "version-2a", "The older prefix is kept in the string.", setting="$2a$04$" + "." * 22
)
invalid_variant(lowest_cost, "version-2y", "Another prefix.", "bcrypt.setting", setting="$2y$04$" + "." * 22)
for _name, (_setting, _why) in {
    "cost-3": ("$2b$03$" + "." * 22, "One below the lowest cost."),
    "cost-17": ("$2b$17$" + "." * 22, "One above the highest cost."),
    "spare-bits": ("$2b$04$" + "." * 21 + "/", "A second spelling of the salt."),
    "with-hash": ("$2b$04$" + "." * 53, "A whole bcrypt string, of which libraries read the start."),
}.items():
    invalid_variant(lowest_cost, _name, _why, "bcrypt.setting", setting=_setting)


@accepts(hash_password, "bcrypt.setting", slow=True)
def highest_cost(randomness: Randomness) -> Password:
    """The cost is 16."""
    return Password(password=word(randomness).encode(), setting=setting_of(16, randomness(16)))
