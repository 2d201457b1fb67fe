"""Subtracting the unblinded proof from a Halo2 proof, given the witness."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from zkauth.primitives import pasta
from zkauth.primitives.curve import Point
from zkauth.primitives.pasta import FP, VESTA
from zkauth.primitives.polynomial import Domain, evaluate
from zkauth.proofs import halo2
from zkauth.proofs.halo2.commitment import Blinded
from zkauth.proofs.halo2.constraints import QUOTIENT, RANDOM, Name, evaluation_order, label, opening_order
from zkauth.proofs.halo2.multiopen import groups_of
from zkauth.proofs.halo2.products import lookup_product, permutation_products, sorted_pair
from zkauth.proofs.halo2.system import Expression, Query
from zkauth_conformance.live.blinding.algebra import lagrange_at
from zkauth_conformance.live.blinding.equations import Equation, Sight, joined
from zkauth_conformance.live.blinding.logarithms import Hidden
from zkauth_conformance.live.halo2.circuits import Task

_TITLES = {
    "Advice": "advice column",
    "A": "the sorted input of lookup",
    "S": "the sorted table of lookup",
    "Z": "permutation product",
    "Y": "the product of lookup",
}


class View:
    """A valid proof, seen by one who knows its witness. Raises `Rejected` for any other."""

    def __init__(self, task: Task, proof: bytes, number: int) -> None:
        self.task, self.proof, self.number = task, proof, number
        self.system = task.key.verifying_key.system
        self.domain = Domain(FP, self.system.n)
        self.steps: dict[str, bytes] = {}
        halo2.verify(task.key.verifying_key, task.instances, proof, observe=self.steps.__setitem__)
        self._bases: dict[int, list[int]] = {}

    def scalar(self, step: str) -> int:
        return FP.decode(self.steps[step])

    @property
    def messages(self) -> dict[str, bytes]:
        """The words of the proof, by the names of their steps."""
        names = {value: name for name, value in reversed(self.steps.items())}
        words = [self.proof[i : i + 32] for i in range(0, len(self.proof), 32)]
        # A column of zeros is public, and is opened at 0 in every proof.
        return {f"`{names[word]}`": word for word in words if any(word)}

    @property
    def public(self) -> dict[str, bytes]:
        """What a prover might wrongly take its randomness from, up to its last random row."""
        known = {f"`{name}`": self.steps[name] for name in ("key", "theta", "beta", "gamma")}
        for word in range(len(self.blinded)):
            known[f"word {word} of the proof"] = self.proof[32 * word : 32 * word + 32]
            known[f"the first {word} words of the proof"] = self.proof[: 32 * word]
        return known

    @cached_property
    def blinded(self) -> dict[Name, Sequence[int]]:
        """Each of the prover's columns, up to its random rows."""
        columns: dict[Name, Sequence[int]] = {}
        usable = self.system.usable
        beta = self.scalar("beta")
        gamma = self.scalar("gamma")
        for w, advice in enumerate(self.task.advice):
            for i, column in enumerate(advice):
                columns["Advice", w, i] = [*column, *[0] * (usable - len(column))]
            permuted = [self._on_rows(w, Query(*column)) for column in self.system.permuted]
            for i, product in enumerate(permutation_products(self.task.key, permuted, beta, gamma)):
                columns["Z", w, i] = product
            for i, lookup in enumerate(self.system.lookups):
                given = self._compressed(w, lookup.inputs)
                table = self._compressed(w, lookup.table)
                ordered = sorted_pair(given, table)
                columns["A", w, i], columns["S", w, i] = ordered
                columns["Y", w, i] = lookup_product((given, table), ordered, beta, gamma)
        return columns

    @cached_property
    def sights(self) -> dict[Name, Sight]:
        """What the openings show of each column's random rows, and of the random polynomial."""
        x = self.scalar("x")
        found: dict[Name, list[Equation]] = {name: [] for name in (*self.blinded, RANDOM)}
        for name, rotation in evaluation_order(self.system, len(self.task.advice)):
            if name in found:
                point = x * self.domain.points[rotation % self.system.n] % FP.p
                rest = self.scalar(f"{label(name)}@{rotation}") - self._unblinded_at(name, point)
                found[name].append(Equation(self._weights(name, point), rest % FP.p))
        for members, equation in self._at_x3:
            if len(members) == 1:
                found[members[0]].append(equation)
        sights = {name: Sight(self._title(name), self.number, FP, found[name]) for name in found}
        return sights | {RANDOM: replace(sights[RANDOM], noun="random coefficients")}

    @property
    def groups(self) -> list[tuple[list[Sight], Sight]]:
        """Columns that are opened as one at x₃, and all that is known of their random rows together."""
        groups = []
        for members, equation in self._at_x3:
            if len(members) > 1 and RANDOM not in members:
                sights = [self.sights[name] for name in members]
                whole = joined(sights)
                groups.append((sights, replace(whole, equations=[*whole.equations, equation])))
        return groups

    @property
    def quotient_blinds(self) -> list[Hidden[Point]]:
        """The blind of each piece of a known quotient, as a multiple of W."""
        n, blinds = self.system.n, []
        for i in range(len(self.task.quotient) // n):
            unblinded = Blinded(self.task.quotient[i * n : (i + 1) * n], 0).commit()
            sent = pasta.decode(VESTA, self.steps[label(("h", 0, i))])
            rest = VESTA.add(sent, VESTA.negate(unblinded))
            blinds.append(Hidden(f"the blind of quotient piece {i}", rest, self.number))
        return blinds

    @cached_property
    def _at_x3(self) -> list[tuple[list[Name], Equation]]:
        """For each group without an unknown quotient: its members that are random, and their equation."""
        x3 = self.scalar("x3")
        found = []
        openings = opening_order(self.system, len(self.task.advice))
        groups = groups_of((name, rotation % self.system.n) for name, rotation in openings)
        for i, names in enumerate(groups.values()):
            if QUOTIENT in names and not self.task.quotient:
                continue
            factors = dict(zip(reversed(names), FP.powers(self.scalar("x1"), len(names)), strict=True))
            unblinded = sum(factors[name] * self._unblinded_at(name, x3) for name in names)
            members = [name for name in names if name in self.blinded or name == RANDOM]
            weights = [
                factors[name] * weight % FP.p for name in members for weight in self._weights(name, x3)
            ]
            found.append((members, Equation(weights, (self.scalar(f"q[{i}]") - unblinded) % FP.p)))
        return found

    def _title(self, name: Name) -> str:
        if name == RANDOM:
            return "the random polynomial"
        kind, w, i = name
        return f"{_TITLES[kind]} {i}" + (f" of witness {w}" if len(self.task.advice) > 1 else "")

    def _weights(self, name: Name, point: int) -> list[int]:
        """What each random element adds to the polynomial's value at `point`."""
        if name == RANDOM:
            return FP.powers(point, self.system.n)
        return self._lagrange(point)[len(self.blinded[name]) :]

    def _unblinded_at(self, name: Name, point: int) -> int:
        n = self.system.n
        if name == RANDOM:
            return 0
        if name == QUOTIENT:
            h = self.task.quotient
            pieces = [evaluate(FP, h[start : start + n], point) for start in range(0, len(h), n)]
            return evaluate(FP, pieces, pow(self.scalar("x"), n, FP.p))
        kind, w, i = name
        public = {
            "Fixed": self.task.key.fixed,
            "sigma": self.task.key.sigmas,
            "Instance": self.task.instances[w],
        }
        column = public[kind][i] if kind in public else self.blinded[name]
        return FP.dot(column, self._lagrange(point))

    def _lagrange(self, point: int) -> list[int]:
        """The Lagrange polynomial of each row, at a point outside the domain."""
        if point not in self._bases:
            self._bases[point] = lagrange_at(FP, self.domain.points, point)
        return self._bases[point]

    def _compressed(self, w: int, expressions: Sequence[Expression]) -> list[int]:
        rows = zip(*(self._on_rows(w, expression) for expression in expressions), strict=True)
        return [evaluate(FP, row[::-1], self.scalar("theta")) for row in rows]

    def _on_rows(self, w: int, expression: Expression) -> list[int]:
        """The expression on each usable row of witness `w`."""
        tables = {
            "Fixed": self.task.key.fixed,
            "Instance": self.task.instances[w],
            "Advice": self.task.advice[w],
        }

        def on_row(row: int) -> int:
            def cell(query: Query) -> int:
                column, place = tables[query.kind][query.index], (row + query.rotation) % self.system.n
                return column[place] if place < len(column) else 0

            return int(expression.value(cell) % FP.p)

        return [on_row(row) for row in range(self.system.usable)]
