"""Whoever knows a key's trapdoor can solve the verifier's equation, so as to satisfy it with any chosen point."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from zkauth.primitives.bn254 import BASE, G1, G2
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.multiplication import multi_scalar
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.groth16 import Proof, VerifyingKey
from zkauth.proofs.groth16.setup import Trapdoor
from zkauth_conformance.generators.curve import some_point
from zkauth_conformance.operations.field import encoded
from zkauth_conformance.operations.groth16 import Claim, KeyFields

PAIRS_TO_ONE: Point = (0, 1)
"""Off the curve, and some software's spelling of the identity. With x = 0 every line of the Miller loop lies in a
subfield, so its pairing with any point is 1: a verifier that does not check the curve takes it for the identity."""


@dataclass(frozen=True)
class Forger:
    """A statement under a key whose trapdoor is known."""

    secret: Trapdoor
    ic: Sequence[Point]
    inputs: Sequence[int]

    @classmethod
    def draw(cls, randomness: Randomness, inputs: Sequence[int]) -> "Forger":
        secret = Trapdoor(*F.draw(randomness, 5))
        return cls(secret, [some_point(randomness, G1) for _ in range(len(inputs) + 1)], inputs)

    def with_secret(self, **secrets: int) -> "Forger":
        return replace(self, secret=replace(self.secret, **secrets))

    def with_ic(self, index: int, point: Point) -> "Forger":
        ic = list(self.ic)
        ic[index] = point
        return replace(self, ic=ic)

    @cached_property
    def key(self) -> VerifyingKey:
        secret = self.secret
        beta, gamma, delta = (G2.multiply(k, G2.generator) for k in (secret.beta, secret.gamma, secret.delta))
        return VerifyingKey(G1.multiply(secret.alpha, G1.generator), beta, gamma, delta, self.ic)

    @property
    def combination(self) -> Point:
        """The verifier's X."""
        return multi_scalar(G1, [1, *self.inputs], self.ic)

    def solve_for_c(self, A: Point, b: int) -> Proof:
        """With B = [b]₂ the equation is bA = [αβ]₁ + γX + δC."""
        secret = self.secret
        weights = [b, -secret.alpha * secret.beta, -secret.gamma]
        delta_c = multi_scalar(G1, weights, [A, G1.generator, self.combination])
        return Proof(A, G2.multiply(b, G2.generator), G1.multiply(F.inverse(secret.delta), delta_c))

    def solve_for_a(self, b: int, C: Point) -> Proof:
        secret = self.secret
        weights = [secret.alpha * secret.beta, secret.gamma, secret.delta]
        b_a = multi_scalar(G1, weights, [G1.generator, self.combination, C])
        return Proof(G1.multiply(F.inverse(b), b_a), G2.multiply(b, G2.generator), C)

    def claim(self, proof: Proof) -> Claim:
        return Claim(key=KeyFields.of(self.key), inputs=encoded(F, self.inputs), proof=proof.encode())

    def some_claim(self, randomness: Randomness) -> Claim:
        """With a proof that satisfies the equation, even if a secret is 0."""
        return self.claim(self.solve_for_a(some_scalar(randomness), some_point(randomness, G1)))


def some_scalar(randomness: Randomness) -> int:
    return F.draw(randomness, 1)[0]


def on_another_curve(Q: Point) -> Point:
    """(4x, 8y) is on y² = x³ + 64b, where it has the same order. So only the check of the curve refuses it."""
    return Q and (4 * Q[0] % BASE.p, 8 * Q[1] % BASE.p)


def places(count: int) -> dict[str, int]:
    """Where in a list a fault is put."""
    return {"first": 0, "middle": count // 2, "last": count - 1}
