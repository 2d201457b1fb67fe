"""Small circuits in which all eight columns of the witness are in use."""

from typing import Literal

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.ultrahonk import Builder
from zkauth_conformance.operations.field import encoded
from zkauth_conformance.operations.ultrahonk import GateFields, SetupFields, Task
from zkauth_service.attributes.testing import forgeable_setup

POINTS = 259
"""Those that Libra's longest polynomial needs."""
TABLE = [(a, b, a ^ b, 1) for a in range(2) for b in range(2)]


def chain(randomness: Randomness, products: int, hash: Literal["keccak", "poseidon2"]) -> Task:
    """A lookup, and a secret that is squared so many times. With one product the trace has the least size, 16."""
    builder = Builder()
    builder.gate([builder.variable(bit) for bit in (1, 0, 1)], q_lookup=1, q_o=1)
    x = builder.variable(*F.draw(randomness, 1))
    for _ in range(products):
        x = builder.compute(x, x, x, m=1, o=1)
    builder.public.append(x)
    gates = [
        GateFields(
            selectors={name: F.encode(value % F.p) for name, value in gate.selectors.items()},
            wires=list(gate.wires),
            record=[],
        )
        for gate in builder.gates
    ]
    return Task(
        setup=SetupFields.of(forgeable_setup(POINTS)),
        hash=hash,
        zk=True,
        gates=gates,
        table=[encoded(F, entry) for entry in TABLE],
        public=builder.public,
        pairing_words=[0] * 8,
        witness=encoded(F, builder.witness),
    )
