"""Proving in version 4.0.4, which the reference only verifies.

A trace of 4.0.4 is one of 5.0.0 with its first four rows moved to the end: the public inputs then start on
row 1, and the random rows come last. So the reference's stages compute each column, and it is turned before
it is committed to.
"""

from collections.abc import Sequence
from dataclasses import replace

from zkauth.conventions import Observer
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import Polynomial
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.ultrahonk import Flavour, ProvingKey
from zkauth.proofs.ultrahonk.flavours import IDS, SIGMAS
from zkauth.proofs.ultrahonk.keys import FIRST
from zkauth.proofs.ultrahonk.prover import Prover
from zkauth.proofs.ultrahonk.relations import Parameters, Row
from zkauth.proofs.ultrahonk.sumcheck import Masking
from zkauth.proofs.ultrahonk.versions import Release


def converted(key: ProvingKey) -> ProvingKey:
    """The key of the same circuit in 4.0.4. Its columns have their new labels, and are not turned yet."""
    flavour = Flavour(version="4.0.4")
    fixed = key.fixed | {name: [*map(_relabelled, key.fixed[name])] for name in (*IDS, *SIGMAS)}
    commitments = [key.setup.commit(_turned(fixed[name])) for name in flavour.fixed]
    verifying_key = replace(key.verifying_key, offset=flavour.offset, commitments=commitments)
    return replace(key, verifying_key=verifying_key, fixed=fixed)


class Version4Prover(Prover):
    """For a key that is `converted`."""

    release: Release = "4.0.4"

    def __init__(self, key: ProvingKey, zk: bool, randomness: Randomness, observe: Observer) -> None:
        super().__init__(key, zk, randomness, observe)
        self.flavour = replace(self.flavour, version=self.release)
        self.transcript.challenge_bits = self.flavour.rules.challenge_bits

    def send_column(self, name: str, column: list[int]) -> None:
        if self.flavour.zk:
            column = [0, *F.draw(self.randomness, FIRST - 1), *column[FIRST:]]
        self.columns[name] = column
        self.transcript.point(name, self.key.setup.commit(_turned(column)))

    def send_witness(self, witness: Sequence[int]) -> Parameters:
        drawn = super().send_witness(witness)
        for name in self.columns.keys() - {"mask"}:
            self.columns[name] = _turned(self.columns[name])
        return drawn

    def send_rounds(self, drawn: Parameters, alpha: int, g: int, masking: Masking) -> tuple[list[int], Row]:
        """The rounds that are hashed and not checked are zeros, as Barretenberg sends them."""
        u, row = super().send_rounds(drawn, alpha, g, masking)
        for i in range(len(u), self.flavour.rounds(self.key.verifying_key.k)):
            self.transcript.scalars(f"round[{i}]", [0] * 9)
            u.append(self.transcript.challenge(f"u[{i}]"))
        return u, row

    def folds_of(self, A_0: Polynomial, u: Sequence[int]) -> list[Polynomial]:
        """So are their folds."""
        checked = self.flavour.checked_rounds(self.key.verifying_key.k)
        return [*super().folds_of(A_0, u[:checked]), *[[0]] * (len(u) - checked)]


def _turned(column: Sequence[int]) -> list[int]:
    return [*column[FIRST:], *column[:FIRST]]


def _relabelled(label: int) -> int:
    """A cell's row is four less. The label of a public input's row i is −(i + 1), and an unused cell's is 0."""
    if label == 0:
        return 0
    return label + FIRST if label > F.p // 2 else label - FIRST
