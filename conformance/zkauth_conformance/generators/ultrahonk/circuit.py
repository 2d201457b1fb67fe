"""Traces with any kinds of gate. A witness can be false in any one subrelation."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Literal

from zkauth.primitives import poseidon2_t4
from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.ultrahonk import Builder, Setup, relations
from zkauth.proofs.ultrahonk.flavours import WIRES
from zkauth.proofs.ultrahonk.transcript import point_words
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.operations.field import encoded
from zkauth_conformance.operations.ultrahonk import GateFields, SetupFields, Task
from zkauth_service.attributes.testing import forgeable_setup

POINTS = 259
TABLE = [(a, b, a ^ b, 1) for a in range(4) for b in range(4)]
KINDS = "arithmetic", "range", "elliptic", "memory", "non-native", "external", "internal", "lookup"


class Trace(Builder):
    """`fault` is a subrelation of a gate, or `lookup`."""

    def __init__(self, randomness: Randomness, fault: str) -> None:
        super().__init__()
        self.randomness, self.off = randomness, defaultdict(int, {fault: 1})
        self.table: list[tuple[int, int, int, int]] = []

    def add(self, kinds: Sequence[str]) -> None:
        """Gates of these kinds, in each of their forms."""
        parts = {
            "arithmetic": self.arithmetic,
            "range": self.ranges,
            "elliptic": self.curve,
            "memory": self.memory,
            "non-native": self.non_native,
            "external": lambda: self.round("external"),
            "internal": lambda: self.round("internal"),
            "lookup": self.lookups,
        }
        for kind in kinds:
            parts[kind]()

    def task(self, setup: Setup, hash: Literal["keccak", "poseidon2"], zk: bool, words: list[int]) -> Task:
        """A seeded task for what has been built. `words` are the variables of the pairing words."""
        gates = [
            GateFields(
                selectors={name: F.encode(value % F.p) for name, value in gate.selectors.items()},
                wires=list(gate.wires),
                record=list(gate.record),
            )
            for gate in self.gates
        ]
        return Task(
            setup=SetupFields.of(setup),
            hash=hash,
            zk=zk,
            gates=gates,
            table=[encoded(F, entry) for entry in self.table],
            public=self.public,
            pairing_words=words,
            witness=encoded(F, self.witness),
            randomness=self.randomness(16),
        )

    def draw(self, count: int) -> list[int]:
        return F.draw(self.randomness, count)

    def rows(self, values: Sequence[int], following: Sequence[int] = (), **selectors: int) -> None:
        self.gate([*map(self.variable, values)], **selectors)
        if following:
            self.gate([*map(self.variable, following)])

    def arithmetic(self) -> None:
        a, b, c = self.draw(3)
        self.public += [product := self.variable(a * b + self.off["arithmetic-1"]), self.variable(c)]
        self.gate([*map(self.variable, (a, b)), product], q_arith=1, q_m=1, q_o=-1)
        following = [a + c + 5 + self.off["arithmetic-2"], 0, 0, b]
        self.rows([a, -2 * b, 0, c], following, q_arith=3, q_m=5, q_r=1)

    def ranges(self) -> None:
        w = list(accumulate((i + 4 * self.off[f"range-{i + 1}"] for i in range(4)), initial=self.draw(1)[0]))
        self.rows(w[:4], w[4:], q_range=1)

    def curve(self) -> None:
        (x1, y1), (x2, y2) = (
            until(self._point, lambda P: (P[1] ** 2 - P[0] ** 3 + 17) % F.p == 0) for _ in "PQ"
        )
        slope = (-y2 - y1) * F.inverse(x2 - x1)
        x3 = slope**2 - x1 - x2 + self.off["elliptic-1"]
        y3 = slope * (x1 - x3) - y1 + self.off["elliptic-2"]
        self.rows([0, x1, y1], [x2, x3, y3, y2], q_elliptic=1, q_l=-1)
        slope = 3 * x1**2 * F.inverse(2 * y1)
        x3 = slope**2 - 2 * x1
        self.rows([0, x1, y1], [0, x3, slope * (x1 - x3) - y1], q_elliptic=1, q_m=1)

    def memory(self) -> None:
        off, (value,) = self.off, self.draw(1)
        self._access([2, value, 0, off["memory-1"]], q_l=1, q_m=1)
        self._access([2, value, 0, 0], q_l=1, q_r=1)
        self._access([2 + 2 * off["memory-3"], value + off["memory-2"], 0, 0])
        if off["memory-3"]:  # Its second subrelation wants the same record.
            self.witness[self.gates[-1].record[0]] = 2
        self._access([1, 5, value, 1], q_o=1)
        self._access([1 + 2 * off["memory-5"], 6, value + off["memory-4"], 2 * off["memory-6"]])
        self.rows([1, 5, 4], [1, 9], q_memory=1, q_l=1, q_4=1)

    def non_native(self) -> None:
        """Each form is affine in one cell, which two evaluations find."""
        forms = {"q_r q_o": 3, "q_r q_4": 7, "q_r q_m": 7, "q_o q_4": 3, "q_o q_m": 7}
        cells = [*WIRES, *(f"{wire}'" for wire in WIRES)]
        for names, cell in forms.items():
            values, selectors = self.draw(8), dict.fromkeys(names.split(), 1)
            row = defaultdict(int, selectors | dict(zip(cells, values, strict=True)))
            at_0, at_1 = (
                relations.non_native(row | {cells[cell]: x}, relations.Parameters(0))[0] for x in (0, 1)
            )
            values[cell] = at_0 * F.inverse(at_0 - at_1) + self.off["non-native-1"]
            self.rows(values[:4], values[4:], q_nnf=1, **selectors)

    def round(self, kind: str) -> None:
        """An `external` or an `internal` round of Poseidon2."""
        step = poseidon2_t4.full_round if kind == "external" else poseidon2_t4.partial_round
        constants = poseidon2_t4.round_constants()[0 if kind == "external" else 4]
        state = self.draw(4)
        after = [lane + self.off[f"{kind}-{i}"] for i, lane in enumerate(step(state, constants), start=1)]
        selectors = dict(zip((f"q_{kind}", "q_l", "q_r", "q_o", "q_4"), (1, *constants), strict=False))
        self.rows(state, after, **selectors)

    def lookups(self) -> None:
        """The XOR of two numbers of four bits, two bits at a time."""
        self.table = TABLE
        a, b = (byte % 16 for byte in self.randomness(2))
        self.rows([a, b, (a ^ b) + 16 * self.off["lookup"]], q_lookup=1, q_o=1, q_r=-4, q_m=-4, q_c=-4)
        self.rows([a >> 2, b >> 2, (a ^ b) >> 2], q_lookup=1, q_o=1)

    def _point(self) -> tuple[int, int]:
        (x,) = self.draw(1)
        return x, F.root(x**3 - 17)

    def _access(self, values: Sequence[int], **selectors: int) -> None:
        self.rows(values, (), q_memory=len(selectors) > 0, **selectors)
        self.gates[-1] = replace(self.gates[-1], record=[*map(self.variable, values[:3])])


def some_task(
    randomness: Randomness, fault: str = "", hash: Literal["keccak", "poseidon2"] = "keccak", zk: bool = False
) -> Task:
    """64 rows with every kind of gate, on the test setup. `fault` is as for `Trace`, or `pairing`."""
    setup = forgeable_setup(POINTS)
    trace = Trace(randomness, fault)
    trace.add(KINDS)
    deferred = G1.negate(setup.powers[1 + trace.off["pairing"]]), G1.generator
    words = [trace.variable(word) for P in deferred for word in point_words(P, 4)]
    trace.gate([trace.variable(0)])
    return trace.task(setup, hash, zk, words)
