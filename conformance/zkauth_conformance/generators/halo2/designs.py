"""From the design of a circuit to its key and true witnesses, whose values all come from the seed.

A design says what the circuit computes on its **free** columns, which hold random values. To make any such
design satisfiable, each gate and each input of a lookup gets one more advice column, which is solved for.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.halo2 import Circuit, Lookup, Query, System, keygen, write_key
from zkauth.proofs.halo2.keys import Cell
from zkauth.proofs.halo2.system import Column, Expression
from zkauth_conformance.operations.halo2 import Witnessed

KINDS = ("Fixed", "Advice", "Instance")
USUAL_INSTANCE_LENGTH = 3

Columns = dict[Column, list[int]]


@dataclass(frozen=True)
class Search:
    """A lookup in `table`. Each input is a solved column, plus the expression `added` if there is one.

    Lookups have no selector here, so neither side may rotate an advice column into its random rows.
    """

    table: Sequence[Expression]
    added: Expression | None = None


@dataclass(frozen=True)
class Design:
    gates: Sequence[Expression] = ()
    """Each e becomes the gate `selector * (e + solved column)`, whose degree is one more."""
    searches: Sequence[Search] = ()
    true_lookups: Sequence[Lookup] = ()
    """Lookups that hold whatever the columns are, and so are taken as they stand."""
    permuted: Sequence[Column] = ()
    listed_first: Sequence[Query] = ()
    """The start of the list of queries, whether they are used or not. The rest follow in order."""
    lengths: Mapping[Column, int] = field(default_factory=dict)
    """How many values a free column has, where that is not usual. A column named only here is never queried."""
    k: int = 4
    witnesses: int = 1
    minimum_degree: int | None = None
    selectors: int = 0
    constants: Sequence[Column] = ()

    @cached_property
    def free(self) -> dict[str, int]:
        """The number of free columns of each kind. The selectors and the solved columns come after them."""
        expressions = [*self.gates, *self.listed_first]
        for search in self.searches:
            expressions += [*search.table, *filter(None, [search.added])]
        for lookup in self.true_lookups:
            expressions += [*lookup.inputs, *lookup.table]
        named = [(query.kind, query.index) for each in expressions for query in each.queries()]
        named += [*self.permuted, *self.lengths]
        return {kind: max((i + 1 for own, i in named if own == kind), default=0) for kind in KINDS}

    def selector(self, gate: int) -> Query:
        return Query("Fixed", self.free["Fixed"] + gate)

    def gate_result(self, gate: int) -> Query:
        """The solved column of a gate."""
        return Query("Advice", self.free["Advice"] + gate)

    def search_inputs(self, search: int) -> list[Query]:
        """The solved columns of a lookup."""
        earlier = sum(len(each.table) for each in self.searches[:search])
        indices = count(self.free["Advice"] + len(self.gates) + earlier)
        return [Query("Advice", next(indices)) for _ in self.searches[search].table]

    @cached_property
    def system(self) -> System:
        gates = [self.selector(i) * (body + self.gate_result(i)) for i, body in enumerate(self.gates)]
        lookups = []
        for i, search in enumerate(self.searches):
            inputs = [solved + search.added if search.added else solved for solved in self.search_inputs(i)]
            lookups.append(Lookup(inputs, search.table))
        bare = System.of(self.k, gates, [*lookups, *self.true_lookups], self.permuted)

        others = [query for query in bare.queries if query not in self.listed_first]
        others.sort(key=lambda query: (query.index, query.rotation))
        return replace(
            bare,
            columns={kind: max(bare.columns[kind], self.free[kind]) for kind in KINDS},
            queries=[*self.listed_first, *others],
            minimum_degree=self.minimum_degree,
            selectors=self.selectors,
            constants=self.constants,
        )

    def length(self, column: Column) -> int:
        """How many values a column has. The rows after them are 0."""
        usable = self.system.usable
        usual = min(USUAL_INSTANCE_LENGTH, usable) if column[0] == "Instance" else usable
        return self.lengths.get(column, usual)


def below(randomness: Randomness, bound: int) -> int:
    return int.from_bytes(randomness(8), "big") % bound


def draw_task(design: Design, randomness: Randomness) -> Witnessed:
    """The input of `halo2.prove` for a circuit of this design."""
    system = design.system
    classes = _copy_classes(design, randomness)
    fixed = _free_columns(design, "Fixed", randomness) | _selectors(design, randomness)
    for cells in classes:
        _make_equal(fixed, [cell for cell in cells if cell[0] == "Fixed"])
    copies = [(cells[0], cell) for cells in classes for cell in cells[1:]]
    key = keygen(Circuit(system, list(fixed.values()), copies))

    witnesses = [_witness(design, fixed, classes, randomness) for _ in range(design.witnesses)]
    return Witnessed(
        key=write_key(key.verifying_key).encode(),
        fixed=[FP.encode(*column) for column in key.fixed],
        sigmas=[FP.encode(*column) for column in key.sigmas],
        instances=[_encoded(columns, "Instance") for columns in witnesses],
        advice=[_encoded(columns, "Advice") for columns in witnesses],
        randomness=randomness(16),
    )


def _copy_classes(design: Design, randomness: Randomness) -> list[list[Cell]]:
    """Each column's first cell is copied to the last of the next column, and one class has a cell of each."""
    classes = []
    through_all = []
    for j, column in enumerate(design.permuted):
        following = design.permuted[(j + 1) % len(design.permuted)]
        classes.append([(*column, 0), (*following, design.length(following) - 1)])
        if design.length(column) > 2:
            through_all.append((*column, 1 + below(randomness, design.length(column) - 2)))
    return [*classes, through_all]


