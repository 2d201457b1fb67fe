"""What sets one circuit apart from another, each with the requirement that governs it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from zkauth.proofs.halo2 import Query, System
from zkauth.proofs.halo2.system import Constant, Expression, Negated, Scaled
from zkauth_conformance.generators.halo2.designs import KINDS, Design

Features = dict[str, str]


def of_design(design: Design) -> Features:
    """Those of a proof. They do not depend on the values that are drawn."""
    system = design.system
    instance_lengths = [design.length(("Instance", i)) for i in range(system.columns["Instance"])]
    empty_columns = [
        column for column, length in design.lengths.items() if not length and column[0] != "Advice"
    ]
    features = of_proof(system, design.witnesses, instance_lengths)
    return features | _present("halo2.multiopen", {"columns with equal commitments": len(empty_columns) > 1})


def of_proof(system: System, witnesses: int, instance_lengths: Sequence[int]) -> Features:
    instances = {
        "an instance column": len(instance_lengths) > 0,
        "several instance columns": len(instance_lengths) > 1,
        "an empty instance column": 0 in instance_lengths,
        "a full instance column": system.usable in instance_lengths,
    }
    return {
        **_sizes(system),
        **_present("halo2.generators", {"more than 256 rows": system.n > 256}),
        **_present("halo2.key-digest", _text_only(system)),
        **_present("halo2.instance-commitments", instances),
        **_present("halo2.message-order", {"several witnesses": witnesses > 1}),
        **_present("halo2.constraints", _gates(system) | _permutation(system) | _lookups(system)),
        **_present("halo2.evaluation-order", _queries(system)),
        **_present("halo2.multiopen", _rotations(system)),
    }


def of_key(system: System) -> Features:
    """A key's reader needs the sizes, and otherwise only has to follow the text."""
    in_text = _text_only(system) | _gates(system) | _permutation(system) | _lookups(system)
    return _sizes(system) | _present("halo2.key-form", in_text | _queries(system) | _rotations(system))


def _present(requirement: str, candidates: dict[str, bool]) -> Features:
    return {feature: requirement for feature, present in candidates.items() if present}


def _sizes(system: System) -> Features:
    needed_degree = replace(system, minimum_degree=None).degree
    sides = [side for lookup in system.lookups for side in (lookup.inputs, lookup.table)]
    side_degrees = [max(expression.degree() for expression in side) for side in sides]
    counts = Counter((query.kind, query.index) for query in system.queries)
    busy_kinds = {kind for (kind, _), count in counts.items() if count > 3}
    candidates = {
        "fewer than 16 rows": system.n < 16,
        "more than 16 rows": system.n > 16,
        "a degree above 3": system.degree > 3,
        "a degree above 5": system.degree > 5,
        "a degree above 9": system.degree > 9,
        "a number of quotient pieces that is no power of two": (system.degree - 1).bit_count() > 1,
        "a minimum degree that raises the degree": system.degree > needed_degree,
        "a minimum degree below the degree": (system.minimum_degree or system.degree) < system.degree,
        "a lookup's side of degree 0": 0 in side_degrees,
        "a lookup's input of a degree above 1": max(side_degrees[0::2], default=0) > 1,
        "a lookup's table of a degree above 1": max(side_degrees[1::2], default=0) > 1,
        "an advice column with more than three queries": "Advice" in busy_kinds,
        "a fixed or instance column with more than three queries": bool(busy_kinds - {"Advice"}),
    }
    return _present("halo2.sizes", candidates)


def _text_only(system: System) -> dict[str, bool]:
    return {
        "a count of selectors": system.selectors > 0,
        "columns for constants": len(system.constants) > 0,
        "a stated minimum degree": system.minimum_degree is not None,
    }


def _gates(system: System) -> dict[str, bool]:
    node_types = {type(node) for expression in _expressions(system) for node in _nodes(expression)}
    return {
        "a gate": len(system.gates) > 0,
        "several gates": len(system.gates) > 1,
        "a constant": Constant in node_types,
        "a negation": Negated in node_types,
        "a constant multiple": Scaled in node_types,
    }


def _permutation(system: System) -> dict[str, bool]:
    chunks = system.chunks
    kinds = {kind for kind, _ in system.permuted}
    return {
        "a permutation": len(chunks) > 0,
        "two chunks or more": len(chunks) > 1,
        "three chunks or more": len(chunks) > 2,
        "a chunk of several columns": any(len(chunk) > 1 for chunk in chunks),
        "a short last chunk": any(len(chunk) < system.degree - 2 for chunk in chunks),
        "a permuted fixed column": "Fixed" in kinds,
        "a permuted instance column": "Instance" in kinds,
    }


def _lookups(system: System) -> dict[str, bool]:
    entries = [entry for lookup in system.lookups for entry in lookup.table]
    table_kinds = {query.kind for entry in entries for query in entry.queries()}
    return {
        "a lookup": len(system.lookups) > 0,
        "several lookups": len(system.lookups) > 1,
        "a lookup of several columns": any(len(lookup.table) > 1 for lookup in system.lookups),
        "a table of advice or instance columns": bool(table_kinds - {"Fixed"}),
    }


def _queries(system: System) -> dict[str, bool]:
    used = {query for expression in _expressions(system) for query in expression.queries()}
    used |= {Query(*column) for column in system.permuted}
    candidates = {"a query that nothing uses": len(used) < len(system.queries)}
    for kind in KINDS:
        listed = [(query.index, query.rotation) for query in system.queries if query.kind == kind]
        queried_columns = {index for index, _ in listed}
        candidates[f"{kind} queries out of order"] = listed != sorted(listed)
        candidates[f"{kind} columns with no query"] = len(queried_columns) < system.columns[kind]
    return candidates


def _rotations(system: System) -> dict[str, bool]:
    rotations = {query.rotation for query in system.queries}
    if len(system.chunks) > 1:
        rotations.add(system.usable - system.n)
    points = {rotation % system.n for rotation in rotations}
    columns = {(query.kind, query.index) for query in system.queries}
    candidates = {
        "a rotation of more than one row": any(abs(query.rotation) > 1 for query in system.queries),
        "a rotation of n rows or more": any(abs(rotation) >= system.n for rotation in rotations),
        "rotations that are equal mod n": len(points) < len(rotations),
        "a column with no query at the rotation 0": any(
            Query(*each) not in system.queries for each in columns
        ),
    }
    for kind in KINDS:
        own = [query.rotation for query in system.queries if query.kind == kind]
        candidates[f"{kind} queries of later rows"] = max(own, default=0) > 0
        candidates[f"{kind} queries of earlier rows"] = min(own, default=0) < 0
    return candidates


def _expressions(system: System) -> Iterator[Expression]:
    yield from system.gates
    for lookup in system.lookups:
        yield from (*lookup.inputs, *lookup.table)


def _nodes(expression: Expression) -> Iterator[Expression]:
    yield expression
    for part in expression.parts():
        yield from _nodes(part)
