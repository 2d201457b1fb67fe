"""The prover."""

from collections.abc import Sequence
from functools import cache

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.pasta import FP
from zkauth.primitives.polynomial import Domain, evaluate
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.primitives.values import Values
from zkauth.proofs.halo2.commitment import Blinded
from zkauth.proofs.halo2.constraints import (
    FIRST,
    QUOTIENT,
    RANDOM,
    Challenges,
    Name,
    X,
    composition,
    compress,
    evaluation_order,
    label,
    opening_order,
)
from zkauth.proofs.halo2.keys import ProvingKey, Table, labels
from zkauth.proofs.halo2.multiopen import open_all
from zkauth.proofs.halo2.products import lookup_product, permutation_products, sorted_pair
from zkauth.proofs.halo2.system import Expression, Query, System
from zkauth.proofs.halo2.transcript import Writer
from zkauth.proofs.halo2.verifier import begin, check_instances


def check_witness(key: ProvingKey, instance: Table, advice: Table) -> None:
    """Refuse a witness whose proof would not verify. The facts name a constraint, and never a cell's value."""
    system = key.verifying_key.system
    _check_shape(system, advice)

    # The rows that will be random hold arbitrary values here, so that nothing may depend on them.
    noise = SeededGenerator(b"")
    filled = [
        _padded(column, system.usable)[: system.usable] + FP.draw(noise, system.n - system.usable)
        for column in advice
    ]
    tables = {"Fixed": key.fixed, "Instance": instance, "Advice": filled}
    _check_gates(system, tables)
    _check_copies(key, tables)
    _check_lookups(system, tables)


def _check_shape(system: System, advice: Table) -> None:
    require(
        len(advice) == system.columns["Advice"],
        "halo2.witness-valid",
        "columns",
        found=f"{len(advice)} advice columns",
        allowed=system.columns["Advice"],
    )
    for i, column in enumerate(advice):
        require(
            len(column) <= system.usable,
            "halo2.witness-valid",
            "length",
            found=f"advice column {i} has {len(column)} values",
            allowed=f"at most {system.usable}",
        )


def _check_gates(system: System, tables: dict[str, Table]) -> None:
    for i, gate in enumerate(system.gates):
        broken = f"gate {i} is not 0 on some row"
        for value in _on_rows(system.n, tables, gate):
            require(not value, "halo2.witness-valid", "gate", found=broken, allowed="0 on every row")


def _check_copies(key: ProvingKey, tables: dict[str, Table]) -> None:
    """Each cell has to equal the cell whose label its σ holds."""
    system = key.verifying_key.system
    columns = [_on_rows(system.n, tables, Query(*column)) for column in system.permuted]
    value_by_label: dict[int, int] = {}
    for own_labels, column in zip(labels(system), columns, strict=True):
        value_by_label.update(zip(own_labels, column, strict=True))

    for j, column in enumerate(columns):
        broken = f"a cell of permuted column {j} differs from its copy"
        for value, next_label in zip(column, key.sigmas[j], strict=True):
            copy = value_by_label.get(next_label)
            require(value == copy, "halo2.witness-valid", "copy", found=broken, allowed="equal cells")


def _check_lookups(system: System, tables: dict[str, Table]) -> None:
    for i, lookup in enumerate(system.lookups):
        broken = f"an input of lookup {i} is not in its table"
        table = set(_usable_tuples(system, tables, lookup.table))
        for given in _usable_tuples(system, tables, lookup.inputs):
            require(
                given in table, "halo2.witness-valid", "lookup", found=broken, allowed="a row of the table"
            )


