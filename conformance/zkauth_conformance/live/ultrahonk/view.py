"""The messages and challenges of an UltraHonk proof."""

from functools import cached_property

from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk import VerifyingKey
from zkauth.proofs.ultrahonk.flavours import WITNESS
from zkauth.proofs.ultrahonk.transcript import point_from, words_of
from zkauth_conformance.operations import ultrahonk
from zkauth_conformance.operations.ultrahonk import Claim
from zkauth_conformance.runner.probes import Violation

BLINDED = (*WITNESS, "mask", "libra_g", "libra_a")
"""The commitments that hold randomness of their own."""


class View:
    """All that a verifier learns from a valid proof with zero knowledge. Raises `Rejected` for an invalid one."""

    def __init__(self, claim: Claim, number: int) -> None:
        self.claim, self.number = claim, number
        self.key = VerifyingKey.decode(claim.key)
        self.steps: dict[str, bytes] = {}
        ultrahonk.verify(claim, self._record)
        self.flavour = self.key.flavour_of(claim.proof)
        if not self.flavour.zk:
            raise Violation("its proof is of a flavour without zero knowledge")

    def _record(self, name: str, value: bytes) -> None:
        """The commitment `z` keeps its name, and Shplonk's later challenge `z` does not replace it."""
        self.steps.setdefault(name.removesuffix("[commitment]"), value)

    def scalars(self, name: str) -> list[int]:
        return F.decode_all(self.steps[name])

    def point(self, name: str) -> Point:
        return point_from(words_of(self.steps[name]))

    def challenge(self, name: str) -> int:
        """A challenge's step is the whole hash."""
        return F.decode(self.steps[name]) % 2**127

    @property
    def gamma(self) -> int:
        """It is the rest of the hash that gives β."""
        return F.decode(self.steps["beta"]) >> 127

    @cached_property
    def u(self) -> list[int]:
        return [self.challenge(f"u[{i}]") for i in range(self.flavour.rounds(self.key.k))]

    @cached_property
    def evaluations(self) -> dict[str, int]:
        """Each column at u."""
        return dict(zip(self.flavour.columns, self.scalars("evaluations"), strict=True))

    @property
    def commitments(self) -> dict[str, bytes]:
        return {f"the commitment to {name}": self.steps[name] for name in BLINDED}

    @property
    def public(self) -> dict[str, bytes]:
        """What a prover might wrongly take its randomness from."""
        known = {f"`{name}`": self.steps[name] for name in ("key", "inputs", *BLINDED)}
        for name in ("eta", "beta", "alpha", "gate"):
            known[f"the hash for `{name}`"] = self.steps[name]
            known[f"the challenge `{name}`"] = F.encode(self.challenge(name))
        known["the challenge `gamma`"] = F.encode(self.gamma)
        for name in BLINDED:
            known[f"the proof up to `{name}`"] = self.claim.proof.partition(self.steps[name])[0]
        return known
