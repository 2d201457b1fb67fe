"""Circuits that differ in each dimension of the format, on either setup."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness, draw_below
from zkauth.proofs.ultrahonk import Flavour, Setup
from zkauth.proofs.ultrahonk.flavours import PAIRING_WORDS
from zkauth.proofs.ultrahonk.transcript import point_words
from zkauth.proofs.ultrahonk.versions import Release
from zkauth_conformance.generators.ultrahonk.circuit import KINDS, POINTS, Trace
from zkauth_conformance.generators.ultrahonk.forging import Plan
from zkauth_conformance.vectors import aztec
from zkauth_conformance.vectors.case import SetupName
from zkauth_service.attributes.testing import forgeable_setup

REQUIREMENTS: dict[Release, str] = {
    "5.0.0": "columns",
    "4.0.4": "version-4",
    "3.0.3": "version-3",
    "3.0.0-nightly": "version-3",
}
"""The one that governs each version."""


@dataclass(frozen=True)
class Design:
    """What a recipe fixes. The values, and what is None here, are drawn."""

    flavour: Flavour
    kinds: Sequence[str] = ()
    """The kinds of gate, besides the arithmetic one on every circuit's first row."""
    inputs: int | None = None
    deferred: bool = False
    """The pairing words are two points, and not zeros."""
    spare_rows: int | None = None
    k: int | None = None
    """The key's k, where the trace goes on with more rows of zeros than are worth proving."""
    setup: SetupName = "aztec"

    def plan(self, randomness: Randomness, fault: str = "") -> Plan:
        """`fault` is as for `Trace`, and changes the witness alone."""
        setup = aztec.setup(POINTS) if self.setup == "aztec" else forgeable_setup(POINTS)
        trace = Trace(randomness, fault)
        trace.add(self.kinds)
        inputs = 3 + draw_below(randomness, 2) if self.inputs is None else self.inputs
        trace.public = [trace.variable(value) for value in trace.draw(inputs)]
        words = [0] * PAIRING_WORDS
        if self.deferred:
            count = self.flavour.rules.pairing_words
            words = [trace.variable(word) for word in cancelling_words(setup, count, randomness)]
        trace.public += words[:-PAIRING_WORDS]  # Those of 3.x that a task has no room for.
        spare_rows = 1 + draw_below(randomness, 3) if self.spare_rows is None else self.spare_rows
        for _ in range(spare_rows):
            trace.rows(trace.draw(4))
        task = trace.task(setup, self.flavour.hash, self.flavour.zk, words[-PAIRING_WORDS:])
        return Plan(task, self.flavour.version, {"k": self.k} if self.k else {})

    def features(self) -> dict[str, str]:
        """What its proofs have that some others lack, each with the requirement that governs it."""
        flavour = self.flavour
        padded = flavour.hash == "poseidon2"
        lookups = "lookup" in self.kinds
        every = [
            (f"version {flavour.version}", REQUIREMENTS[flavour.version], True),
            ("Keccak transcript", "transcript", not padded),
            ("Poseidon2 transcript", "transcript", padded),
            ("zero knowledge", "libra", flavour.zk),
            ("no zero knowledge", "message-order", not flavour.zk),
            ("unchecked rounds", "version-4", padded and flavour.old and flavour.zk),
            ("no public input", "delta", self.inputs == 0),
            ("public inputs", "delta", self.inputs != 0),
            ("pairing words", "pairing-words", self.deferred),
            ("zeros for pairing words", "pairing-words", not self.deferred),
            ("the identity in the key", "transcript", set(self.kinds) != set(KINDS)),
            ("the identity in the proof", "transcript", not flavour.zk and not lookups),
            ("a large k", "key-form", self.k is not None),
            *((f"{kind} gate", "subrelations", True) for kind in self.kinds),
        ]
        return {name: f"ultrahonk.{requirement}" for name, requirement, present in every if present}


def keccak(version: Release = "5.0.0", zk: bool = False) -> Flavour:
    """The flavour with the shortest proofs."""
    return Flavour("keccak", zk, version)


def cancelling_words(setup: Setup, count: int, randomness: Randomness) -> list[int]:
    """The points −aτG and aG, for a random a, in so many words."""
    (a,) = F.draw(randomness, 1)
    P_0 = G1.negate(G1.multiply(a, setup.powers[1]))
    P_1 = G1.multiply(a, G1.generator)
    return [*point_words(P_0, count // 2), *point_words(P_1, count // 2)]