class Prover:
    """One method for each round, in order."""

    def __init__(
        self, key: ProvingKey, instances: Sequence[Table], randomness: Randomness, observe: Observer
    ) -> None:
        self.key, self.system, self.randomness = key, key.verifying_key.system, randomness
        self.transcript, self.domain = Writer(observe), Domain(FP, self.system.n)
        self.tables = [{"Fixed": key.fixed, "Instance": table} for table in instances]
        self.polynomials: dict[Name, Blinded] = {}
        self.lookups: dict[tuple[int, int], tuple[Table, Table]] = {}
        check_instances(self.system, instances)
        begin(self.transcript, key.verifying_key, instances)
        public = [
            ("Fixed", 0, key.fixed),
            ("sigma", 0, key.sigmas),
            *(("Instance", w, t) for w, t in enumerate(instances)),
        ]
        u = self.system.usable
        for kind, w, table in [*public, (FIRST[0], 0, [[1], [*[0] * u, 1], [1] * u])]:
            self.polynomials |= {
                (kind, w, i): Blinded(self.domain.interpolate(_padded(c, self.system.n)))
                for i, c in enumerate(table)
            }
        self.polynomials[X] = Blinded([0, 1])

    @implements("halo2.blinding")
    def send_column(self, name: Name, values: Sequence[int]) -> list[int]:
        self.transcript.report_list("column[{}][{}][{}]".format(*name), values)
        column = [*values, *FP.draw(self.randomness, self.system.n - len(values))]
        self.send(name, self.domain.interpolate(column))
        return column

    def send(self, name: Name, coefficients: Sequence[int]) -> None:
        self.polynomials[name] = Blinded(coefficients, *FP.draw(self.randomness, 1))
        self.transcript.point(label(name), self.polynomials[name].commit())

    def send_advice(self, advice: Sequence[Table]) -> None:
        for w, (tables, table) in enumerate(zip(self.tables, advice, strict=False)):
            padded = [_padded(column, self.system.usable) for column in table]
            tables["Advice"] = [self.send_column(("Advice", w, i), column) for i, column in enumerate(padded)]

    def send_sorted(self, theta: int) -> None:
        for w, tables in enumerate(self.tables):
            for i, lookup in enumerate(self.system.lookups):
                given = [compress(row, theta) for row in _usable_tuples(self.system, tables, lookup.inputs)]
                table = [compress(row, theta) for row in _usable_tuples(self.system, tables, lookup.table)]
                self.lookups[w, i] = (given, table), (ordered := sorted_pair(given, table))
                for kind, column in zip("AS", ordered, strict=True):
                    self.send_column((kind, w, i), column)

    def send_products(self, beta: int, gamma: int) -> None:
        for w, tables in enumerate(self.tables):
            columns = [_on_rows(self.system.n, tables, Query(*column)) for column in self.system.permuted]
            for i, product in enumerate(permutation_products(self.key, columns, beta, gamma)):
                self.send_column(("Z", w, i), product)
        for (w, i), pairs in self.lookups.items():
            self.send_column(("Y", w, i), lookup_product(*pairs, beta, gamma))
        self.send(RANDOM, FP.draw(self.randomness, self.system.n))

    def send_quotient(self, drawn: Challenges) -> None:
        n, pieces = self.system.n, self.system.degree - 1
        step = 1 << (pieces - 1).bit_length()
        extended = Domain(FP, n * step, FP.generator)
        on_extended = cache(lambda name: extended.evaluate(self.polynomials[name].coefficients))

        @cache
        def read(name: Name, rotation: int) -> Values:
            return Values(FP.p, _rotated(on_extended(name), rotation * step))

        divisors = Values(FP.p, FP.inverses([pow(x, n, FP.p) - 1 for x in extended.points[:step]]) * n)
        h = extended.interpolate((divisors * composition(self.system, len(self.tables), read, drawn)).entries)
        self.transcript.report_list("quotient-coefficients", h[: pieces * n])
        for i in range(pieces):
            self.send(("h", 0, i), h[i * n : (i + 1) * n])

    def send_openings(self, x: int) -> None:
        n, witnesses, pieces = self.system.n, len(self.tables), range(self.system.degree - 1)
        self.polynomials[QUOTIENT] = Blinded.sum(
            FP.powers(pow(x, n, FP.p), len(pieces)), [self.polynomials["h", 0, i] for i in pieces]
        )
        for name, r in evaluation_order(self.system, witnesses):
            self.transcript.scalar(
                f"{label(name)}@{r}",
                evaluate(FP, self.polynomials[name].coefficients, x * self.domain.points[r % n]),
            )
        opened = [
            (name, x * self.domain.points[r % n] % FP.p) for name, r in opening_order(self.system, witnesses)
        ]
        open_all(self.transcript, self.polynomials, opened, self.randomness)

    def run(self, advice: Sequence[Table]) -> bytes:
        challenge = self.transcript.challenge
        self.send_advice(advice)
        self.send_sorted(theta := challenge("theta"))
        self.send_products(beta := challenge("beta"), gamma := challenge("gamma"))
        self.send_quotient(Challenges(theta, beta, gamma, challenge("y")))
        self.send_openings(challenge("x"))
        return self.transcript.proof


@implements("halo2.proof")
def prove(
    key: ProvingKey,
    instances: Sequence[Table],
    advice: Sequence[Table],
    randomness: Randomness,
    *,
    observe: Observer = unobserved,
) -> bytes:
    """A proof for one or more witnesses, each with its instance columns and its advice columns."""
    prover = Prover(key, instances, randomness, observe)
    require(
        len(advice) == len(instances),
        "halo2.witness-valid",
        "witnesses",
        found=f"advice for {len(advice)} witnesses",
        allowed=len(instances),
    )
    for instance, table in zip(instances, advice, strict=False):
        check_witness(key, instance, table)
    return prover.run(advice)


def _padded(column: Sequence[int], length: int) -> list[int]:
    return [*column, *[0] * (length - len(column))]


def _rotated(column: list[int], by: int) -> list[int]:
    return column[by % len(column) :] + column[: by % len(column)]


def _on_rows(n: int, tables: dict[str, Table], expression: Expression) -> list[int]:
    def read(query: Query) -> Values:
        return Values(FP.p, _rotated(_padded(tables[query.kind][query.index], n), query.rotation))

    return list((Values(FP.p, [1] * n) * expression.value(read)).entries)


def _usable_tuples(
    system: System, tables: dict[str, Table], side: Sequence[Expression]
) -> list[tuple[int, ...]]:
    """One side of a lookup, as the tuple of its expressions' values on each usable row."""
    columns = [_on_rows(system.n, tables, expression) for expression in side]
    return [tuple(column[row] for column in columns) for row in range(system.usable)]
