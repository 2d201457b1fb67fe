"""The user's secrets."""

from zkauth.conventions import Observer
from zkauth.profiles.oidc import keys
from zkauth_conformance.operations.field import Element
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Hex, Model, Text


class Password(Model):
    password: Text


class SaltPassword(Password):
    issuer: Text
    audience: Text
    subject: Text


@operation("oidc.derive_salt", timeout=60, steps={"argon2_salt": "oidc.salt"})
def derive_salt(given: SaltPassword, observe: Observer) -> Element:
    """Stretch a salt password."""
    return Element(
        element=keys.derive_salt(given.issuer, given.audience, given.subject, given.password, observe=observe)
    )


@operation("oidc.joined_salt")
def joined_salt(given: Password, observe: Observer) -> Element:
    """Insecure. Join a password's code points, as Acki Nacki's client does."""
    return Element(element=keys.joined_salt(given.password))


class Phrase(Model):
    phrase: Text


class PublicKey(Model):
    public_key: Hex


@operation("oidc.seed_phrase_key", steps=dict.fromkeys(["seed", "private_key"], "oidc.seed-phrase-key"))
def seed_phrase_key(given: Phrase, observe: Observer) -> PublicKey:
    """Derive the seed phrase's key."""
    return PublicKey(public_key=keys.seed_phrase_key(given.phrase, observe=observe).public_key)


class RecoveryPassword(Password):
    salt: Hex


@operation(
    "oidc.recovery_key", timeout=60, steps=dict.fromkeys(["argon2_salt", "private_key"], "oidc.recovery-key")
)
def recovery_key(given: RecoveryPassword, observe: Observer) -> PublicKey:
    """Derive the recovery key."""
    return PublicKey(public_key=keys.recovery_key(given.password, given.salt, observe=observe).public_key)
