"""A verifying key as Rust's debug text."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from hashlib import blake2b
from itertools import accumulate, zip_longest
from typing import Any, cast

from zkauth.conventions import implements, require
from zkauth.primitives.curve import Point
from zkauth.primitives.pasta import FP, FQ, VESTA
from zkauth.proofs.halo2.keys import VerifyingKey
from zkauth.proofs.halo2.system import (
    Column,
    Constant,
    Expression,
    Lookup,
    Negated,
    Product,
    Query,
    Scaled,
    Sum,
    System,
)

MAX_DEPTH = 200
MAX_K = 18
MAX_DEGREE = 64
MAX_COLUMNS = 1024

_NODES = {node.__name__: node for node in (Constant, Negated, Sum, Product, Scaled)}
_LISTED = ("Advice", "Instance", "Fixed")


def write_key(key: VerifyingKey) -> str:
    """The text on one line."""
    system = key.system
    listed = {kind: [query for query in system.queries if query.kind == kind] for kind in _LISTED}
    places = {query: i for queries in listed.values() for i, query in enumerate(queries)}

    def expression(e: Expression | int) -> str:
        if isinstance(e, Query):
            return _struct(
                e.kind, query_index=places.get(e), column_index=e.index, rotation=f"Rotation({e.rotation})"
            )
        return (
            f"{type(e).__name__}({', '.join(map(expression, vars(e).values()))})"
            if isinstance(e, Expression)
            else _hex(e % FP.p)
        )

    def lookup(l: Lookup) -> str:
        return _struct(
            "Argument",
            input_expressions=_list(map(expression, l.inputs)),
            table_expressions=_list(map(expression, l.table)),
        )

    cs = _struct(
        "PinnedConstraintSystem",
        **{f"num_{kind.lower()}_columns": system.columns[kind] for kind in ("Fixed", "Advice", "Instance")},
        num_selectors=system.selectors,
        gates=_list(map(expression, system.gates)),
        **{
            f"{kind.lower()}_queries": _list(
                f"({_column((kind, q.index))}, Rotation({q.rotation}))" for q in queries
            )
            for kind, queries in listed.items()
        },
        permutation=_struct("Argument", columns=_list(map(_column, system.permuted))),
        lookups=_list(map(lookup, system.lookups)),
        constants=_list(map(_column, system.constants)),
        minimum_degree="None" if system.minimum_degree is None else f"Some({system.minimum_degree})",
    )
    extended = system.k + (system.degree - 2).bit_length()
    return _struct(
        "PinnedVerificationKey",
        base_modulus=f'"{_hex(FQ.p)}"',
        scalar_modulus=f'"{_hex(FP.p)}"',
        domain=_struct(
            "PinnedEvaluationDomain", k=system.k, extended_k=extended, omega=_hex(FP.root_of_unity(system.n))
        ),
        cs=cs,
        fixed_commitments=_list(map(_point, key.fixed)),
        permutation=_struct("VerifyingKey", commitments=_list(map(_point, key.sigmas))),
    )


@implements("halo2.key-digest")
def key_digest(key: VerifyingKey) -> int:
    line = write_key(key).encode()
    return (
        int.from_bytes(
            blake2b(len(line).to_bytes(8, "little") + line, person=b"Halo2-Verify-Key").digest(), "little"
        )
        % FP.p
    )


def read_key(text: str) -> VerifyingKey:
    """From either form of the text."""
    tokens = _tokens(text)
    depth = max(accumulate((token in "([{") - (token in ")]}") for token in tokens), default=0)
    require(depth <= MAX_DEPTH, "halo2.key-form", "depth", found=depth, allowed=f"at most {MAX_DEPTH}")

    parsed = None
    with suppress(LookupError, TypeError, ValueError, AttributeError, StopIteration):
        parsed = _key(_parse(iter(tokens[1:])))
    require(
        parsed is not None,
        "halo2.key-form",
        "parts",
        found="a part that is missing or of another kind",
        allowed="every part of a pinned key",
    )
    key = cast(VerifyingKey, parsed)

    rewritten = _tokens(write_key(key))
    at = _first_difference(tokens, rewritten)
    require(
        tokens == rewritten,
        "halo2.key-form",
        "exact",
        found=_excerpt(tokens, at),
        allowed=_excerpt(rewritten, at),
    )
    _check_sizes(key.system)
    _check_queries(key.system)
    _check_counts(key)
    return key


def _check_sizes(system: System) -> None:
    """These limits bound the work that a stranger's key can ask for."""
    require(system.k <= MAX_K, "halo2.key-coherent", "k", found=system.k, allowed=f"at most {MAX_K}")
    require(
        system.degree <= MAX_DEGREE,
        "halo2.key-coherent",
        "degree",
        found=system.degree,
        allowed=f"at most {MAX_DEGREE}",
    )
    require(
        system.usable >= 2, "halo2.key-coherent", "usable-rows", found=system.usable, allowed="at least 2"
    )
    for kind, count in system.columns.items():
        require(
            0 <= count <= MAX_COLUMNS,
            "halo2.key-coherent",
            "columns",
            found=f"{count} {kind} columns",
            allowed=f"0 to {MAX_COLUMNS}",
        )
    require(
        system.selectors >= 0,
        "halo2.key-coherent",
        "selectors",
        found=f"{system.selectors} selectors",
        allowed="0 or more",
    )
    minimum_degree = system.minimum_degree or 0
    require(
        minimum_degree >= 0,
        "halo2.key-coherent",
        "minimum-degree",
        found=f"a minimum degree of {minimum_degree}",
        allowed="0 or more",
    )


