"""Operations of UltraHonk. Keys and proofs are in Barretenberg's encoding."""

from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs import ultrahonk
from zkauth.proofs.ultrahonk import Setup, VerifyingKey
from zkauth.proofs.ultrahonk.flavours import GATES
from zkauth.proofs.ultrahonk.keys import Circuit, Gate
from zkauth_conformance.operations.field import decoded, encoded
from zkauth_conformance.operations.randomness import source
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Accepted, Hex, Model

Variable = Annotated[int, Field(ge=0, lt=2**20)]
SELECTORS = {*GATES, "q_lookup", "q_m", "q_l", "q_r", "q_o", "q_4", "q_c"}

_WITNESS = "w_1", "w_2", "w_3", "w_4", "counts", "tags", "inverses", "z[commitment]", "mask"
_LIBRA = "libra_g", "libra_sum", "libra_value", "libra_a", "libra_q", "libra_openings"
_OPENING = "fold", "negatives", "shplonk", "kzg"
_MESSAGES = "inputs", "pairing_words", *_WITNESS, *_LIBRA, "round", "evaluations", "mask_value", *_OPENING
_CHALLENGES = "eta", "beta", "alpha", "gate", "libra", "u", "rho", "r", "nu", "z[challenge]"
_SHARED_STEPS = {
    **dict.fromkeys((*_CHALLENGES, "parameters"), "ultrahonk.transcript"),
    "delta": "ultrahonk.delta",
    "batched_evaluation": "ultrahonk.claims",
    "positive": "ultrahonk.claims",
}
_VERIFIER_STEPS = {
    **_SHARED_STEPS,
    **dict.fromkeys(("key", *_MESSAGES), "ultrahonk.message-order"),
    "target": "ultrahonk.sumcheck-round",
    "subrelation": "ultrahonk.subrelations",
    "batched": "ultrahonk.batching",
    **dict.fromkeys(("pow", "enabled", "final_value"), "ultrahonk.relations"),
    **dict.fromkeys(("libra_lagrange", "libra_f", "libra_identity"), "ultrahonk.libra"),
    "remainder_constant": "ultrahonk.claims",
    "opening_point": "ultrahonk.opening",
}
_PROVER_STEPS = {**_SHARED_STEPS, **dict.fromkeys(_MESSAGES, "ultrahonk.proof"), "key": "ultrahonk.trace"}

_decode_setup = lru_cache(maxsize=4)(Setup.decode)


class SetupFields(Model):
    tau: Hex
    """τ in G2, as in `bn254_g2.dat`."""
    powers: Hex
    """The powers of τ in G1, from the generator on, as in `bn254_g1.dat`."""

    @classmethod
    def of(cls, setup: Setup) -> "SetupFields":
        return cls(
            tau=bn254.encode(G2, setup.tau), powers=b"".join(bn254.encode(G1, P) for P in setup.powers)
        )

    def setup(self) -> Setup:
        return _decode_setup(self.tau, self.powers)


class Proved(Model):
    key: Hex
    inputs: list[Hex]
    """The public inputs, without the pairing words."""
    proof: Hex


class Claim(Proved):
    tau: Hex
    """τ in G2."""


@operation("ultrahonk.verify", timeout=30, guard=True, steps=_VERIFIER_STEPS)
def verify(given: Claim, observe: Observer) -> Accepted:
    """Verify a proof, of the flavour and version that its key and length tell."""
    if any(len(word) != 32 for word in given.inputs):
        raise ValueError("inputs: expected words of 32 bytes")
    inputs, setup = [int.from_bytes(word, "big") for word in given.inputs], _decode_setup(given.tau)
    ultrahonk.verify(VerifyingKey.decode(given.key), inputs, given.proof, setup, observe=observe)
    return Accepted()


class GateFields(Model):
    selectors: dict[str, Hex]
    wires: list[Variable] = Field(max_length=4)
    record: list[Variable] = Field(max_length=3)


class Task(Model):
    setup: SetupFields
    hash: Literal["keccak", "poseidon2"]
    zk: bool
    gates: list[GateFields]
    table: list[Annotated[list[Hex], Field(min_length=4, max_length=4)]]
    public: list[Variable]
    pairing_words: list[Variable] = Field(min_length=8, max_length=8)
    witness: list[Hex]
    """The value of each variable."""
    randomness: Hex | None = None
    """A seed, with which the proof is exact. Without it the prover uses its own randomness."""

    def circuit(self) -> Circuit:
        if any(gate.selectors.keys() - SELECTORS for gate in self.gates):
            raise ValueError("gates: expected the names of selectors")
        gates = [
            Gate({name: F.decode(value) for name, value in gate.selectors.items()}, gate.wires, gate.record)
            for gate in self.gates
        ]
        return Circuit(self.public, gates, [decoded(F, entry) for entry in self.table], self.pairing_words)


def _check_proof(given: Task, proved: Proved) -> None:
    verify(Claim(tau=given.setup.tau, **dict(proved)))


@operation("ultrahonk.prove", timeout=60, steps=_PROVER_STEPS, check_proof=_check_proof)
def prove(given: Task, observe: Observer) -> Proved:
    """Lay a circuit out, make its key, and prove."""
    key, witness = (
        ultrahonk.keygen(given.circuit(), given.setup.setup(), given.hash),
        decoded(F, given.witness),
    )
    proof = ultrahonk.prove(key, witness, source(given.randomness), zk=given.zk, observe=observe)
    return Proved(
        key=key.verifying_key.encode(), inputs=encoded(F, [witness[v] for v in given.public]), proof=proof
    )
