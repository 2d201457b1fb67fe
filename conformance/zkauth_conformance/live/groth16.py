"""Tests of a Groth16 prover.

A proof less the unblinded one is ρ·δ in G1 and σ·δ in G2. Pairing each with δ puts both in one group, where
small values and simple relations can be searched for.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from zkauth import Rejected
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.pairing import Fp12, pairing_product
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.proofs import groth16
from zkauth.proofs.groth16.files import read_key, write_key
from zkauth.proofs.groth16.setup import Trapdoor
from zkauth_conformance.generators.groth16.systems import CUBIC, some_task, some_witness
from zkauth_conformance.live.blinding import logarithms, values
from zkauth_conformance.live.blinding.groups import PairingValues
from zkauth_conformance.live.blinding.logarithms import Hidden
from zkauth_conformance.live.sampling import Series, check_no_repeats
from zkauth_conformance.operations.field import decoded, encoded
from zkauth_conformance.operations.groth16 import Witnessed, prove
from zkauth_conformance.runner.probes import Subject, Violation, probe
from zkauth_conformance.runner.results import Kind

BLINDING = "groth16.blinding"
BITS = 32
RATIOS = 2**12
RUN = 3
"""The proofs before the restart, and again after it."""


@dataclass(frozen=True)
class Blinding:
    """The two scalars of one proof, as multiples of the generators and of their pairing."""

    rho_in_g1: Point
    sigma_in_g2: Point
    rho: Hidden[Fp12]
    sigma: Hidden[Fp12]


@dataclass(frozen=True)
class Samples:
    witness: Sequence[int]
    proofs: Sequence[groth16.Proof]
    blindings: Sequence[Blinding]

    @property
    def scalars(self) -> list[Hidden[Fp12]]:
        return [scalar for each in self.blindings for scalar in (each.rho, each.sigma)]


@cache
def _group() -> PairingValues:
    return PairingValues(pairing_product((G1.generator, G2.generator)))


def _checked(subject: Subject, task: Witnessed) -> groth16.Proof:
    proof = groth16.Proof.decode(subject.ask(prove, task.but(randomness=None)).proof)
    key = read_key(task.proving_key).verifying_key
    groth16.verify(key, decoded(F, task.witness[1 : len(key.ic)]), proof)
    return proof


def _key_and_delta(randomness: Randomness) -> tuple[groth16.ProvingKey, int]:
    seed = randomness(16)
    trapdoor = Trapdoor(*F.draw(SeededGenerator(seed), 5))
    return groth16.setup(CUBIC, SeededGenerator(seed)), trapdoor.delta


def _samples(subject: Subject) -> Samples:
    randomness = subject.randomness("groth16/leak")
    key, delta = _key_and_delta(randomness)
    witness = some_witness(randomness)
    task = Witnessed(proving_key=write_key(key), witness=encoded(F, witness))
    proofs = list(Series(subject, lambda _: _checked(subject, task), restart=RUN).first(2 * RUN))
    unblinded = groth16.prove(key, witness, bytes)  # As a source of randomness, `bytes` gives zeros.
    blindings = []
    for number, proof in enumerate(proofs):
        in_g1 = G1.multiply(F.inverse(delta), G1.add(proof.A, G1.negate(unblinded.A)))
        in_g2 = G2.multiply(F.inverse(delta), G2.add(proof.B, G2.negate(unblinded.B)))
        rho = Hidden("A's blinding ρ", pairing_product((in_g1, G2.generator)), number)
        sigma = Hidden("B's blinding σ", pairing_product((G1.generator, in_g2)), number)
        blindings.append(Blinding(in_g1, in_g2, rho, sigma))
    return Samples(witness, proofs, blindings)


@probe("groth16/prove/fresh-statements", prove, Kind.PROVER, "groth16.proof")
def fresh_statements(subject: Subject) -> None:
    """Proofs under fresh keys, made with the prover's own randomness, pass the reference verifier."""
    randomness = subject.randomness("groth16/fresh")
    for _ in range(3):
        try:
            _checked(subject, some_task(randomness))
        except Rejected as rejection:
            raise Violation("its proof is rejected", rejection.requirement) from None


