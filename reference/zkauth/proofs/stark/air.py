"""Which traces are valid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from zkauth.conventions import require
from zkauth.primitives.field import Field
from zkauth.primitives.polynomial import Domain, Polynomial

Row = Sequence[int]
Column = Sequence[int]


@dataclass(frozen=True)
class Air:
    """`constraints(row, next_row, public_row, inputs)` lists values that are 0 mod p on a valid trace.

    No term of one may have more than `degree` factors from the columns, apart from one more public column.
    If one has, the prover's proofs are rejected.
    """

    name: str
    field: Field
    rows: int
    columns: int
    inputs: int
    degree: int
    public_columns: Sequence[Column]
    constraints: Callable[[Row, Row, Row, Row], Sequence[int]]

    @cached_property
    def domain(self) -> Domain:
        return Domain(self.field, self.rows)

    @cached_property
    def public_polynomials(self) -> list[Polynomial]:
        return [self.domain.interpolate(column) for column in self.public_columns]


def check_inputs(air: Air, inputs: Row) -> None:
    """The inputs are absorbed as they are given, so each has to be in its one form."""
    require(len(inputs) == air.inputs, "stark.inputs", "count", found=len(inputs), allowed=air.inputs)
    for i, value in enumerate(inputs):
        require(
            0 <= value < air.field.p,
            "stark.inputs",
            "range",
            found=f"public input {i} is out of range",
            allowed="0 to p − 1",
        )


def check_trace(air: Air, inputs: Row, trace: Sequence[Column]) -> None:
    """A prover's check of its own witness. The trace is secret, so the facts quote no cell."""
    require(len(trace) == air.columns, "stark.trace-valid", "columns", found=len(trace), allowed=air.columns)
    for i, column in enumerate(trace):
        require(
            len(column) == air.rows,
            "stark.trace-valid",
            "rows",
            found=f"column {i} has {len(column)} rows",
            allowed=air.rows,
        )
    for i in range(air.rows):
        row = _row(trace, i)
        next_row = _row(trace, (i + 1) % air.rows)
        public_row = _row(air.public_columns, i)
        for j, value in enumerate(air.constraints(row, next_row, public_row, inputs)):
            require(
                value % air.field.p == 0,
                "stark.trace-valid",
                "constraints",
                found=f"constraint {j} is not 0 on row {i}",
                allowed="0 on every row",
            )


def _row(columns: Sequence[Column], i: int) -> Row:
    return [column[i] for column in columns]
