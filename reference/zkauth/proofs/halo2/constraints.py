"""Every constraint, written once for the verifier's one point and for the prover's many."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

from zkauth.conventions import implements
from zkauth.primitives.pasta import FP
from zkauth.proofs.halo2.keys import DELTA
from zkauth.proofs.halo2.system import Expression, Lookup, Query, System

Name = tuple[str, int, int]
"""A polynomial's kind, witness and index."""
Opening = tuple[Name, int]
"""A polynomial and a rotation."""
Read = Callable[[Name, int], Any]

RANDOM, QUOTIENT = ("random", 0, 0), ("h", 0, 0)
FIRST, LAST, ACTIVE, X = (("public", 0, i) for i in range(4))


def label(name: Name) -> str:
    return "{}[{}][{}]".format(*name)


@dataclass(frozen=True)
class Challenges:
    theta: int
    beta: int
    gamma: int
    y: int = 0


def compress(values: Iterable[Any], challenge: int) -> Any:
    return reduce(lambda total, value: (total * challenge + value) % FP.p, values, 0)


@implements("halo2.constraints")
def constraints(system: System, w: int, read: Read, drawn: Challenges) -> Iterator[tuple[str, Any]]:
    """Those of witness `w`, each with the name of its step."""
    for i, gate in enumerate(system.gates):
        yield f"gate[{w}][{i}]", _value(gate, w, read)
    if system.permuted:
        yield from _permutation_constraints(system, w, read, drawn)
    for i, lookup in enumerate(system.lookups):
        yield from _lookup_constraints(lookup, w, i, read, drawn)


def _permutation_constraints(
    system: System, w: int, read: Read, drawn: Challenges
) -> Iterator[tuple[str, Any]]:
    """The running product starts at 1, passes from chunk to chunk, and comes back to 1."""
    first, last, active = (read(name, 0) for name in (FIRST, LAST, ACTIVE))
    x = read(X, 0)
    Z = [("Z", w, i) for i in range(len(system.chunks))]

    yield f"permutation-first[{w}]", first * (1 - read(Z[0], 0))
    final = read(Z[-1], 0)
    yield f"permutation-last[{w}]", last * final * (final - 1)
    for i in range(1, len(Z)):
        end_of_previous = read(Z[i - 1], system.usable - system.n)
        yield f"permutation-link[{w}][{i}]", first * (read(Z[i], 0) - end_of_previous)

    for i, chunk in enumerate(system.chunks):
        left = read(Z[i], 1)
        right = read(Z[i], 0)
        for j in chunk:
            shifted = _value(Query(*system.permuted[j]), w, read) + drawn.gamma
            left *= shifted + read(("sigma", 0, j), 0) * drawn.beta
            right *= shifted + x * (drawn.beta * pow(DELTA, j, FP.p))
        yield f"permutation-step[{w}][{i}]", active * (left - right)


def _lookup_constraints(
    lookup: Lookup, w: int, i: int, read: Read, drawn: Challenges
) -> Iterator[tuple[str, Any]]:
    """Y shows that A′ and S′ reorder the input and the table. Each A′ is then its S′, or repeats the A′ before."""
    first, last, active = (read(name, 0) for name in (FIRST, LAST, ACTIVE))
    given = compress((_value(expression, w, read) for expression in lookup.inputs), drawn.theta)
    table = compress((_value(expression, w, read) for expression in lookup.table), drawn.theta)
    Y, A, S = (read((kind, w, i), 0) for kind in "YAS")
    next_Y = read(("Y", w, i), 1)
    previous_A = read(("A", w, i), -1)

    yield f"lookup-first[{w}][{i}]", first * (1 - Y)
    yield f"lookup-last[{w}][{i}]", last * Y * (Y - 1)
    left = next_Y * (A + drawn.beta) * (S + drawn.gamma)
    right = Y * (given + drawn.beta) * (table + drawn.gamma)
    yield f"lookup-step[{w}][{i}]", active * (left - right)
    yield f"lookup-starts-in-table[{w}][{i}]", first * (A - S)
    yield f"lookup-stays-in-table[{w}][{i}]", active * (A - S) * (A - previous_A)


def composition(
    system: System,
    witnesses: int,
    read: Read,
    drawn: Challenges,
    report: Callable[[str, Any], None] = lambda name, value: None,
) -> Any:
    """Every constraint of every witness, compressed with y. `report` is told of each."""
    total = 0
    for w in range(witnesses):
        for name, value in constraints(system, w, read, drawn):
            report(name, value)
            total = (total * drawn.y + value) % FP.p
    return total


@implements("halo2.evaluation-order")
def evaluation_order(system: System, witnesses: int) -> Iterator[Opening]:
    for kind in ("Instance", "Advice"):
        yield from (opening for w in range(witnesses) for opening in _queries(system, kind, w))
    yield from (*_queries(system, "Fixed", 0), (RANDOM, 0), *_sigmas(system))
    for w in range(witnesses):
        for i in range(chunks := len(system.chunks)):
            yield from (
                (("Z", w, i), r) for r in (0, 1, system.usable - system.n)[: 3 if i < chunks - 1 else 2]
            )
    for w in range(witnesses):
        for i in range(len(system.lookups)):
            yield from (((kind, w, i), r) for kind, r in zip("YYAAS", (0, 1, 0, -1, 0), strict=True))


@implements("halo2.opening-order")
def opening_order(system: System, witnesses: int) -> Iterator[Opening]:
    chunks = range(len(system.chunks))
    for w in range(witnesses):
        yield from (*_queries(system, "Instance", w), *_queries(system, "Advice", w))
        yield from ((("Z", w, i), r) for i in chunks for r in (0, 1))
        yield from ((("Z", w, i), system.usable - system.n) for i in reversed(chunks[:-1]))
        for i in range(len(system.lookups)):
            yield from (((kind, w, i), r) for kind, r in zip("YASAY", (0, 0, 0, -1, 1), strict=True))
    yield from (*_queries(system, "Fixed", 0), *_sigmas(system), (QUOTIENT, 0), (RANDOM, 0))


def _opening(query: Query, w: int) -> Opening:
    return (query.kind, 0 if query.kind == "Fixed" else w, query.index), query.rotation


def _value(expression: Expression, w: int, read: Read) -> Any:
    return expression.value(lambda query: read(*_opening(query, w)))


def _queries(system: System, kind: str, w: int) -> list[Opening]:
    return [_opening(query, w) for query in system.queries if query.kind == kind]


def _sigmas(system: System) -> list[Opening]:
    return [(("sigma", 0, j), 0) for j in range(len(system.permuted))]
