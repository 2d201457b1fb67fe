"""Hashes, the relation, and verification."""

from dataclasses import replace
from functools import lru_cache
from typing import Literal

from zkauth.conventions import Observer
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles import oidc
from zkauth.profiles.oidc.token import CLAIMS, TOKEN_BYTES
from zkauth.proofs.groth16 import Proof, VerifyingKey
from zkauth_conformance.operations.argon2id import String
from zkauth_conformance.operations.field import Element
from zkauth_conformance.operations.groth16 import VERIFIER_STEPS, KeyFields
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Hex, Model, Text

_NONCE_STEPS = dict.fromkeys(["hi", "lo", "nonce_digest"], "oidc.nonce")
_ZK_ID_STEPS = dict.fromkeys(
    ["claim_name_limbs", "claim_name", "subject_limbs", "subject", "audience_limbs", "audience", "salt_hash"],
    "oidc.zk-id",
)
_STATEMENT_STEPS = {
    "issuer_claim": "oidc.issuer-run",
    **dict.fromkeys(["hi", "lo", "zk_id", "max_epoch", "index_mod_4", "modulus_bits"], "oidc.public-input"),
    **dict.fromkeys(["issuer_limbs", "issuer", "header_limbs", "header"], "oidc.public-input"),
    **dict.fromkeys(["modulus_limbs", "modulus"], "oidc.public-input"),
}
_TOKEN_STEPS = {
    **dict.fromkeys(["token_digest", "padded_digest"], "oidc.signature"),
    **dict.fromkeys(CLAIMS, "oidc.claims"),
    **_NONCE_STEPS,
    **_ZK_ID_STEPS,
}
_LOGIN_STEPS = {
    "canonical_issuer": "oidc.issuer-claim",
    "kid": "oidc.header",
    **_STATEMENT_STEPS,
    "public_input": "oidc.public-input",
    **VERIFIER_STEPS,
}


def modulus_bytes(modulus: int) -> bytes:
    return modulus.to_bytes((modulus.bit_length() + 7) // 8, "big")


class Ephemeral(Model):
    ephemeral_key: Hex
    max_epoch: int


class NonceParts(Ephemeral):
    nonce_randomness: Hex


@operation("oidc.nonce", steps=_NONCE_STEPS)
def nonce(given: NonceParts, observe: Observer) -> String:
    """Compute the nonce."""
    return String(
        string=oidc.nonce_of(given.ephemeral_key, given.max_epoch, given.nonce_randomness, observe=observe)
    )


class Identity(Model):
    subject: Text
    audience: Text
    salt: Hex


@operation("oidc.zk_id", steps=_ZK_ID_STEPS)
def zk_id(given: Identity, observe: Observer) -> Element:
    """Compute the zkID."""
    return Element(element=oidc.zk_id_of(given.subject, given.audience, given.salt, observe=observe))


class StatementFields(Ephemeral):
    suite: Literal["oidc-v1", "oidc-v2"]
    zk_id: Hex
    header: Text
    iss_base64: Text
    index_mod_4: int
    modulus: Hex
    """Big-endian."""

    @classmethod
    def of(cls, statement: oidc.Statement) -> "StatementFields":
        return cls.parse(vars(statement) | {"modulus": modulus_bytes(statement.modulus)})

    def statement(self) -> oidc.Statement:
        return replace(oidc.Statement(**dict(self)), modulus=int.from_bytes(self.modulus, "big"))


@operation("oidc.public_input", steps=_STATEMENT_STEPS)
def public_input(given: StatementFields, observe: Observer) -> Element:
    """Hash a statement."""
    return Element(element=F.encode(given.statement().public_input(observe=observe)))


class Token(NonceParts):
    token: Text
    modulus: Hex
    salt: Hex
    token_bytes: int = TOKEN_BYTES
    """The circuit's length."""

    def witness(self) -> oidc.Witness:
        modulus = int.from_bytes(self.modulus, "big")
        return oidc.Witness(
            self.token, modulus, self.ephemeral_key, self.max_epoch, self.nonce_randomness, self.salt
        )


@operation("oidc.check", timeout=120, steps=_TOKEN_STEPS)
def check(given: Token, observe: Observer) -> StatementFields:
    """Check a witness against the relation, and give its statement. A circuit can stand behind this."""
    return StatementFields.of(oidc.check(given.witness(), given.token_bytes, observe=observe))


class TrustedKey(Model):
    issuer: Text
    """Canonical."""
    kid: Text
    modulus: Hex


_decode_key = lru_cache(maxsize=64)(VerifyingKey.decode)
"""A verifier checks its own key once, and many cases share one."""


class Trusting(Model):
    key: KeyFields
    trusted: list[TrustedKey]

    def trust(self) -> oidc.Trust:
        def moduli(issuer: str) -> dict[str, int]:
            return {
                key.kid: int.from_bytes(key.modulus, "big") for key in self.trusted if key.issuer == issuer
            }

        key = self.key
        return oidc.Trust(_decode_key(key.alpha, key.beta, key.gamma, key.delta, tuple(key.ic)), moduli)


class Login(Trusting):
    statement: StatementFields
    proof: Hex


class Vouched(Model):
    issuer: Text


@operation("oidc.verify", guard=True, steps=_LOGIN_STEPS)
def verify(given: Login, observe: Observer) -> Vouched:
    """Verify a login, and give its canonical issuer."""
    return Vouched(
        issuer=oidc.verify(
            given.trust(), given.statement.statement(), Proof.decode(given.proof), observe=observe
        )
    )
