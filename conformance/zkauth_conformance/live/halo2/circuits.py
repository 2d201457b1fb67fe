"""Three circuits, each shaped so that its proofs show much of some part of the blinding.

A polynomial that alone is opened at its set of points shows its value at x₃ too, which is one more equation.
Each lookup has a single spare table entry, so that every prover sorts it alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from zkauth.primitives.pasta import FP
from zkauth.primitives.polynomial import Domain, Polynomial
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.halo2 import Circuit, Lookup, ProvingKey, Query, System, keygen, write_key
from zkauth.proofs.halo2.keys import Table
from zkauth_conformance.operations.halo2 import Witnessed

_ON = Query("Fixed", 0)
_TABLE = Query("Fixed", 1)
_DIGIT = Query("Advice", 1)


@dataclass(frozen=True)
class Task:
    """A key, and the instance and advice columns of each witness."""

    key: ProvingKey
    instances: Sequence[Table]
    advice: Sequence[Table]
    quotient: Polynomial = ()
    """h, if it depends on no blinding."""

    def witnessed(self) -> Witnessed:
        def encoded(table: Table) -> list[bytes]:
            return [FP.encode(*column) for column in table]

        return Witnessed(
            key=write_key(self.key.verifying_key).encode(),
            fixed=encoded(self.key.fixed),
            sigmas=encoded(self.key.sigmas),
            instances=[encoded(table) for table in self.instances],
            advice=[encoded(table) for table in self.advice],
        )


def with_every_column(randomness: Randomness, witnesses: int = 1) -> Task:
    """Two permutation products and a lookup. The product of two secrets is public."""
    instances, advice = [], []
    for _ in range(witnesses):
        a, b = FP.draw(randomness, 2)
        instances.append([[a * b % FP.p]])
        advice.append([[a, b, a * b % FP.p], _digits(10), [b]])
    return Task(_every_column_key(), instances, advice)


def with_two_witnesses(randomness: Randomness) -> Task:
    return with_every_column(randomness, witnesses=2)


def with_many_rotations(randomness: Randomness) -> Task:
    """A column that is opened at six points, and so needs more random rows than usual; and no permutation."""
    terms = FP.draw(randomness, 5)
    return Task(_many_rotations_key(), [[]], [[[*terms, sum(terms) % FP.p], _digits(7)]])


def with_known_quotient(randomness: Randomness) -> Task:
    """Eight rows, and a gate in which only fixed columns count. So h is known, and hides nothing else."""
    key = _known_quotient_key()
    rows = Domain(FP, 8)
    extended = Domain(FP, 32, FP.generator)
    left, right = (extended.evaluate(rows.interpolate(column)) for column in key.fixed[:2])
    divisors = FP.inverses([x**8 - 1 for x in extended.points])
    values = [l * l * r * divisor % FP.p for l, r, divisor in zip(left, right, divisors, strict=True)]
    return Task(key, [[]], [[FP.draw(randomness, 2)]], quotient=extended.interpolate(values)[:16])


def _digits(count: int) -> list[int]:
    """All below `count`, with 1 in the place of 0."""
    return [*reversed(range(1, count)), 1]


@cache
def _every_column_key() -> ProvingKey:
    before, here, after = (Query("Advice", 0, rotation) for rotation in (-1, 0, 1))
    permuted = [("Advice", 0), ("Advice", 1), ("Instance", 0), ("Advice", 2)]
    system = System.of(4, [_ON * (before * here - after)], [Lookup([_DIGIT], [_TABLE])], permuted)
    copies = [(("Advice", 0, 2), ("Instance", 0, 0)), (("Advice", 0, 1), ("Advice", 2, 0))]
    return keygen(Circuit(system, [[0, 1], range(10)], copies))


@cache
def _many_rotations_key() -> ProvingKey:
    a, b, c, d, e, total = (Query("Advice", 0, rotation) for rotation in range(6))
    system = System.of(4, [_ON * (a + b + c + d + e - total)], [Lookup([_DIGIT], [_TABLE])], [])
    return keygen(Circuit(system, [[1], range(7)], []))


@cache
def _known_quotient_key() -> ProvingKey:
    left, right, off = (Query("Fixed", i) for i in range(3))
    system = System.of(3, [left * left * right + off * Query("Advice", 0, 1)], [], [])
    return keygen(Circuit(system, [[1], [0, 1], []], []))