@probe("groth16/leak/blinding-absent", prove, Kind.LEAK, BLINDING)
def blinding_absent(subject: Subject) -> None:
    """A and B differ from the points without blinding, and not by one scalar."""
    for blinding in subject.shared(_samples).blindings:
        for scalar in (blinding.rho, blinding.sigma):
            if scalar.element == _group().zero:
                raise Violation(f"{scalar} is 0, so the proof confirms a guess at the witness")
        if blinding.rho.element == blinding.sigma.element:
            raise Violation(
                "A and B are blinded with one scalar, so together they confirm a guess at the witness"
            )


@probe("groth16/leak/blinding-short", prove, Kind.LEAK, BLINDING)
def blinding_short(subject: Subject) -> None:
    """Neither ρ nor σ is a number of up to 32 bits, or the negative of one."""
    for scalar in subject.shared(_samples).scalars:
        logarithms.check_large(_group(), scalar, BITS if scalar.proof == 0 else 24)


@probe("groth16/leak/blinding-public", prove, Kind.LEAK, BLINDING)
def blinding_public(subject: Subject) -> None:
    """Neither scalar is made in a plain way from the point that the other one blinds."""
    samples = subject.shared(_samples)
    proof, blinding = samples.proofs[0], samples.blindings[0]
    points = [
        (blinding.sigma, {"A": bn254.encode(G1, proof.A), "A's x": bn254.encode(G1, proof.A)[:32]}),
        (blinding.rho, {"B": bn254.encode(G2, proof.B)}),
    ]
    for scalar, public in points:
        for source, (guess,) in values.guesses(F, public, 1):
            if _group().times(guess, _group().base) == scalar.element:
                raise Violation(f"{scalar} is public: it comes from {source}")


@probe("groth16/leak/blinding-repeated", prove, Kind.LEAK, BLINDING)
def blinding_repeated(subject: Subject) -> None:
    """Six proofs of one witness, three of them after a restart, share neither A nor B."""
    proofs = subject.shared(_samples).proofs
    check_no_repeats([{"A": bn254.encode(G1, each.A), "B": bn254.encode(G2, each.B)} for each in proofs])


@probe("groth16/leak/blinding-related", prove, Kind.LEAK, BLINDING)
def blinding_related(subject: Subject) -> None:
    """No ρ or σ follows from another, in the same proof or an earlier one, or from the value of a wire."""
    samples = subject.shared(_samples)
    group = _group()
    first, second, third, *_ = samples.blindings
    wires = [
        Hidden(f"the value of wire {i}", group.times(value, group.base), 0)
        for i, value in enumerate(samples.witness)
    ]
    logarithms.check_independent(group, samples.scalars, RATIOS)
    logarithms.check_not_affine(group, [first.rho, first.sigma, second.rho, second.sigma])
    for wire in wires:
        logarithms.check_distant(group, wire, first.rho)
        logarithms.check_distant(group, wire, first.sigma)
    _check_no_fixed_formula(first, second, third)
    for one, other in [(first.rho, first.sigma), (first.rho, second.rho), (first.sigma, second.sigma)]:
        logarithms.check_distant(group, one, other, BITS)


def _check_no_fixed_formula(first: Blinding, *later: Blinding) -> None:
    """Three pairs (ρ, σ) lie on a line if (ρ₂ − ρ₁)(σ₃ − σ₁) = (ρ₃ − ρ₁)(σ₂ − σ₁). The pairing multiplies."""
    rho_2, rho_3 = (G1.add(each.rho_in_g1, G1.negate(first.rho_in_g1)) for each in later)
    sigma_2, sigma_3 = (G2.add(each.sigma_in_g2, G2.negate(first.sigma_in_g2)) for each in later)
    if pairing_product((rho_2, sigma_3)) == pairing_product((rho_3, sigma_2)):
        raise Violation("σ is a·ρ + b, with the same a and b in three proofs")
