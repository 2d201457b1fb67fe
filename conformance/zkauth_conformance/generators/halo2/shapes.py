"""Circuits that between them vary every dimension of a key and a proof, most of them in one respect each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from operator import add, mul

from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.proofs.halo2 import Lookup, Query
from zkauth.proofs.halo2.system import Column, Constant, Expression
from zkauth_conformance.generators.halo2.designs import Design, Search, below, draw_task
from zkauth_conformance.operations.halo2 import Witnessed

A = partial(Query, "Advice")
F = partial(Query, "Fixed")
I = partial(Query, "Instance")


@dataclass(frozen=True)
class Shape:
    why: str
    design: Design | Callable[[Randomness], Design]
    """A function draws constants and expressions, but always gives a design with the same features."""
    read: bool = False
    """There is a case of `halo2.read_key` for it. There is always one of `halo2.verify`."""
    proved: bool = False
    """There is a case of `halo2.prove` for it."""

    def draw_design(self, randomness: Randomness) -> Design:
        return self.design if isinstance(self.design, Design) else self.design(randomness)

    @cached_property
    def example(self) -> Design:
        """One of its designs, for what is the same under every seed."""
        return self.draw_design(SeededGenerator(b""))

    def task(self, randomness: Randomness) -> Witnessed:
        return draw_task(self.draw_design(randomness), randomness)


def _element(randomness: Randomness) -> int:
    return int(FP.draw(randomness, 1)[0])


def _columns(*queries: Query) -> list[Column]:
    return [(query.kind, query.index) for query in queries]


def _advice(count: int) -> list[Column]:
    return [("Advice", i) for i in range(count)]


def _sum(column: Callable[[int, int], Query], rotations: Sequence[int], index: int = 0) -> Expression:
    return reduce(add, [column(index, rotation) for rotation in rotations])


def _gate_of_degree(degree: int) -> Design:
    return Design(gates=[reduce(mul, [A(i % 2) for i in range(degree - 1)])])


PLAIN = Design(gates=[A(0) * A(1)])
THREE_LOOKUPS = [Search([F(0)]), Search([F(1), F(0)]), Search([F(1)])]

_SIZES = {
    "one-gate": Shape("One gate of degree 3, and nothing else.", PLAIN, read=True, proved=True),
    "nothing": Shape("No column and no constraint.", Design(), read=True, proved=True),
    "linear-gate": Shape(
        "The gate has degree 2, and the degree is 3 all the same.", _gate_of_degree(2), read=True
    ),
    "eight-rows": Shape(
        "The least k, which leaves two usable rows.",
        replace(PLAIN, k=3, permuted=_advice(2)),
        read=True,
        proved=True,
    ),
    "thirty-two-rows": Shape("k = 5.", replace(PLAIN, k=5), proved=True),
    "many-rows": Shape("k = 9, so a generator's index has two bytes.", replace(PLAIN, k=9)),
    "degree-4": Shape("Three pieces of the quotient.", _gate_of_degree(4), read=True, proved=True),
    "degree-5": Shape("Four pieces, which just fit four times the domain.", _gate_of_degree(5), read=True),
    "degree-6": Shape(
        "Five pieces, which need eight times the domain.", _gate_of_degree(6), read=True, proved=True
    ),
    "degree-10": Shape("Nine pieces.", _gate_of_degree(10)),
    "minimum-degree-raises": Shape(
        "The stated minimum adds pieces to the quotient, and lengthens the chunks.",
        replace(PLAIN, minimum_degree=6, permuted=_advice(2)),
        read=True,
        proved=True,
    ),
    "minimum-degree-below": Shape(
        "The stated minimum is below the gate's degree.",
        replace(_gate_of_degree(4), minimum_degree=2),
        read=True,
    ),
    "three-queries": Shape(
        "An advice column has three queries, the most that five blinding rows cover.",
        Design(gates=[_sum(A, [-1, 0, 1])], permuted=_advice(1)),
    ),
    "four-queries": Shape(
        "An advice column has four queries, so there are six blinding rows.",
        Design(gates=[_sum(A, [-1, 0, 1, 2])], permuted=_advice(1)),
        proved=True,
    ),
    "seven-queries": Shape(
        "The middle advice column has seven queries and the others four, so there are nine blinding rows.",
        Design(
            gates=[_sum(A, range(4)) + _sum(A, range(-3, 4), index=1) + _sum(A, range(4), index=2)],
            searches=[Search([F(0)])],
            permuted=_advice(3),
            k=5,
        ),
    ),
    "many-public-queries": Shape(
        "Five queries of a fixed column and of an instance column add no blinding row.",
        Design(gates=[_sum(F, range(5)) + _sum(I, range(5))], permuted=_advice(1)),
    ),
}

_EXPRESSIONS = {
    "constant": Shape(
        "A gate adds a constant and multiplies by another.",
        lambda r: Design(gates=[A(0) * A(1) * Constant(_element(r)) + _element(r)]),
        read=True,
        proved=True,
    ),
    "negated": Shape("A gate negates a sum.", Design(gates=[-(A(0) + A(1))]), read=True),
    "scaled": Shape(
        "A gate has a constant multiple, which adds nothing to its degree.",
        lambda r: Design(gates=[A(0) * A(1) * _element(r)]),
        read=True,
        proved=True,
    ),
    "edge-constants": Shape(
        "The constants and factors 0, 1 and p − 1. A multiple by 0 keeps its degree.",
        Design(gates=[A(0) * A(0) * A(1) * 0 + A(0) * 1 + A(1) * -1 + 0 + Constant(1) * A(1) + -1]),
        read=True,
    ),
    "three-gates": Shape(
        "Three gates, of which the middle one sets the degree.",
        Design(gates=[A(0), A(0) * A(1) * A(1), A(1) * F(0)]),
        proved=True,
    ),
    "selectors": Shape(
        "The key counts selectors, which only its digest shows.",
        lambda r: replace(PLAIN, selectors=10 + below(r, 90)),
        read=True,
    ),
    "constant-columns": Shape(
        "The key names two fixed columns for constants, which are copied from.",
        Design(permuted=_columns(F(1), A(0), F(0)), constants=_columns(F(1), F(0))),
        read=True,
    ),
}

_QUERIES = {
    "advice-next": Shape("An advice column on the next row.", Design(gates=[_sum(A, [0, 1])])),
    "advice-previous": Shape(
        "An advice column on the row before.", Design(gates=[_sum(A, [-1, 0])]), read=True
    ),
    "fixed-rotated": Shape("A fixed column on three rows.", Design(gates=[_sum(F, [-1, 0, 1])]), proved=True),
    "instance-rotated": Shape(
        "An instance column on three rows.", Design(gates=[_sum(I, [-1, 0, 1])]), proved=True
    ),
    "only-rotated": Shape(
        "Columns that are never opened at x itself, so that the first group lacks that point.",
        Design(gates=[A(0, 1) * A(1, -1)]),
    ),
    "far-rotations": Shape(
        "Rotations by half the rows and more.", Design(gates=[_sum(A, [-13, 0, 8]) * _sum(F, [-7, 0, 11])])
    ),
    "rotations-past-n": Shape(
        "Rotations that go round the table, once and many times.",
        Design(gates=[_sum(A, [0, 18]) * _sum(F, [-70_001, 0])]),
        read=True,
        proved=True,
    ),
    "rotations-equal-mod-n": Shape(
        "One column has the rotation 1 and another 1 − n, so they are in one group.",
        Design(gates=[_sum(A, [0, 1]) * _sum(A, [-15, 0], index=1)]),
        proved=True,
    ),
    "grouped-with-arguments": Shape(
        "Columns are opened at the same points as the first Z, the last Z and A′, and share their groups.",
        Design(
            gates=[_sum(A, [0, 1]) + _sum(A, [-1, 0], index=1) + _sum(F, [0, 1, 10])],
            searches=[Search([F(1)])],
            permuted=_advice(3),
        ),
    ),
    "queries-out-of-order": Shape(
        "The queries are listed neither by column nor by use. Two columns list the same rotations in two orders.",
        Design(
            gates=[_sum(A, [0, 1]) * _sum(A, [0, 1], index=1) + F(0) * I(0) + I(1)],
            permuted=_columns(A(1), A(0)),
            listed_first=[A(1, 1), A(0), A(2), A(1), A(0, 1), F(1), F(0), I(1), I(0)],
        ),
        read=True,
        proved=True,
    ),
    "unused-queries": Shape(
        "Queries that no constraint reads are opened all the same.",
        replace(PLAIN, listed_first=[A(0), A(0, 1), F(0), I(0)]),
        read=True,
    ),
    "unqueried-columns": Shape(
        "The first column of each kind has no query, so it has a commitment and no opening.",
        Design(gates=[A(1) * F(1) + I(1)]),
        read=True,
        proved=True,
    ),
    "unqueried-advice": Shape(
        "One short advice column, which has a commitment and nothing else.",
        Design(lengths={("Advice", 0): 3}),
        proved=True,
    ),
    "equal-commitments": Shape(
        "Two fixed columns are all 0. They have one commitment, and are opened apart, at different points.",
        Design(gates=[A(0) * F(0) + _sum(F, [0, 1], index=1)], lengths={("Fixed", 0): 0, ("Fixed", 1): 0}),
        proved=True,
    ),
    "many-columns": Shape(
        "Twelve advice columns, so that an index has two digits.",
        Design(gates=[reduce(add, [A(i) for i in range(11)])]),
    ),
}

_ARGUMENTS = {
    "one-chunk": Shape(
        "One permuted column, and no gate.", Design(permuted=_advice(1)), read=True, proved=True
    ),
    "two-chunks": Shape("Two chunks of one column.", Design(permuted=_advice(2))),
    "three-chunks": Shape("Three chunks of one column.", Design(permuted=_advice(3)), proved=True),
    "full-chunks": Shape("Two chunks of two columns.", replace(_gate_of_degree(4), permuted=_advice(4))),
    "short-last-chunk": Shape(
        "Four chunks, of two columns but for the last, with the columns out of order.",
        replace(_gate_of_degree(4), permuted=_columns(A(3), A(0), A(6), A(1), A(5), A(2), A(4))),
    ),
    "permuted-fixed": Shape(
        "A fixed column is permuted.", Design(permuted=_columns(F(0), A(0))), proved=True
    ),
    "permuted-instance": Shape("An instance column is permuted.", Design(permuted=_columns(I(0), A(0)))),
    "one-lookup": Shape(
        "A lookup of one column, which sets the degree. Its table repeats a value.",
        Design(searches=[Search([F(0)])], lengths={("Fixed", 0): 6}),
        read=True,
        proved=True,
    ),
    "wide-lookup": Shape(
        "A lookup of three columns.", Design(searches=[Search([F(0), F(1), F(2)])]), proved=True
    ),
    "three-lookups": Shape("Three lookups.", Design(searches=THREE_LOOKUPS), read=True, proved=True),
    "lookup-input-degree": Shape(
        "The second of three lookups has an input of degree 3, which sets the degree.",
        Design(searches=[Search([F(0)]), Search([F(0)], added=A(0) * A(0) * F(0)), Search([F(0)])]),
        read=True,
    ),
    "lookup-table-degree": Shape(
        "The middle expression of a table has degree 3, which sets the degree.",
        Design(searches=[Search([F(0), F(0) * F(1) * F(1), F(1)])]),
        read=True,
    ),
    "lookup-of-constants": Shape(
        "Both sides of a lookup are constants, and count as degree 1.",
        Design(true_lookups=[Lookup([Constant(7)], [Constant(7)])]),
        read=True,
    ),
    "lookup-in-witness": Shape(
        "The table is an advice column and an instance column.",
        Design(searches=[Search([A(0), I(0)])]),
        proved=True,
    ),
}

_STATEMENTS = {
    "one-instance": Shape("A gate reads a short instance column.", Design(gates=[A(0) * I(0)])),
    "empty-instance": Shape(
        "An instance column has no value, so its commitment is W.",
        Design(gates=[A(0) * I(0)], lengths={("Instance", 0): 0}),
        proved=True,
    ),
    "full-instance": Shape(
        "An instance column has a value on every usable row.",
        Design(gates=[A(0) * I(0)], lengths={("Instance", 0): 10}),
    ),
    "unqueried-instance": Shape(
        "An instance column has no query, so only the transcript binds it.",
        replace(PLAIN, lengths={("Instance", 0): 3}),
    ),
    "three-witnesses": Shape(
        "Three witnesses, each with three instance columns of different lengths.",
        Design(gates=[I(0) * I(1) + I(2)], lengths={("Instance", 0): 1, ("Instance", 2): 5}, witnesses=3),
        proved=True,
    ),
    "witnesses-without-instances": Shape(
        "Two witnesses, which only the length of the list of instances tells.", replace(PLAIN, witnesses=2)
    ),
    "witnesses-with-arguments": Shape(
        "Two witnesses, each with two lookups and three chunks.",
        Design(searches=[Search([F(0)]), Search([F(1)])], permuted=_advice(5), witnesses=2),
        proved=True,
    ),
}


def _some_expression(randomness: Randomness, pool: Sequence[Query], degree: int) -> Expression:
    """A random tree of exactly this degree."""
    if degree == 1:
        tree: Expression = pool[below(randomness, len(pool))]
    else:
        left = 1 + below(randomness, degree - 1)
        tree = _some_expression(randomness, pool, left) * _some_expression(randomness, pool, degree - left)
    other = pool[below(randomness, len(pool))]
    variants = [tree, -tree, tree * _element(randomness), tree + _element(randomness), other + tree]
    return variants[below(randomness, len(variants))]


def _mixed(randomness: Randomness) -> Design:
    """The first gate has every query and every kind of expression, so the draws change no feature."""
    pool = [
        A(0, 1),
        A(0),
        A(1, -2),
        A(0, -1),
        A(1),
        A(0, 2),
        F(1, 3),
        F(0),
        F(1, -1),
        I(1),
        I(0, 1),
        I(0),
        I(1, -3),
    ]
    steady = [query for query in pool if query.kind != "Advice" or not query.rotation]
    everything = -reduce(add, pool) * _element(randomness) + _element(randomness)
    permuted = _columns(A(0), F(0), I(0), A(1), I(1), A(2), A(3), A(4), F(2), A(5), A(6))
    return Design(
        gates=[everything, *(_some_expression(randomness, pool, degree) for degree in (5, 2))],
        searches=[
            Search([_some_expression(randomness, steady, 1), A(1)], _some_expression(randomness, steady, 2)),
            Search([_some_expression(randomness, steady, 2)]),
        ],
        permuted=sorted(permuted, key=lambda _: randomness(8)),
        listed_first=pool,
        k=5,
        witnesses=2,
        minimum_degree=7,
        selectors=1 + below(randomness, 9),
        constants=_columns(F(2)),
    )


_COMBINED = {
    "three-of-each": Shape(
        "Three gates, lookups, chunks and pieces of the quotient, so that each has a first, a middle and a last.",
        Design(
            gates=[A(0), _sum(A, [0, 1]), A(0) * F(0)],
            searches=THREE_LOOKUPS,
            permuted=_columns(A(1), A(2), I(0), A(3), A(4)),
        ),
        read=True,
    ),
    "mixed": Shape("Random expressions, and most features at once.", _mixed, read=True),
}

SHAPES = _SIZES | _EXPRESSIONS | _QUERIES | _ARGUMENTS | _STATEMENTS | _COMBINED
