"""What a client of the `stark` profile computes."""

from zkauth.conventions import Observer
from zkauth.profiles.stark import client, credential
from zkauth.profiles.stark.credential import Claim, Secret, Settings
from zkauth_conformance.operations.argon2id import CostFields
from zkauth_conformance.operations.encoding import Encoded
from zkauth_conformance.operations.randomness import source
from zkauth_conformance.operations.stark import steps
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Hex, Model, Text


class SettingsFields(CostFields):
    salt: Hex
    mimc_key: Hex

    @classmethod
    def of(cls, settings: Settings) -> "SettingsFields":
        return cls(salt=settings.salt, mimc_key=settings.mimc_key, **vars(settings.costs))

    def settings(self) -> Settings:
        return Settings(self.salt, self.costs(), self.mimc_key)


class ClaimFields(Model):
    suite: Text
    pattern: int
    output: Hex
    commitment: Hex
    """Empty, except in pattern 1."""

    def claim(self) -> Claim:
        return Claim(self.suite, self.pattern, self.output, self.commitment)


class Password(Model):
    suite: Text
    pattern: int
    realm: Text
    username: Text
    password: Text
    settings: SettingsFields
    kdf: Text | None = None
    """`argon2id`, the default, or `bcrypt`."""
    shared_pepper: Hex | None = None
    """For pattern 1."""

    def secret(self, observe: Observer) -> Secret:
        return credential.derive_secret(
            self.realm,
            self.username,
            self.password,
            self.settings.settings(),
            suite=self.suite,
            pattern=self.pattern,
            kdf="argon2id" if self.kdf is None else self.kdf,
            shared_pepper=self.shared_pepper or b"",
            observe=observe,
        )


class Derived(Model):
    witness: Hex
    """Empty in pattern 0."""
    claim: ClaimFields


@operation("stark.derive_secret", timeout=60, steps=steps.DERIVATION)
def derive_secret(given: Password, observe: Observer) -> Derived:
    """Derive the witness and the claim from a password."""
    secret = given.secret(observe)
    return Derived(witness=secret.witness, claim=ClaimFields(**vars(secret.claim)))


class NewCredential(Model):
    settings: SettingsFields
    claim: ClaimFields


@operation("stark.context")
def context(given: NewCredential, observe: Observer) -> Encoded:
    """Encode the context of a registration or a change."""
    if not 0 <= given.claim.pattern < 256:
        raise ValueError("claim.pattern: expected one byte")
    return Encoded(encoded=client.credential_context(given.settings.settings(), given.claim.claim()))


class Login(Password):
    nonce: Hex
    """The server's challenge."""
    randomness: Hex | None = None
    """A seed, with which the proof is exact. Without it the prover uses its own randomness."""


class LoginRequest(Model):
    claim: ClaimFields
    proof: Hex


@operation("stark.prove_login", timeout=120, steps=steps.DERIVATION | steps.PROVER)
def prove_login(given: Login, observe: Observer) -> LoginRequest:
    """Go from a password to all that a client sends at a login. The user name is already prepared."""
    secret, randomness = given.secret(observe), source(given.randomness)
    proof = client.prove_login(secret, given.realm, given.username, given.nonce, randomness, observe=observe)
    return LoginRequest(claim=ClaimFields(**vars(secret.claim)), proof=proof)