def _free_columns(design: Design, kind: str, randomness: Randomness) -> Columns:
    columns = [(kind, i) for i in range(design.free[kind])]
    return {column: FP.draw(randomness, design.length(column)) for column in columns}


def _selectors(design: Design, randomness: Randomness) -> Columns:
    """A gate is on wherever it reads no random row. Any value but 0 turns it on."""
    columns: Columns = {}
    for i, body in enumerate(design.gates):
        rows = set(_rows_of(design.system, body))
        if not rows:
            raise ValueError(f"gate {i} reads a random row wherever it is put")
        values = FP.draw(randomness, design.system.usable)
        columns["Fixed", design.selector(i).index] = [
            value if row in rows else 0 for row, value in enumerate(values)
        ]
    return columns


def _rows_of(system: System, body: Expression) -> Iterator[int]:
    rotations = [query.rotation for query in body.queries() if query.kind == "Advice"]
    for row in range(system.usable):
        if all((row + rotation) % system.n < system.usable for rotation in rotations):
            yield row


def _make_equal(columns: Columns, cells: Sequence[Cell]) -> None:
    """Copy the first cell to the others."""
    for kind, index, row in cells[1:]:
        first_kind, first_index, first_row = cells[0]
        columns[kind, index][row] = columns[first_kind, first_index][first_row]


def _witness(design: Design, fixed: Columns, classes: list[list[Cell]], randomness: Randomness) -> Columns:
    system = design.system
    rows = range(system.usable)
    columns = fixed | _free_columns(design, "Advice", randomness)
    columns |= _free_columns(design, "Instance", randomness)
    for cells in classes:
        _make_equal(columns, sorted(cells, key=lambda cell: cell[0] != "Fixed"))

    def value(expression: Expression, row: int) -> int:
        def read(query: Query) -> int:
            column = columns[query.kind, query.index]
            place = (row + query.rotation) % system.n
            return column[place] if place < len(column) else 0

        return int(expression.value(read) % FP.p)

    for i, body in enumerate(design.gates):
        columns["Advice", design.gate_result(i).index] = [-value(body, row) % FP.p for row in rows]

    for i, search in enumerate(design.searches):
        # The table's last usable row is always looked up, and the other choices repeat and leave gaps.
        chosen = [rows[-1], *(below(randomness, len(rows)) for _ in rows[1:])]
        added = [value(search.added, row) if search.added else 0 for row in rows]
        for solved, entry in zip(design.search_inputs(i), search.table, strict=True):
            columns["Advice", solved.index] = [
                (value(entry, chosen[row]) - added[row]) % FP.p for row in rows
            ]
    return columns


def _encoded(columns: Columns, kind: str) -> list[bytes]:
    return [FP.encode(*values) for (own_kind, _), values in columns.items() if own_kind == kind]
