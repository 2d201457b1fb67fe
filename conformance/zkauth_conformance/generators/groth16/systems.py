"""Small systems: one to read, and others that are drawn to a shape."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness, draw_below
from zkauth.proofs.groth16 import R1cs, setup
from zkauth.proofs.groth16.files import write_key
from zkauth.proofs.groth16.r1cs import value_of
from zkauth_conformance.operations.field import encoded
from zkauth_conformance.operations.groth16 import Witnessed

CUBIC = R1cs(
    wires=6,
    inputs=2,
    constraints=[({3: 1}, {3: 1}, {4: 1}), ({4: 1}, {3: 1}, {5: 1}), ({5: 1, 3: -2, 0: 5}, {0: 1}, {1: 1})],
)
"""I know x with x³ − 2x + 5 = y. The second public input is in no constraint."""


def some_witness(randomness: Randomness) -> list[int]:
    x, unused = F.draw(randomness, 2)
    return [value % F.p for value in (1, x**3 - 2 * x + 5, unused, x, x**2, x**3)]


def some_task(randomness: Randomness) -> Witnessed:
    key = write_key(setup(CUBIC, randomness))
    return Witnessed(proving_key=key, witness=encoded(F, some_witness(randomness)), randomness=randomness(16))


@dataclass(frozen=True)
class Shape:
    """The dimensions of a system. Everything else about it is drawn."""

    inputs: int = 2
    private: int = 4
    constraints: int = 3
    unused: tuple[int, ...] = ()
    """Wires that are in no constraint."""
    edge_values: bool = False
    """The wires hold 0, 1 and r - 1."""
    empty: bool = False
    """Some constraints have an empty A, B or C."""

    @property
    def wires(self) -> int:
        return 1 + self.inputs + self.private

    def features(self, requirement: str) -> dict[str, str]:
        rows = self.constraints + self.inputs + 1
        present = {
            "no public input": self.inputs == 0,
            "one public input": self.inputs == 1,
            "more than 8 public inputs": self.inputs > 8,
            "no private wire": self.private == 0,
            "a wire in no constraint": bool(self.unused),
            "wires of 0, 1 and r - 1": self.edge_values,
            "an empty combination": self.empty,
            "rows that fill the domain": rows.bit_count() == 1,
            "one row more than a power of two": (rows - 1).bit_count() == 1,
            "a domain of more than 16 points": rows > 16,
        }
        return {name: requirement for name, has in present.items() if has}

    def draw(self, randomness: Randomness) -> tuple[R1cs, list[int]]:
        """A system of this shape, and a witness that satisfies it."""
        witness = [1, *F.draw(randomness, self.wires - 1)]
        if self.edge_values:
            witness = [[1, 0, F.p - 1][wire % 3] for wire in range(self.wires)]
        used = [wire for wire in range(self.wires) if wire not in self.unused]
        constraints = []
        for row in range(self.constraints):
            A, B, C = (_some_combination(randomness, used) for _ in range(3))
            A |= dict.fromkeys(used[row :: self.constraints], 1)  # So every other wire is used.
            if self.empty and row % 3 == 0:
                A, B = {}, A
            elif self.empty and row % 3 == 1:
                B, C = {}, {}
            shortfall = value_of(A, witness) * value_of(B, witness) - value_of(C, witness)
            if shortfall % F.p:
                C[0] = (C.get(0, 0) + shortfall) % F.p
            constraints.append((A, B, C))
        return R1cs(self.wires, self.inputs, constraints), witness

    def task(self, randomness: Randomness) -> Witnessed:
        system, witness = self.draw(randomness)
        key = write_key(setup(system, randomness))
        return Witnessed(proving_key=key, witness=encoded(F, witness), randomness=randomness(16))


SHAPES = {
    "no-inputs": Shape(inputs=0, constraints=5),
    "one-input": Shape(inputs=1, constraints=4),
    "many-inputs": Shape(inputs=9, constraints=3),
    "no-private-wires": Shape(inputs=3, private=0),
    "unused-wires": Shape(inputs=3, private=5, unused=(1, 3, 4, 6, 8)),
    "edge-values": Shape(inputs=3, private=6, edge_values=True),
    "empty-combinations": Shape(constraints=4, empty=True),
    "2-rows": Shape(inputs=0, private=1, constraints=1),
    "8-rows": Shape(constraints=5),
    "9-rows": Shape(constraints=6),
    "15-rows": Shape(constraints=12),
    "32-rows": Shape(private=20, constraints=29),
    "33-rows": Shape(private=20, constraints=30),
    "45-rows": Shape(private=12, constraints=42),
}
"""Each differs from the default in one dimension. Rows are the constraints, and one for each public wire."""


def _some_combination(randomness: Randomness, wires: Sequence[int]) -> dict[int, int]:
    """One to three terms, with coefficients that are small, negative or large."""
    terms = {}
    for _ in range(1 + draw_below(randomness, 3)):
        coefficients = [1, 2, F.p - 1, *F.draw(randomness, 1)]
        terms[wires[draw_below(randomness, len(wires))]] = coefficients[draw_below(randomness, 4)]
    return terms
