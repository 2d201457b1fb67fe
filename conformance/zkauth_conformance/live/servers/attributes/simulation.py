"""Valid UltraHonk proofs of any public inputs, made with the test setup's τ.

Every scalar of such a proof is 0, which satisfies the sumcheck, the relations and Libra's identity. What remains is
the false claim that each commitment opens to 0, and whoever knows τ can open a commitment to anything.
"""

from collections.abc import Sequence
from functools import cache

from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import evaluate
from zkauth.primitives.randomness import SeededGenerator
from zkauth.profiles.attributes import proving_key
from zkauth.profiles.attributes.relations import Relation
from zkauth.proofs.ultrahonk import VerifyingKey, shplemini
from zkauth.proofs.ultrahonk.flavours import PAIRING_WORDS, Flavour
from zkauth.proofs.ultrahonk.transcript import Writer
from zkauth.proofs.ultrahonk.verifier import begin
from zkauth_service.attributes.testing import forgeable_setup


@cache
def _tau() -> int:
    (tau,) = F.draw(SeededGenerator(b"zkauth"), 1)
    return tau


def key_of(relation: Relation) -> VerifyingKey:
    return proving_key(relation, forgeable_setup()).verifying_key


@cache
def _logarithms(relation: Relation) -> dict[str, int]:
    """The commitment to a fixed column f is f(τ) times the generator."""
    fixed = proving_key(relation, forgeable_setup()).fixed
    return {name: evaluate(F, column, _tau()) for name, column in fixed.items()}


class _Simulator:
    """Each commitment that it sends is the generator."""

    def __init__(self, relation: Relation, zk: bool) -> None:
        key = key_of(relation)
        self.flavour = Flavour(key.hash, zk)
        self.rounds = self.flavour.rounds(key.k)
        self.transcript = Writer(key.hash)
        self.logarithms = _logarithms(relation)

    def commit(self, *names: str) -> None:
        for name in names:
            self.transcript.point(name, G1.generator)

    def zeros(self, name: str, count: int) -> list[int]:
        self.transcript.scalars(name, [0] * count)
        return [0] * count

    def send_witness(self) -> None:
        self.zeros("pairing_words", PAIRING_WORDS)
        if self.flavour.zk:
            self.commit("mask")
        self.commit("w_1", "w_2", "w_3")
        self.transcript.challenge("eta")
        self.commit("counts", "tags", "w_4")
        self.transcript.challenge("beta")
        self.commit("inverses", "z")

    def send_sumcheck(self) -> list[int]:
        """Returns the point u."""
        self.transcript.challenge("alpha")
        self.transcript.challenge("gate")
        if self.flavour.zk:
            self.commit("libra_g")
            self.zeros("libra_sum", 1)
            self.transcript.challenge("libra")
        u = []
        for i in range(self.rounds):
            self.zeros(f"round[{i}]", 9 if self.flavour.zk else 8)
            u.append(self.transcript.challenge(f"u[{i}]"))
        self.zeros("evaluations", len(self.flavour.columns))
        if self.flavour.zk:
            self.zeros("libra_value", 1)
            self.commit("libra_a", "libra_q")
        return u

    def send_opening(self, u: Sequence[int], error: int) -> None:
        rho = self.transcript.challenge("rho")
        self.commit(*(f"fold[{i}]" for i in range(1, self.rounds)))
        r = self.transcript.challenge("r")
        negatives = self.zeros("negatives", self.rounds)
        openings = self.zeros("libra_openings", 4) if self.flavour.zk else []
        row = dict.fromkeys(self.flavour.columns, 0)
        claims = shplemini.claims_of(self.flavour, row, u, rho, r, negatives, openings)
        nu = self.transcript.challenge("nu")
        self.commit("shplonk")
        z = self.transcript.challenge("z")

        # The verifier demands [G] + zW = τW, so W = [G] / (τ − z).
        weights = shplemini.remainder_weights(claims, nu, z)
        remainder = sum(weight * self.logarithms.get(name, 1) for name, weight in weights.items())
        quotient = (remainder + error) * F.inverse(_tau() - z) % F.p
        self.transcript.point("kzg", G1.multiply(quotient, G1.generator))


def simulate(relation: Relation, inputs: Sequence[int], *, zk: bool = True, valid: bool = True) -> bytes:
    """A proof for `inputs`, under the relation's key. If not `valid`, it fails the pairing and no other check."""
    simulator = _Simulator(relation, zk)
    begin(simulator.transcript, key_of(relation), inputs)
    simulator.send_witness()
    u = simulator.send_sumcheck()
    simulator.send_opening(u, error=0 if valid else 1)
    return simulator.transcript.proof
