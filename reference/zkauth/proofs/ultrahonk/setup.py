"""KZG's structured reference string."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from zkauth.conventions import require
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2, Fp2
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.multiplication import FixedPoints, multi_scalar, multiples
from zkauth.primitives.pairing import ONE, pairing_product
from zkauth.primitives.polynomial import Polynomial
from zkauth.primitives.randomness import SeededGenerator


@dataclass(frozen=True, repr=False, eq=False)
class Setup:
    """A verifier needs no `powers`."""

    tau: Point
    powers: Sequence[Point] = ()
    is_test: bool = False

    @classmethod
    def for_tests(cls, seed: bytes, size: int) -> "Setup":
        """Anyone who knows the seed can forge proofs."""
        (tau,) = F.draw(SeededGenerator(seed), 1)
        return cls(
            G2.multiply(tau, G2.generator), multiples(G1, G1.generator, F.powers(tau, size)), is_test=True
        )

    @classmethod
    def decode(cls, tau: bytes, powers: bytes = b"") -> "Setup":
        """From the encodings of the points, as in Barretenberg's `bn254_g2.dat` and `bn254_g1.dat`."""
        return cls(
            bn254.decode(G2, tau), [bn254.decode(G1, powers[i : i + 64]) for i in range(0, len(powers), 64)]
        )

    def is_consistent(self) -> bool:
        """Whether τ is not 0 or 1, and each point is τ times the one before, from the generator."""
        if self.tau in (None, G2.generator) or not self.powers:
            return self.tau not in (None, G2.generator)
        encoded = bn254.encode(G2, self.tau) + b"".join(bn254.encode(G1, P) for P in self.powers)
        weights = F.draw(SeededGenerator(encoded), len(self.powers) - 1)
        lower, upper = (multi_scalar(G1, weights, self.powers[i:]) for i in (0, 1))
        return self.powers[0] == G1.generator and self.cancels(upper, G1.negate(lower))

    def commit(self, f: Polynomial) -> Point:
        """The commitment to a column."""
        require(
            len(f) <= len(self.powers),
            "ultrahonk.setup-size",
            found=f"a setup of {len(self.powers)} points",
            allowed=f"at least {len(f)}",
        )
        return self._fixed.multi_scalar(f[: len(self.powers)])

    @cached_property
    def _fixed(self) -> FixedPoints:
        return FixedPoints(G1, self.powers)

    def cancels(self, P: Point, Q: Point) -> bool:
        """Whether P + τQ is the identity."""
        return pairing_product((P, G2.generator), (Q, self.tau)) == ONE


_X = Fp2(
    0x0118C4D5B837BCC2BC89B5B398B5974E9F5944073B32078B7E231FEC938883B0,
    0x260E01B251F6F1C7E7FF4E580791DEE8EA51D87A358E038B4EFE30FAC09383C1,
)
_Y = Fp2(
    0x22FEBDA3C0C0632A56475B4214E5615E11E6DD3F96E6CEA2854A87D4DACC5E55,
    0x04FC6369F7110FE3D25156C1BB9A72859CF2A04641F99BA4EE413C80DA6A5FE4,
)
AZTEC = Setup((_X % bn254.p, _Y % bn254.p))
