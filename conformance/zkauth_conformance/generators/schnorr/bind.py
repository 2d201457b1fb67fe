"""Bound challenges."""

from zkauth.primitives.ed25519 import G
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.schnorr.client import credential_context
from zkauth_conformance.generators.binding import some_binding
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.ed25519 import some_scalar
from zkauth_conformance.generators.misbound import BAD_NAMES, BAD_REALMS
from zkauth_conformance.operations.binding import BindingFields
from zkauth_conformance.operations.schnorr import bind
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, valid_variant


@accepts(bind, "schnorr.bound-challenge", "binding.encoding")
def login(randomness: Randomness) -> BindingFields:
    """The challenge of a login."""
    return some_binding(randomness)


@accepts(bind, "schnorr.bound-challenge", "binding.encoding")
def register(randomness: Randomness) -> BindingFields:
    """The challenge of a registration, whose context holds the key."""
    return some_binding(randomness, "register", credential_context((some_scalar(randomness) * G).encode()))


valid_variant(register, "change", "Only the purpose differs from the register case.", purpose="change")
invalid_variant(login, "nonce-empty", "A hostile server sends no nonce.", "binding.nonce-length", nonce=b"")
invalid_variant(
    login, "nonce-long", "A hostile server sends 33 bytes.", "binding.nonce-length", nonce=bytes(33)
)
invalid_variant(login, "purpose-unknown", "There is no such purpose.", "binding.purpose", purpose="logout")
for _name, (_realm, _why) in BAD_REALMS.items():
    invalid_variant(login, _name, _why, "binding.realm", realm=_realm)
for _name, (_username, _requirement, _why) in BAD_NAMES.items():
    invalid_variant(login, _name, _why, _requirement, username=_username)


@accepts(bind, "schnorr.bound-challenge")
def leading_zero(randomness: Randomness) -> BindingFields:
    """The challenge starts with a zero byte."""
    return until(lambda: some_binding(randomness), lambda binding: bind(binding).challenge[0] == 0)