def _check_queries(system: System) -> None:
    """A proof holds one value for each listed query, and the constraints can read no other."""
    seen = set()
    for query in system.queries:
        count = system.columns[query.kind]
        require(
            0 <= query.index < count,
            "halo2.key-coherent",
            "query-column",
            found=f"a query of {query.kind} column {query.index}",
            allowed=f"one of the {count} {query.kind} columns",
        )
        cell = (query.kind, query.index, query.rotation % system.n)
        require(
            cell not in seen,
            "halo2.key-coherent",
            "query-once",
            found=f"{query.kind} column {query.index} at the rotation {query.rotation} again",
            allowed=f"rotations that differ mod {system.n}",
        )
        seen.add(cell)

    listed = set(system.queries)
    for query in system._used():
        require(
            query in listed,
            "halo2.key-coherent",
            "query-listed",
            found=f"a use of {query.kind} column {query.index} at the rotation {query.rotation}",
            allowed="a query that is listed",
        )


def _check_counts(key: VerifyingKey) -> None:
    system = key.system
    for i, lookup in enumerate(system.lookups):
        require(
            len(lookup.inputs) == len(lookup.table),
            "halo2.key-coherent",
            "lookup-sides",
            found=f"lookup {i} has {len(lookup.inputs)} input expressions",
            allowed=f"{len(lookup.table)}, as its table has",
        )
    fixed_columns = {("Fixed", index) for index in range(system.columns["Fixed"])}
    for kind, index in system.constants:
        require(
            (kind, index) in fixed_columns,
            "halo2.key-coherent",
            "constants",
            found=f"constants in {kind} column {index}",
            allowed=f"one of the {len(fixed_columns)} Fixed columns",
        )
    require(
        len(key.fixed) == system.columns["Fixed"],
        "halo2.key-coherent",
        "fixed-commitments",
        found=len(key.fixed),
        allowed=system.columns["Fixed"],
    )
    require(
        len(key.sigmas) == len(system.permuted),
        "halo2.key-coherent",
        "permutation-commitments",
        found=len(key.sigmas),
        allowed=len(system.permuted),
    )


def _first_difference(left: list[str], right: list[str]) -> int:
    for place, (a, b) in enumerate(zip_longest(left, right)):
        if a != b:
            return place
    return len(left)


def _excerpt(tokens: list[str], at: int) -> str:
    """The token at `at`, after the few that lead up to it."""
    return " ".join(tokens[max(0, at - 2) : at + 1])


def _struct(name: str, **members: object) -> str:
    return f"{name} {{ {', '.join(f'{member}: {value}' for member, value in members.items())} }}"


def _list(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def _hex(value: int) -> str:
    return f"0x{value:064x}"


def _column(column: Column) -> str:
    return _struct("Column", index=column[1], column_type=column[0])


def _point(P: Point) -> str:
    return f"({_hex(P[0])}, {_hex(P[1])})" if P else "Infinity"


def _tokens(text: str) -> list[str]:
    return re.findall(r'[-\w"]+|\S', re.sub(r",\s*+(?=[)\]}])", "", text))


def _parse(tokens: Iterator[str]) -> list[Any]:
    """What follows up to the closing bracket, as nested lists of words and numbers."""
    items: list[Any] = []
    for token in tokens:
        if token in ")]}":
            break
        if token not in ",:":
            items.append(
                _parse(tokens) if token in "([{" else int(token, 0) if token[0] in "-0123456789" else token
            )
    return items


def _key(parsed: list[Any]) -> VerifyingKey:
    """Members are found by position. Writing the key again checks all else."""
    [top] = parsed
    k, cs, fixed, sigmas = top[6][1], top[9], top[11], top[14][1]

    def expressions(items: list[Any]) -> list[Any]:
        rest, made = iter(items), list[Any]()
        for name in rest:
            if name in _LISTED:
                body = next(rest)
                made.append(Query(name, +body[3], +body[6][0]))
            else:
                operands = next(rest)
                count = len(operands) - (name in ("Constant", "Scaled"))
                made.append(_NODES[name](*expressions(operands[:count]), *(+x for x in operands[count:])))
        return made

    def columns(items: list[Any]) -> list[Column]:
        return [(_LISTED[_LISTED.index(body[3])], +body[1]) for body in items[1::2]]

    def points(items: list[Any]) -> list[Point]:
        return [None if item == "Infinity" else VESTA.point(item[0] % FQ.p, item[1] % FQ.p) for item in items]

    system = System(
        k=range(1, 33).index(k) + 1,
        columns={"Fixed": +cs[1], "Advice": +cs[3], "Instance": +cs[5]},
        gates=expressions(cs[9]),
        lookups=[Lookup(expressions(body[1]), expressions(body[3])) for body in cs[20][1::2]],
        permuted=columns(cs[18][1]),
        queries=[Query(*columns(pair[:2])[0], +pair[3][0]) for i in (11, 13, 15) for pair in cs[i]],
        minimum_degree=+cs[25][0] if cs[24] == "Some" else None,
        selectors=+cs[7],
        constants=columns(cs[22]),
    )
    return VerifyingKey(system, points(fixed), points(sigmas))
