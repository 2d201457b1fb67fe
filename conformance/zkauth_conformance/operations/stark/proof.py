"""Proving and verifying the profile's statement."""

from zkauth.conventions import Observer
from zkauth.profiles.stark import statement
from zkauth_conformance.operations.binding import BindingFields
from zkauth_conformance.operations.randomness import source
from zkauth_conformance.operations.schnorr import Proof
from zkauth_conformance.operations.stark import steps
from zkauth_conformance.operations.stark.parts import InSuite
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Accepted, Hex


class Statement(BindingFields, InSuite):
    mimc_key: Hex
    """k."""
    output: Hex
    """y."""


class Witnessed(Statement):
    witness: Hex
    """h₁."""
    randomness: Hex | None = None
    """A seed, with which the proof is exact. Without it the prover uses its own randomness."""


def _check_proof(given: Witnessed, proved: Proof) -> None:
    statement.verify(given.suite, given.binding(), given.mimc_key, given.output, proved.proof)


@operation("stark.prove", timeout=120, steps=steps.PROVER, check_proof=_check_proof)
def prove(given: Witnessed, observe: Observer) -> Proof:
    """Prove knowledge of h₁."""
    public = given.suite, given.binding(), given.mimc_key, given.output
    return Proof(proof=statement.prove(*public, given.witness, source(given.randomness), observe=observe))


class Proven(Statement):
    proof: Hex


@operation("stark.verify", timeout=30, guard=True, steps=steps.VERIFIER)
def verify(given: Proven, observe: Observer) -> Accepted:
    """Verify a proof."""
    statement.verify(given.suite, given.binding(), given.mimc_key, given.output, given.proof, observe=observe)
    return Accepted()
