"""Witnesses that a prover must refuse, with the fault in the first place, a middle one and the last."""

from collections.abc import Callable

from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.halo2.circuits import with_cell
from zkauth_conformance.generators.halo2.shapes import SHAPES
from zkauth_conformance.generators.halo2.variety import PROVED
from zkauth_conformance.operations.halo2 import Witnessed
from zkauth_conformance.vectors.recipes import rejects

PLACES = {"first": (0, 0), "middle": (1, 4), "last": (2, 9)}
"""The number of an item among three, and a row among the ten usable ones."""


def cell(task: Witnessed, column: int, row: int, witness: int = 0) -> int:
    return FP.decode_all(task.advice[witness][column])[row]


def spoiled(task: Witnessed, column: int, row: int, witness: int = 0) -> Witnessed:
    """The task with 1 added to an advice cell."""
    return with_cell(task, column, row, (cell(task, column, row, witness) + 1) % FP.p, witness)


def _refused(
    name: str,
    shape: str,
    why: str,
    edit: Callable[[Witnessed], Witnessed],
    requirement: str = "halo2.witness-valid",
) -> None:
    rejects(requirement, base=PROVED[shape], name=name, why=why)(lambda case, _: edit(case))


def _declare(place: str, i: int, row: int) -> None:
    gate_result = SHAPES["three-gates"].example.gate_result(i).index
    _refused(
        f"false-{place}-gate",
        "three-gates",
        f"Gate {i} is false on row {row}.",
        lambda task: spoiled(task, gate_result, row),
    )
    lookup_input = SHAPES["three-lookups"].example.search_inputs(i)[-1].index
    _refused(
        f"false-{place}-lookup",
        "three-lookups",
        f"On row {row}, the input of lookup {i} is not in its table.",
        lambda task: spoiled(task, lookup_input, row),
    )
    _refused(
        f"false-{place}-copy",
        "three-chunks",
        f"The first cell of column {i} is not the last of the next column.",
        lambda task: spoiled(task, i, 0),
    )
    _refused(
        f"false-{place}-witness",
        "three-witnesses",
        f"Witness {i} breaks the gate.",
        lambda task: spoiled(task, 0, row, witness=i),
    )

    def too_long(task: Witnessed) -> Witnessed:
        columns = list(task.advice[0])
        columns[i] += FP.encode(0)
        return task.but(advice=[columns])

    _refused(
        f"{place}-column-too-long", "three-chunks", f"Advice column {i} has a 0 on the last row.", too_long
    )


for _place, (_i, _row) in PLACES.items():
    _declare(_place, _i, _row)


@rejects("halo2.witness-valid", base=PROVED["three-chunks"])
def false_copy_of_three(case: Witnessed, randomness: Randomness) -> Witnessed:
    """The inner rows of column 1 are changed. One of them is in a class with a cell of each other column."""
    for row in range(1, 9):
        case = spoiled(case, 1, row)
    return case


@rejects("halo2.witness-valid", base=PROVED["wide-lookup"])
def lookup_of_mixed_rows(case: Witnessed, randomness: Randomness) -> Witnessed:
    """Each input is in its own column of the table, but not on one row with the others."""
    entries = FP.decode_all(case.fixed[1])[:10]
    other = next(entry for entry in entries if entry != cell(case, 1, 4))
    return with_cell(case, 1, 4, other)


@rejects("halo2.witness-valid", base=PROVED["wide-lookup"])
def lookup_of_unusable_row(case: Witnessed, randomness: Randomness) -> Witnessed:
    """The input is all zeros, which the table has only after its usable rows."""
    for column in range(3):
        case = with_cell(case, column, 4, 0)
    return case


_refused(
    "false-constant",
    "permuted-fixed",
    "A cell is not the fixed cell that it copies.",
    lambda t: spoiled(t, 0, 0),
)
_refused(
    "extra-advice-column",
    "one-gate",
    "There is an advice column that the key lacks.",
    lambda task: task.but(advice=[[*task.advice[0], FP.encode(1)]]),
)
_refused(
    "missing-advice-column",
    "unqueried-advice",
    "The advice column, which no constraint reads, is left out.",
    lambda task: task.but(advice=[task.advice[0][:-1]]),
)
_refused(
    "advice-for-too-few",
    "three-witnesses",
    "The last witness has no advice.",
    lambda task: task.but(advice=task.advice[:-1]),
)
_refused(
    "advice-for-too-many",
    "one-gate",
    "There is advice for a second witness, which has no instances.",
    lambda task: task.but(advice=task.advice * 2),
)
_refused(
    "instance-too-long",
    "empty-instance",
    "An instance column has a 0 on the last row.",
    lambda task: task.but(instances=[[bytes(32 * 11)]]),
    "halo2.instances",
)
