"""A zkLogin proof with all that it is verified against."""

from dataclasses import dataclass

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles import oidc
from zkauth.profiles.oidc import login, networks
from zkauth.proofs.groth16 import VerifyingKey
from zkauth_conformance.formats.groth16.proofs import WrittenProof
from zkauth_conformance.formats.oidc.ephemeral import EphemeralKey
from zkauth_conformance.formats.oidc.key_sets import KeySet, label
from zkauth_conformance.formats.oidc.parts import IssuerRun, Suite

_KIDS_SHOWN = 12


@dataclass(frozen=True)
class Login:
    """As it was written: the reference has judged none of it yet."""

    proof: WrittenProof
    key: VerifyingKey
    suite: Suite
    header: str
    issuer_run: IssuerRun
    address_seed: int
    max_epoch: int
    ephemeral_key: EphemeralKey
    key_set: KeySet
    modulus: int | None
    """That of the key which the header's kid chooses, if the set has one."""

    def statement(self) -> oidc.Statement:
        if self.address_seed >= F.p:
            raise Rejected(
                "field.canonical", found=f"addressSeed is {self.address_seed}", allowed=f"below r = {F.p}"
            )
        return oidc.Statement(
            ephemeral_key=self.ephemeral_key.data,
            max_epoch=self.max_epoch,
            zk_id=F.encode(self.address_seed),
            header=self.header,
            iss_base64=self.issuer_run.value,
            index_mod_4=self.issuer_run.index_mod_4,
            modulus=self.modulus or 0,
            suite=self.suite,
        )

    def verify(self, observe: Observer = unobserved) -> str:
        """The canonical issuer. Raises `Rejected`, with the name that the item has in the user's files."""
        proof = self.proof.decode()
        statement = self.statement()
        try:
            return oidc.verify(oidc.Trust(self.key, self._moduli), statement, proof, observe=observe)
        except Rejected as rejection:
            raise self._with_item(rejection) from None

    def verifies(self) -> bool:
        try:
            self.verify()
        except Rejected:
            return False
        return True

    def _moduli(self, issuer: str) -> dict[str, int]:
        """A key set does not say whose it is, so it stands for any issuer."""
        return {} if self.modulus is None else {login.key_id_of(self.header): self.modulus}

    def _with_item(self, rejection: Rejected) -> Rejected:
        found = rejection.found
        allowed = rejection.allowed
        match rejection.requirement, rejection.clause:
            case "oidc.known-key", _:
                found = f"headerBase64 names {found}"
                allowed = f"a kid of the keys given: {_kids_of(self.key_set)}"
            case "oidc.header" | "oidc.token-form", _:
                found = f"headerBase64: {found}"
            case "oidc.issuer-run", "index":
                found = f"indexMod4 is {found}"
            case "oidc.issuer-run" | "oidc.issuer-claim", _:
                found = f"issBase64Details: {found}"
            case "oidc.ephemeral-range", "expiry":
                found = f"maxEpoch is {found}"
            case "oidc.ephemeral-range", _:
                found = f"the ephemeral key has {found} bytes"
            case "oidc.modulus-size", _:
                found = f"the JWK has {found}"
            case "groth16.input-count", _:
                found = f"the verifying key takes {len(self.key.ic) - 1} public inputs"
                allowed = "1, as a key of zkLogin's does"
        return Rejected(rejection.requirement, rejection.clause, found, allowed)


def _kids_of(key_set: KeySet) -> str:
    kids = [label(key.kid) for key in key_set.keys]
    listed = ", ".join(kids[:_KIDS_SHOWN])
    if len(kids) > _KIDS_SHOWN:
        listed += f" and {len(kids) - _KIDS_SHOWN} more"
    if key_set.skipped:
        listed += f"; skipped: {', '.join(map(str, key_set.skipped[:_KIDS_SHOWN]))}"
    return listed


def published_as(key: VerifyingKey) -> networks.NetworkKey | None:
    """Which of Sui's keys it is, if any."""
    for published in networks.KEYS:
        if _points_of(published.key) == _points_of(key):
            return published
    return None


def _points_of(key: VerifyingKey) -> list[object]:
    return [key.alpha, key.beta, key.gamma, key.delta, *key.ic]
