"""Keys, proofs and the verifier."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth.conventions import Observer, require, unobserved
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.pairing import ONE, pairing_product


@dataclass(frozen=True)
class VerifyingKey:
    """Make one with `decode`, which checks the points. `marked_test` says that someone knows its secrets."""

    alpha: Point
    beta: Point
    gamma: Point
    delta: Point
    ic: Sequence[Point]
    marked_test: bool = False

    @classmethod
    def decode(
        cls, alpha: bytes, beta: bytes, gamma: bytes, delta: bytes, ic: Sequence[bytes]
    ) -> "VerifyingKey":
        """From the encodings of its points."""
        constants = {
            "alpha": bn254.decode(G1, alpha),
            "beta": bn254.decode(G2, beta),
            "gamma": bn254.decode(G2, gamma),
            "delta": bn254.decode(G2, delta),
        }
        for name, P in constants.items():
            require(
                P is not None, "groth16.key-sound", found=f"{name} is the identity", allowed="any other point"
            )
        points = [bn254.decode(G1, point) for point in ic]
        return cls(constants["alpha"], constants["beta"], constants["gamma"], constants["delta"], points)

    @property
    def is_test(self) -> bool:
        """Whether proofs under this key are known to be forgeable."""
        return self.marked_test or self.gamma == self.delta


@dataclass(frozen=True)
class Proof:
    """Make one with `decode` or `decompress`, which check the points."""

    A: Point
    B: Point
    C: Point

    @classmethod
    def decode(cls, encoded: bytes) -> "Proof":
        """From 256 bytes."""
        A = bn254.decode(G1, encoded[:64])
        B = bn254.decode(G2, encoded[64:192])
        C = bn254.decode(G1, encoded[192:])
        return cls(A, B, C)

    @classmethod
    def decompress(cls, data: bytes) -> "Proof":
        """From the 128 bytes of arkworks."""
        return cls(
            bn254.decompress(G1, data[:32]),
            bn254.decompress(G2, data[32:96]),
            bn254.decompress(G1, data[96:]),
        )

    def encode(self) -> bytes:
        """As 256 bytes."""
        return bn254.encode(G1, self.A) + bn254.encode(G2, self.B) + bn254.encode(G1, self.C)

    def compress(self) -> bytes:
        """As the 128 bytes of arkworks."""
        return bn254.compress(G1, self.A) + bn254.compress(G2, self.B) + bn254.compress(G1, self.C)


def verify(key: VerifyingKey, inputs: Sequence[int], proof: Proof, *, observe: Observer = unobserved) -> None:
    """Return if `proof` is good for the public `inputs`; raise `Rejected` otherwise."""
    count = len(key.ic) - 1
    require(len(inputs) == count, "groth16.input-count", found=len(inputs), allowed=count)
    for i, x in enumerate(inputs, start=1):
        require(
            0 <= x < F.p,
            "groth16.input-range",
            found=f"public input {i} is out of range",
            allowed="0 to r - 1",
        )
    for name, P in {"A": proof.A, "B": proof.B, "C": proof.C}.items():
        require(
            P is not None, "groth16.not-identity", found=f"{name} is the identity", allowed="any other point"
        )

    X = _combine_inputs(key, inputs, observe)
    pairs = [
        (G1.negate(proof.A), proof.B),
        (key.alpha, key.beta),
        (X, key.gamma),
        (proof.C, key.delta),
    ]
    for i, (P, Q) in enumerate(pairs):
        observe(f"pair[{i}]", bn254.encode(G1, P) + bn254.encode(G2, Q))
    product = pairing_product(*pairs)
    require(product == ONE, "groth16.equation", found="a product of pairings other than 1", allowed=1)


def _combine_inputs(key: VerifyingKey, inputs: Sequence[int], observe: Observer) -> Point:
    X = key.ic[0]
    for i, (x, point) in enumerate(zip(inputs, key.ic[1:], strict=False), start=1):
        term = G1.multiply(x % F.p, point)
        observe(f"term[{i}]", bn254.encode(G1, term))
        X = G1.add(X, term)
    observe("X", bn254.encode(G1, X))
    return X
