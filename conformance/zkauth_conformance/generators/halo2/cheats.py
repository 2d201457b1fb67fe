"""Dishonest provers. Each proves a false statement to a verifier that lacks one constraint."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import SeededGenerator
from zkauth.proofs.halo2 import constraints, products, prover
from zkauth_conformance.generators.halo2.circuits import with_cell
from zkauth_conformance.operations.halo2 import Claim, Witnessed, tables

Cheat = tuple[str, Callable[[Witnessed], Witnessed], dict[str, Callable[..., Any]]]
"""What it does, how its statement is false, and the prover's functions that it replaces."""


@contextmanager
def lacking(omitted: str) -> Iterator[None]:
    """Prover and verifier take as 0 the constraint of that name, or all those of that stem."""
    honest = constraints.constraints

    def weaker(*arguments: Any) -> Iterator[tuple[str, Any]]:
        return (
            (name, value * (omitted not in (name, name.partition("[")[0])))
            for name, value in honest(*arguments)
        )

    with patch.object(constraints, "constraints", weaker):
        yield


def forge(task: Witnessed, **stages: Callable[..., Any]) -> Claim:
    with patch.multiple(prover, **{"check_witness": lambda *_: None, **stages}):  # type: ignore[call-overload]
        proof = prover.prove(
            task.proving_key(),
            tables(task.instances),
            tables(task.advice),
            SeededGenerator(task.randomness or b""),
        )
    return Claim(key=task.key, instances=task.instances, proof=proof)


def false_gate(task: Witnessed) -> Witnessed:
    return with_cell(task, 0, 0, 1)


def false_copy(task: Witnessed) -> Witnessed:
    return task.but(instances=[[FP.encode(1) + task.instances[0][0][32:]]])


def false_lookup(task: Witnessed) -> Witnessed:
    return with_cell(task, 2, 0, 5)


def _permutation(edit: Callable[[list[list[int]]], list[list[int]]]) -> dict[str, Callable[..., Any]]:
    return {"permutation_products": lambda *arguments: edit(products.permutation_products(*arguments))}


def _lookup(edit: Callable[[list[int]], list[int]]) -> dict[str, Callable[..., Any]]:
    return {
        "sorted_pair": _without_stranger,
        "lookup_product": lambda *arguments: edit(products.lookup_product(*arguments)),
    }


def _ending_at_one(column: list[int]) -> list[int]:
    return [value * FP.inverse(column[-1]) % FP.p for value in column]


def _without_stranger(given: Sequence[int], table: Sequence[int]) -> tuple[list[int], list[int]]:
    return products.sorted_pair([value if value in table else 0 for value in given], table)


def _with_stranger(first: bool) -> dict[str, Callable[..., Any]]:
    def pair(given: Sequence[int], table: Sequence[int]) -> tuple[list[int], list[int]]:
        (A, S), [stranger] = _without_stranger(given, table), set(given) - set(table)
        rest = [(a, s) for i, (a, s) in enumerate(zip(A, S, strict=True)) if i != 1]
        rows = [(stranger, S[1]), *rest] if first else [*rest, (stranger, S[1])]
        return [a for a, _ in rows], [s for _, s in rows]

    return {"sorted_pair": pair}


class _Wrapping(prover.Prover):
    """The row before the first is a blinding row, which can repeat the first."""

    def send_column(self, name: constraints.Name, values: Sequence[int]) -> list[int]:
        return super().send_column(
            name, [*values, *[values[0]] * (self.system.n - len(values))] if name[0] == "A" else values
        )


CHEATS: dict[str, Cheat] = {
    "gate": ("A product is false.", false_gate, {}),
    "permutation-first": (
        "A copy is false, and every Z is 0.",
        false_copy,
        _permutation(lambda Z: [[0] * len(z) for z in Z]),
    ),
    "permutation-last": ("A copy is false, so Z does not return to 1.", false_copy, {}),
    "permutation-link": (
        "A copy is false, and the last Z is scaled to end at 1.",
        false_copy,
        _permutation(lambda Z: [*Z[:-1], _ending_at_one(Z[-1])]),
    ),
    "permutation-step": (
        "A copy is false, and every Z is 1.",
        false_copy,
        _permutation(lambda Z: [[1] * len(z) for z in Z]),
    ),
    "lookup-first": (
        "An input is not in the table, and Y is 0.",
        false_lookup,
        _lookup(lambda Y: [0] * len(Y)),
    ),
    "lookup-last": (
        "The sorted input drops the false value, so Y does not return to 1.",
        false_lookup,
        _lookup(list),
    ),
    "lookup-step": (
        "The sorted input drops the false value, and Y is 1.",
        false_lookup,
        _lookup(lambda Y: [1] * len(Y)),
    ),
    "lookup-starts-in-table": (
        "The false value is sorted first, and repeats a blinding row.",
        false_lookup,
        _with_stranger(True) | {"Prover": _Wrapping},
    ),
    "lookup-stays-in-table": ("The false value is sorted last.", false_lookup, _with_stranger(False)),
}
