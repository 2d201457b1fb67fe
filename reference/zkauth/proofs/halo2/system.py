"""PLONKish constraint systems."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from zkauth.conventions import implements

Column = tuple[str, int]
"""`Advice`, `Fixed` or `Instance`, and an index."""


class Expression:
    def __add__(self, other: "Expression | int") -> "Expression":
        return Sum(self, other if isinstance(other, Expression) else Constant(other))

    def __sub__(self, other: "Expression | int") -> "Expression":
        return self + -other

    def __neg__(self) -> "Expression":
        return Negated(self)

    def __mul__(self, other: "Expression | int") -> "Expression":
        return Product(self, other) if isinstance(other, Expression) else Scaled(self, other)

    def value(self, read: Callable[["Query"], Any]) -> Any:
        match self:
            case Sum(a, b):
                return a.value(read) + b.value(read)
            case Product(a, b):
                return a.value(read) * b.value(read)
            case Scaled(a, factor):
                return a.value(read) * factor
            case Negated(a):
                return -a.value(read)
        return read(self) if isinstance(self, Query) else vars(self)["constant"]

    def parts(self) -> list["Expression"]:
        return [part for part in vars(self).values() if isinstance(part, Expression)]

    def degree(self) -> int:
        degrees = [part.degree() for part in self.parts()]
        return (
            sum(degrees) if isinstance(self, Product) else max(degrees, default=int(isinstance(self, Query)))
        )

    def queries(self) -> Iterator["Query"]:
        if isinstance(self, Query):
            yield self
        for part in self.parts():
            yield from part.queries()


@dataclass(frozen=True)
class Query(Expression):
    """A cell of an `Advice`, `Fixed` or `Instance` column. Expressions are their sums and products."""

    kind: str
    index: int
    rotation: int = 0


@dataclass(frozen=True)
class Constant(Expression):
    constant: int


@dataclass(frozen=True)
class Negated(Expression):
    a: Expression


@dataclass(frozen=True)
class Sum(Expression):
    a: Expression
    b: Expression


@dataclass(frozen=True)
class Product(Expression):
    a: Expression
    b: Expression


@dataclass(frozen=True)
class Scaled(Expression):
    a: Expression
    factor: int


@dataclass(frozen=True)
class Lookup:
    """Two lists of expressions, of one length."""

    inputs: Sequence[Expression]
    table: Sequence[Expression]


@implements("halo2.sizes")
@dataclass(frozen=True)
class System:
    """Make one with `of`. The last three fields only enter the key's text."""

    k: int
    columns: dict[str, int]
    gates: Sequence[Expression]
    lookups: Sequence[Lookup]
    permuted: Sequence[Column]
    queries: Sequence[Query]
    minimum_degree: int | None = None
    selectors: int = 0
    constants: Sequence[Column] = ()

    @classmethod
    def of(
        cls, k: int, gates: Sequence[Expression], lookups: Sequence[Lookup], permuted: Sequence[Column]
    ) -> "System":
        """With the columns and the queries that these use."""
        queries = list(dict.fromkeys(cls(k, {}, gates, lookups, permuted, [])._used()))
        kinds = ("Fixed", "Advice", "Instance")
        columns = {kind: 1 + max((q.index for q in queries if q.kind == kind), default=-1) for kind in kinds}
        return cls(k, columns, gates, lookups, permuted, sorted(queries, key=lambda query: query.kind))

    def _used(self) -> Iterator[Query]:
        for expression in (
            *self.gates,
            *(e for lookup in self.lookups for e in (*lookup.inputs, *lookup.table)),
        ):
            yield from expression.queries()
        yield from (Query(*column) for column in self.permuted)

    @property
    def n(self) -> int:
        """The number of rows."""
        return 1 << self.k

    @cached_property
    def degree(self) -> int:
        """That of the highest constraint."""
        lookups = [
            2 + sum(max([1, *map(Expression.degree, side)]) for side in vars(l).values())
            for l in self.lookups
        ]
        return max([3, self.minimum_degree or 0, *map(Expression.degree, self.gates), *lookups])

    @cached_property
    def usable(self) -> int:
        """The rows that a circuit may use."""
        counts = Counter(query.index for query in self.queries if query.kind == "Advice")
        return self.n - max([3, *counts.values()]) - 3

    @cached_property
    def chunks(self) -> list[range]:
        """Positions in `permuted`, for each running product."""
        positions, size = range(len(self.permuted)), self.degree - 2
        return [positions[start : start + size] for start in positions[::size]]
