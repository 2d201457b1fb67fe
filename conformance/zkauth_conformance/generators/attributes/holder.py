"""A user who makes presentations, honest or not. Proofs that two presentations share are made once."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import SeededGenerator
from zkauth.profiles.attributes import Credential, Policy, base_commitment, client, hashing
from zkauth.profiles.attributes.client import inputs_of
from zkauth.profiles.attributes.relations import Relation
from zkauth.proofs import schnorr
from zkauth_conformance.operations.attributes.server import AttestationFields, ProofFields
from zkauth_service.attributes.testing import ISSUER, Passport, forgeable_setup


@dataclass(frozen=True)
class Holder:
    """The secret and the blinders come from `seed`."""

    seed: bytes
    realm: str
    name: str
    passport: Passport
    policy: Policy = field(default_factory=Policy)
    audience: str = "shop.example"

    def _drawn(self, label: str) -> SeededGenerator:
        return SeededGenerator(self.seed + label.encode())

    @property
    def secret(self) -> int:
        return F.draw(self._drawn("secret"), 1)[0]

    @property
    def commitment(self) -> bytes:
        return base_commitment(self.secret, self.name)

    @property
    def credential(self) -> Credential:
        return self.passport.attested(self.realm, self.name, self._drawn("attestation"))

    @property
    def attestation(self) -> AttestationFields:
        return AttestationFields(**vars(self.credential.attestation))

    def with_passport(self, **changes: object) -> "Holder":
        return replace(self, passport=replace(self.passport, **changes))  # type: ignore[arg-type]

    def signed(self, **changes: Any) -> AttestationFields:
        """The issuer signs an attestation with these changes."""
        unsigned = replace(self.credential.attestation, **changes)
        challenge = unsigned.challenge(self.realm, self.name)
        signature = schnorr.prove(ISSUER.secret_key, challenge, self._drawn("signature"))
        return AttestationFields(**vars(replace(unsigned, signature=signature)))

    def inputs(self, relation: Relation, nonce: bytes, now: int, **changes: int) -> dict[str, int]:
        """The private and public inputs that meet the policy. The hashes are computed after the `changes`."""
        credential = self.credential
        opening = credential.openings.get(relation, {"document_hash": credential.document_hash})
        known = {
            "nonce": int.from_bytes(nonce, "big"),
            "binding_secret": self.secret,
            "user_id_hash": hashing.user_id_hash(self.name),
            "document_blinder": F.draw(self._drawn("blinder"), 1)[0],
            "msg_sender_hash": hashing.sender_hash(self.realm, self.name),
            "audience_hash": hashing.audience_hash(self.audience),
        }
        terms = self.policy.terms(relation, opening, now)
        return inputs_of(relation, {**known, **opening, **terms, **changes})

    def proof(self, relation: Relation, nonce: bytes, now: int, **changes: int) -> ProofFields:
        """Of those inputs, with the reference's circuit on the test setup."""
        inputs = self.inputs(relation, nonce, now, **changes)
        return _proof(relation, tuple(inputs.items()), self.seed)


@lru_cache(maxsize=16)
def _proof(relation: Relation, named: tuple[tuple[str, int], ...], seed: bytes) -> ProofFields:
    inputs = dict(named)
    randomness = SeededGenerator(seed + F.encode(*inputs.values()))
    return ProofFields(**vars(client.prove(relation, inputs, forgeable_setup(), randomness)))
