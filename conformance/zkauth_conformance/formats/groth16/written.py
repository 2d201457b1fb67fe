"""A proof and a key as they are written, before the reference has judged them."""

from dataclasses import dataclass, replace

from zkauth import Rejected
from zkauth.primitives.bn254 import G1, G2
from zkauth.proofs.groth16 import Proof, VerifyingKey
from zkauth_conformance.formats.groth16.points import WrittenPoint, written


@dataclass(frozen=True)
class WrittenProof:
    A: WrittenPoint
    B: WrittenPoint
    C: WrittenPoint
    wrong_length: int | None = None
    """The length in bytes, if no form has it. The points are then those that the bytes open with."""

    @classmethod
    def of(cls, proof: Proof) -> "WrittenProof":
        return cls(written(G1, proof.A), written(G2, proof.B), written(G1, proof.C))

    @property
    def points(self) -> dict[str, WrittenPoint]:
        return {"A": self.A, "B": self.B, "C": self.C}

    @property
    def points_on_curve(self) -> int:
        """One is enough to show that the bytes were read in the right layout."""
        return sum(point.is_on_curve for point in self.points.values())

    def with_b_swapped(self) -> "WrittenProof":
        return replace(self, B=self.B.swapped())

    def decode(self) -> Proof:
        """Raises `Rejected`, with facts that name the point."""
        if self.wrong_length is not None:
            found = f"the proof has {self.wrong_length} bytes"
            raise Rejected("bn254.length", "", found, "256 bytes, which are 8 numbers, or 128 if compressed")
        return Proof(self.A.decode("A"), self.B.decode("B"), self.C.decode("C"))


@dataclass(frozen=True)
class WrittenKey:
    alpha: WrittenPoint
    beta: WrittenPoint
    gamma: WrittenPoint
    delta: WrittenPoint
    ic: tuple[WrittenPoint, ...]
    marked_test: bool = False

    @classmethod
    def of(cls, key: VerifyingKey) -> "WrittenKey":
        beta, gamma, delta = (written(G2, Q) for Q in (key.beta, key.gamma, key.delta))
        ic = tuple(written(G1, P) for P in key.ic)
        return cls(written(G1, key.alpha), beta, gamma, delta, ic, key.marked_test)

    @property
    def input_count(self) -> int:
        return len(self.ic) - 1

    @property
    def is_swapped(self) -> bool:
        """Whether its points of G2 are on the curve only in the other order."""
        in_g2 = (self.beta, self.gamma, self.delta)
        if all(point.is_on_curve for point in in_g2):
            return False
        return all(point.swapped().is_on_curve for point in in_g2)

    def swapped(self) -> "WrittenKey":
        return replace(self, beta=self.beta.swapped(), gamma=self.gamma.swapped(), delta=self.delta.swapped())

    def decode(self) -> VerifyingKey:
        """Raises `Rejected`, with facts that name the point."""
        points = {"alpha": self.alpha, "beta": self.beta, "gamma": self.gamma, "delta": self.delta}
        points |= {f"IC[{i}]": point for i, point in enumerate(self.ic)}
        for name, point in points.items():
            point.decode(f"the key's {name}")
        alpha, beta, gamma, delta, *ic = (point.encode() for point in points.values())
        return replace(VerifyingKey.decode(alpha, beta, gamma, delta, ic), marked_test=self.marked_test)
