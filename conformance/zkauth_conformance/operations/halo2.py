"""Operations of Halo2. A column is its elements, one after another."""

from zkauth.conventions import Observer
from zkauth.primitives.pasta import FP
from zkauth.proofs import halo2
from zkauth.proofs.halo2.pinned import key_digest
from zkauth_conformance.operations.field import Element
from zkauth_conformance.operations.randomness import source
from zkauth_conformance.operations.schnorr import Proof
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Accepted, Hex, Model


def _governed_by(requirement: str, names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), requirement)


_SHARED_STEPS = {
    "key": "halo2.key-digest",
    **_governed_by("halo2.sizes", "degree usable-rows chunks"),
    "@": "halo2.evaluation-order",
    "last-generator": "halo2.generators",
    "Instance": "halo2.instance-commitments",
    **_governed_by("halo2.transcript", "theta beta gamma y x x1 x2 x3 x4 xi z u"),
}
VERIFIER_STEPS = {
    **_SHARED_STEPS,
    **_governed_by("halo2.message-order", "Advice A S Z Y random h"),
    **_governed_by("halo2.lagrange-values", "lagrange-first lagrange-last lagrange-active"),
    **_governed_by("halo2.constraints", "delta gate composition"),
    **_governed_by(
        "halo2.constraints", "permutation-first permutation-last permutation-link permutation-step"
    ),
    **_governed_by("halo2.constraints", "lookup-first lookup-last lookup-step"),
    **_governed_by("halo2.constraints", "lookup-starts-in-table lookup-stays-in-table"),
    **_governed_by("halo2.quotient", "quotient-value quotient-commitment"),
    "claim": "halo2.opening-order",
    **_governed_by("halo2.multiopen", "Q q group-remainder joined-quotient opened-value opened-commitment"),
    **_governed_by("halo2.opening", "L R c f folded-powers left-side right-side"),
}
PROVER_STEPS = {
    **_SHARED_STEPS,
    "column[Advice]": "halo2.proof",
    **_governed_by("halo2.sorted-lookup", "column[A] column[S]"),
    **_governed_by("halo2.running-products", "column[Z] column[Y]"),
    "quotient-coefficients": "halo2.constraints",
    # The step before a commitment is what it commits to. If that agrees, the randomness is at fault.
    **_governed_by("halo2.blinding", "Advice A S Z Y random h"),
    **_governed_by("halo2.multiopen", "Q q"),
    **_governed_by("halo2.proof", "L R c f"),
}


def tables(given: list[list[bytes]]) -> list[list[list[int]]]:
    return [[FP.decode_all(column) for column in table] for table in given]


class Keyed(Model):
    key: Hex
    """The UTF-8 of the pinned key's text."""

    def verifying_key(self) -> halo2.VerifyingKey:
        return halo2.read_key(self.key.decode(errors="replace"))


@operation("halo2.read_key", guard=True)
def read_key(given: Keyed, observe: Observer) -> Element:
    """Read a key, and give its digest."""
    return Element(element=FP.encode(key_digest(given.verifying_key())))


class Claim(Keyed):
    instances: list[list[Hex]]
    """For each witness, its instance columns."""
    proof: Hex


@operation("halo2.verify", timeout=30, guard=True, steps=VERIFIER_STEPS)
def verify(given: Claim, observe: Observer) -> Accepted:
    """Verify a proof."""
    halo2.verify(given.verifying_key(), tables(given.instances), given.proof, observe=observe)
    return Accepted()


class Witnessed(Keyed):
    fixed: list[Hex]
    """The fixed columns, in full."""
    sigmas: list[Hex]
    """The permutation's columns, in full."""
    instances: list[list[Hex]]
    advice: list[list[Hex]]
    """For each witness, its advice columns."""
    randomness: Hex | None = None
    """A seed, with which the proof is exact. Without it the prover uses its own randomness."""

    def proving_key(self) -> halo2.ProvingKey:
        key, (fixed, sigmas) = self.verifying_key(), tables([self.fixed, self.sigmas])
        if [len(column) for column in fixed + sigmas] != [key.system.n] * (len(key.fixed) + len(key.sigmas)):
            raise ValueError("fixed, sigmas: expected a whole column for each commitment")
        return halo2.ProvingKey(key, fixed, sigmas)


def _check_proof(given: Witnessed, proved: Proof) -> None:
    verify(Claim(key=given.key, instances=given.instances, proof=proved.proof))


@operation("halo2.prove", timeout=60, steps=PROVER_STEPS, check_proof=_check_proof)
def prove(given: Witnessed, observe: Observer) -> Proof:
    """Prove."""
    witnesses = tables(given.instances), tables(given.advice)
    return Proof(
        proof=halo2.prove(given.proving_key(), *witnesses, source(given.randomness), observe=observe)
    )
