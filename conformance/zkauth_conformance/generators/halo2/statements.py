"""False statements and misshapen instances, with the fault in the first place, a middle one and the last."""

from collections.abc import Callable
from typing import Any
from unittest.mock import patch

from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.halo2 import products, verifier
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.halo2.cheats import forge, lacking
from zkauth_conformance.generators.halo2.shapes import SHAPES
from zkauth_conformance.generators.halo2.variety import VERIFIED
from zkauth_conformance.generators.halo2.witnesses import PLACES, spoiled
from zkauth_conformance.operations.halo2 import Claim, Witnessed
from zkauth_conformance.vectors.recipes import rejects

OPENING = "halo2.opening"

LACKING: dict[str, str] = {}
"""For the name of each forged case, the one constraint that it breaks."""


def _forged(
    name: str, shape: str, constraint: str, why: str, spoil: Callable[[Witnessed], Witnessed], **stages: Any
) -> None:
    LACKING[name] = constraint

    @rejects(
        OPENING, "halo2.constraints", base=VERIFIED[shape], name=name, why=f"{why} Only `{constraint}` fails."
    )
    def forged(case: Claim, randomness: Randomness) -> Claim:
        with lacking(constraint):
            return forge(spoil(SHAPES[shape].task(randomness)), **stages)


def _mended_from(chunk: int, row: int) -> Callable[..., list[list[int]]]:
    """The running products jump just before this row of this chunk, so as to end at 1."""

    def permutation_products(*arguments: Any) -> list[list[int]]:
        columns = products.permutation_products(*arguments)
        factor = FP.inverse(columns[-1][-1])
        return [
            [value * factor % FP.p if (i, j) >= (chunk, row) else value for j, value in enumerate(column)]
            for i, column in enumerate(columns)
        ]

    return permutation_products


def _without_strangers(given: list[int], table: list[int]) -> tuple[list[int], list[int]]:
    return products.sorted_pair([value if value in table else table[0] for value in given], table)


def _false_statements(place: str, i: int, row: int) -> None:
    design = SHAPES["three-of-each"].example
    copied_column = design.permuted[0][1]
    _forged(
        f"false-{place}-gate",
        "three-of-each",
        f"gate[0][{i}]",
        f"Gate {i} is false on row {row}.",
        lambda task: spoiled(task, design.gate_result(i).index, row),
    )
    _forged(
        f"false-{place}-lookup",
        "three-of-each",
        f"lookup-last[0][{i}]",
        f"On row {row}, the input of lookup {i} is not in its table.",
        lambda task: spoiled(task, design.search_inputs(i)[0].index, row),
        sorted_pair=_without_strangers,
    )
    _forged(
        f"jump-in-{place}-chunk",
        "three-of-each",
        f"permutation-step[0][{i}]",
        f"A copy is false, and the product of chunk {i} jumps after row {row}.",
        lambda task: spoiled(task, copied_column, 0),
        permutation_products=_mended_from(i, row + 1),
    )
    _forged(
        f"jump-before-{place}-chunk",
        "three-of-each",
        f"permutation-link[0][{i}]" if i else "permutation-first[0]",
        f"A copy is false, and the product of chunk {i} starts wherever it has to.",
        lambda task: spoiled(task, copied_column, 0),
        permutation_products=_mended_from(i, 0),
    )
    _forged(
        f"false-{place}-witness",
        "three-witnesses",
        f"gate[{i}][0]",
        f"Witness {i} breaks the gate.",
        lambda task: spoiled(task, 0, row, witness=i),
    )


Instances = list[list[bytes]]


def _instances(
    name: str,
    requirement: str,
    why: str,
    edit: Callable[[Instances], Instances],
    shape: str = "three-witnesses",
) -> None:
    """The honest proof, for instances that are changed afterwards."""
    declare = rejects(requirement, base=VERIFIED[shape], name=name, why=why)
    declare(lambda case, _: case.but(instances=edit(case.instances)))


def _in_table(w: int, change: Callable[[list[bytes]], list[bytes]]) -> Callable[[Instances], Instances]:
    return lambda instances: [*instances[:w], change(instances[w]), *instances[w + 1 :]]


