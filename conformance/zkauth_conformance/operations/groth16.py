"""Operations of Groth16."""

from typing import Literal

from zkauth.conventions import Observer
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs import groth16
from zkauth.proofs.groth16 import VerifyingKey, files
from zkauth.proofs.groth16.r1cs import domain_size
from zkauth.proofs.groth16.setup import Trapdoor, wire_values
from zkauth_conformance.operations.field import decoded
from zkauth_conformance.operations.randomness import source
from zkauth_conformance.operations.schnorr import Proof
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Accepted, Hex, Model


class KeyFields(Model):
    alpha: Hex
    beta: Hex
    gamma: Hex
    delta: Hex
    ic: list[Hex]

    @classmethod
    def of(cls, key: VerifyingKey) -> "KeyFields":
        in_g2 = {name: bn254.encode(G2, getattr(key, name)) for name in ("beta", "gamma", "delta")}
        return cls(alpha=bn254.encode(G1, key.alpha), ic=[bn254.encode(G1, P) for P in key.ic], **in_g2)

    def decode(self) -> VerifyingKey:
        return VerifyingKey.decode(self.alpha, self.beta, self.gamma, self.delta, self.ic)


class Claim(Model):
    key: KeyFields
    inputs: list[Hex]
    """32 bytes each, big-endian."""
    proof: Hex
    """256 bytes."""


VERIFIER_STEPS = dict.fromkeys(["term", "X", "pair"], "groth16.equation")


@operation("groth16.verify", guard=True, steps=VERIFIER_STEPS)
def verify(given: Claim, observe: Observer) -> Accepted:
    """Verify a proof."""
    inputs = [int.from_bytes(x, "big") for x in given.inputs]
    groth16.verify(given.key.decode(), inputs, groth16.Proof.decode(given.proof), observe=observe)
    return Accepted()


class Witnessed(Model):
    proving_key: Hex
    """A `.zkey` file."""
    witness: list[Hex]
    """The value of every wire."""
    randomness: Hex | None = None
    """A seed, with which the proof is exact. Without it the prover uses its own randomness."""


_PROVER_STEPS = {
    **dict.fromkeys(["rho", "sigma"], "groth16.blinding"),
    **dict.fromkeys(["a_even", "b_even", "c_even", "a_odd", "b_odd", "c_odd", "h"], "groth16.proof"),
    **dict.fromkeys(["bare_a", "A", "bare_b", "B", "bare_b1"], "groth16.proof"),
    **dict.fromkeys(["private_sum", "quotient_sum", "C"], "groth16.proof"),
}


def _check_proof(given: Witnessed, proved: Proof) -> None:
    key = files.read_verifying_key(given.proving_key)
    inputs = decoded(F, given.witness[1 : len(key.ic)])
    groth16.verify(key, inputs, groth16.Proof.decode(proved.proof))


@operation("groth16.prove", timeout=60, steps=_PROVER_STEPS, check_proof=_check_proof)
def prove(given: Witnessed, observe: Observer) -> Proof:
    """Prove."""
    key, witness = files.read_key(given.proving_key), decoded(F, given.witness)
    return Proof(proof=groth16.prove(key, witness, source(given.randomness), observe=observe).encode())


class System(Model):
    system: Hex
    """An `.r1cs` file."""
    randomness: Hex
    """The seed of the trapdoor."""


class Keys(Model):
    key: KeyFields
    H: list[Hex]


_SETUP_STEPS = ["tau", "alpha", "beta", "gamma", "delta", "n", "u_at_tau", "v_at_tau", "w_at_tau"]


@operation("groth16.setup", timeout=60, steps=dict.fromkeys(_SETUP_STEPS, "groth16.keys"))
def setup(given: System, observe: Observer) -> Keys:
    """Make a test setup. The output is the verifying key, and the proving key's points H."""
    system = files.read_r1cs(given.system)
    # The setup never lets its trapdoor out, so the steps come from a second draw.
    secret = Trapdoor(*F.draw(source(given.randomness), 5))
    for name, value in vars(secret).items():
        observe(name, F.encode(value))
    observe("n", F.encode(domain_size(system)))
    for name, values in zip("uvw", wire_values(system, secret.tau), strict=True):
        observe(f"{name}_at_tau", F.encode(*values))
    key = groth16.setup(system, source(given.randomness))
    return Keys(key=KeyFields.of(key.verifying_key), H=[bn254.encode(G1, P) for P in key.H])


class File(Model):
    kind: Literal["r1cs", "wtns", "zkey"]
    content: Hex


class Size(Model):
    wires: int


@operation("groth16.read", guard=True)
def read(given: File, observe: Observer) -> Size:
    """Read a whole file, and give its number of wires."""
    if given.kind == "r1cs":
        return Size(wires=files.read_r1cs(given.content).wires)
    if given.kind == "wtns":
        return Size(wires=len(files.read_witness(given.content)))
    return Size(wires=len(files.read_key(given.content).u))
