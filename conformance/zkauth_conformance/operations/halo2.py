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


@operation("halo2.verify", timeout=30, guard=True)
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


@operation("halo2.prove", timeout=60)
def prove(given: Witnessed, observe: Observer) -> Proof:
    """Prove."""
    witnesses = tables(given.instances), tables(given.advice)
    return Proof(
        proof=halo2.prove(given.proving_key(), *witnesses, source(given.randomness), observe=observe)
    )