def _misshapen_instances(place: str, i: int) -> None:
    """The fault is in column i of witness i. The three columns have 1, 3 and 5 values."""

    def in_column(change: Callable[[bytes], bytes]) -> Callable[[Instances], Instances]:
        return _in_table(i, lambda table: [*table[:i], change(table[i]), *table[i + 1 :]])

    row = 4 if place == "last" else i

    def in_value(change: Callable[[bytes], bytes]) -> Callable[[Instances], Instances]:
        at = 32 * row
        return in_column(lambda column: column[:at] + change(column[at : at + 32]) + column[at + 32 :])

    column = f"column {i} of witness {i}"
    _instances(
        f"other-{place}-instance", OPENING, f"Value {row} of {column} is 0.", in_value(lambda _: bytes(32))
    )
    _instances(
        f"{place}-instance-plus-p",
        "field.canonical",
        f"Value {row} of {column} has p added.",
        in_value(lambda value: plus_p(value, FP)),
    )
    _instances(
        f"{place}-instance-too-long",
        "halo2.instances",
        f"Zeros fill {column} to one row past the usable ones.",
        in_column(lambda values: values.ljust(32 * 11, b"\0")),
    )

    @rejects(
        "halo2.instances",
        base=VERIFIED["three-witnesses"],
        name=f"extra-column-of-{place}-witness",
        why=f"Witness {i} has a column that the key lacks, and the prover absorbs it.",
    )
    def absorbed(case: Claim, randomness: Randomness) -> Claim:
        task = SHAPES["three-witnesses"].task(randomness)
        longer = _in_table(i, lambda table: [*table, FP.encode(1)])(task.instances)
        with patch.object(verifier, "require"):
            return forge(task.but(instances=longer))


for _place, (_i, _row) in PLACES.items():
    _false_statements(_place, _i, _row)
    _misshapen_instances(_place, _i)

_instances(
    "ignored-extra-column",
    "halo2.instances",
    "The last witness has a column that the key lacks, and that the proof leaves out.",
    _in_table(2, lambda table: [*table, FP.encode(1)]),
)
_instances(
    "ignored-extra-value",
    "halo2.instances",
    "A full column has one more value, which a verifier that cuts it would leave unproved.",
    lambda instances: [[instances[0][0] + FP.encode(1)]],
    "full-instance",
)
_instances(
    "empty-column-left-out",
    "halo2.instances",
    "A verifier that fills in empty columns would find the honest statement.",
    lambda _: [[]],
    "empty-instance",
)
_instances(
    "witnesses-swapped",
    OPENING,
    "The last two witnesses change places.",
    lambda each: [each[0], each[2], each[1]],
)
_instances(
    "value-appended",
    OPENING,
    "A short column has one more value, which is not 0.",
    lambda instances: [[instances[0][0] + FP.encode(1)]],
    "one-instance",
)
_instances(
    "value-cut-short",
    "field.length",
    "A column ends in 31 zero bytes, which a reader that pads would take for 0.",
    lambda instances: [[instances[0][0] + bytes(31)]],
    "one-instance",
)


@rejects("halo2.instances", base=VERIFIED["unqueried-instance"])
def unqueried_column_left_out(case: Claim, randomness: Randomness) -> Claim:
    """The prover too leaves out the column, which nothing else in the proof needs."""
    with patch.object(verifier, "require"):
        return forge(SHAPES["unqueried-instance"].task(randomness).but(instances=[[]]))


@rejects(OPENING, "halo2.transcript", base=VERIFIED["unqueried-instance"])
def other_unqueried_instance(case: Claim, randomness: Randomness) -> Claim:
    """A column that only the transcript binds is changed."""
    return case.but(instances=[[FP.encode(1)]])


@rejects(OPENING, "halo2.key-digest", base=VERIFIED["selectors"])
def other_key(case: Claim, randomness: Randomness) -> Claim:
    """The key counts other selectors, which changes its digest and nothing else."""
    return case.but(key=case.key.replace(b"num_selectors: ", b"num_selectors: 1"))
