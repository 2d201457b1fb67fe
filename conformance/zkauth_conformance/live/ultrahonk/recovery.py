"""Subtracting the unblinded proof from an UltraHonk proof, given the witness and the setup's secret."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from math import prod

from zkauth.primitives.bn254 import G1
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.multiplication import multiples
from zkauth.primitives.polynomial import combine, evaluate, interpolate
from zkauth.primitives.randomness import SeededGenerator
from zkauth.proofs.ultrahonk import columns, libra
from zkauth.proofs.ultrahonk.flavours import FIXED, SHIFTED, WITNESS
from zkauth.proofs.ultrahonk.keys import FIRST, Circuit, Columns, fixed_columns, rows_of
from zkauth.proofs.ultrahonk.relations import Parameters
from zkauth.proofs.ultrahonk.sumcheck import fold, prove_rounds
from zkauth.proofs.ultrahonk.transcript import Writer
from zkauth.proofs.ultrahonk.verifier import delta_of
from zkauth_conformance.live.blinding.algebra import lagrange_at
from zkauth_conformance.live.blinding.equations import Equation, Sealed, Sight
from zkauth_conformance.live.blinding.values import Draw
from zkauth_conformance.live.ultrahonk.view import View

(TAU,) = F.draw(SeededGenerator(b"zkauth"), 1)
"""The secret of `forgeable_setup`."""


def is_of_circuit(view: View, circuit: Circuit) -> bool:
    """Whether the proof's key is this circuit's on `forgeable_setup`, as a `Recovery` needs."""
    fixed = fixed_columns(circuit)
    if view.flavour.old or len(fixed["first"]) != 2**view.key.k:
        return False
    expected = multiples(G1, G1.generator, [evaluate(F, fixed[name], TAU) for name in FIXED])
    return list(view.key.commitments) == expected


def row_weights(u: Sequence[int], rows: int) -> list[int]:
    """What each of the first `rows` rows adds to a column's value at u."""
    bits = (rows - 1).bit_length()
    weights = [prod(1 - x for x in u[bits:]) % F.p]
    for x in u[:bits]:
        weights = [weight * factor % F.p for factor in (1 - x, x) for weight in weights]
    return weights


class Recovery:
    """What a proof shows of each part of its blinding."""

    def __init__(self, view: View, circuit: Circuit, witness: Sequence[int]) -> None:
        self.view, self.n = view, 2**view.key.k
        self.weights = row_weights(view.u, self.n)
        public = [witness[variable] for variable in (*circuit.public, *circuit.pairing_words)]
        beta = view.challenge("beta")
        delta = delta_of(view.flavour, public, beta, view.gamma)
        self.drawn = Parameters(view.challenge("eta"), beta, view.gamma, delta)
        self.unblinded = _unblinded_columns(circuit, witness, self.drawn)

    @cached_property
    def rows(self) -> dict[str, Sight]:
        """Rows 1 to 3 of each column, through its commitment, its value at u and its shifted value."""
        sights = {}
        for name in WITNESS:
            equations = [Equation(self.weights[1:FIRST], self._rest(name))]
            if name in SHIFTED:
                equations.append(Equation(self.weights[: FIRST - 1], self._rest(f"{name}'")))
            sealed = _sealed(
                self.view.point(name), F.powers(TAU, FIRST)[1:], evaluate(F, self.unblinded[name], TAU)
            )
            sights[name] = Sight(f"the column {name}", self.view.number, F, equations, [sealed])
        return sights

    @cached_property
    def mask(self) -> Sight:
        """Gemini's mask, through its commitment, its value at u, and the folds from the second on."""
        view, u = self.view, self.view.u
        names = view.flavour.columns[1:]
        rho = view.challenge("rho")
        r = view.challenge("r")
        others = combine(F, F.powers(rho, len(names), first=rho), [self._stand_ins[name] for name in names])
        equations = [Equation(self.weights, view.evaluations["mask"])]
        for i, negative in enumerate(view.scalars("negatives")[: view.key.k]):
            if i >= 2:
                point = -pow(r, 2**i, F.p)
                low_bits = row_weights(u[:i], 2**i)
                weights = [high * low % F.p for high in F.powers(point, self.n >> i) for low in low_bits]
                equations.append(Equation(weights, (negative - evaluate(F, others, point)) % F.p))
            others = fold(others, u[i])
        sealed = Sealed(F.powers(TAU, self.n), view.point("mask"))
        return Sight("Gemini's mask", view.number, F, equations, [sealed], "random values")

    @cached_property
    def libra_polynomials(self) -> list[list[int]]:
        """Each gᵢ, with 0 for its constant term. A round less the unmasked round is a multiple of gᵢ."""
        view = self.view
        replay = _Replay(view)
        alpha = view.challenge("alpha")
        gate = view.challenge("gate")
        prove_rounds(replay, view.flavour, self._stand_ins, self.drawn, alpha, gate, _no_mask, len(view.u))
        polynomials = []
        for i, unmasked in enumerate(replay.rounds):
            scale = F.inverse(view.challenge("libra") * 2 ** (len(view.u) - 1 - i))
            values = combine(F, [scale, -scale], [view.scalars(f"round[{i}]"), unmasked])
            polynomials.append([0, *interpolate(F, range(libra.LENGTH), values)[1:]])
        return polynomials

    @property
    def libra_constant(self) -> int:
        """The sum of all constant terms, which is all that the rounds show of them."""
        (value,) = self.view.scalars("libra_value")
        pairs = zip(self.libra_polynomials, self.view.u, strict=True)
        return (value - sum(evaluate(F, g, x) for g, x in pairs)) % F.p

    @property
    def libra_draws(self) -> list[Draw]:
        number = self.view.number
        return [
            Draw.of("the sum of Libra's constant terms", [self.libra_constant], number),
            *(
                Draw(f"Libra's polynomial g_{i}", dict(enumerate(g[1:], start=1)), number)
                for i, g in enumerate(self.libra_polynomials)
            ),
        ]

    @property
    def libra_constants(self) -> Sight:
        """The constant terms, through G and A, as those would be without their masking coefficients."""
        view = self.view
        known = [0, *(coefficient for g in self.libra_polynomials for coefficient in g)]
        places = [0, *range(1, len(known), libra.LENGTH)]
        subgroup = F.powers(libra.ZETA, libra.SIZE)

        def in_g(point: int) -> list[int]:
            return lagrange_at(F, subgroup, point)

        def in_a(point: int) -> list[int]:
            """An entry of the list is in the running sum at every later place."""
            later = list(accumulate(reversed(in_g(point)[1:])))[::-1]
            return [
                weight * total % F.p for weight, total in zip(libra.weights_of(view.u), later, strict=False)
            ]

        r = view.challenge("r")
        equations = [Equation([1] * len(places), self.libra_constant)]
        opened = in_g(r), in_a(libra.ZETA * r), in_a(r)
        for weights, value in zip(opened, view.scalars("libra_openings"), strict=False):
            equations.append(Equation([weights[j] for j in places], (value - F.dot(weights, known)) % F.p))
        sealed = [
            _sealed(view.point(name), [weights[j] for j in places], F.dot(weights, known))
            for name, weights in (("libra_g", in_g(TAU)), ("libra_a", in_a(TAU)))
        ]
        return Sight("Libra's list", view.number, F, equations, sealed, "constant terms")

    def _rest(self, name: str) -> int:
        """What the random rows add to the column's value at u."""
        return (self.view.evaluations[name] - F.dot(self.weights, self.unblinded[name])) % F.p

    @cached_property
    def _stand_ins(self) -> Columns:
        """Columns that two folds make equal to the prover's: row 0 carries the effect of all the random rows."""
        scale = F.inverse(self.weights[0])
        return {
            name: [(column[0] + self._rest(name) * scale) % F.p, *column[1:]]
            for name, column in self.unblinded.items()
        }


class _Replay(Writer):
    """A transcript that keeps the sumcheck's rounds, and answers with the challenges of another proof."""

    def __init__(self, view: View) -> None:
        super().__init__(view.flavour.hash)
        self.rounds: list[Sequence[int]] = []
        self._u = iter(view.u)

    def scalars(self, name: str, values: Sequence[int]) -> None:
        self.rounds.append(values)

    def challenge(self, name: str) -> int:
        return next(self._u)


def _no_mask(u: Sequence[int], x: int) -> int:
    return 0


def _unblinded_columns(circuit: Circuit, witness: Sequence[int], drawn: Parameters) -> Columns:
    table = fixed_columns(circuit)
    rows = rows_of(circuit)
    table |= columns.wire_columns(rows, witness, len(table["first"]))
    table |= columns.lookup_counts(table)
    table["w_4"] = columns.with_records(table["w_4"], rows, witness, drawn)
    table["inverses"] = columns.lookup_inverses(table, drawn)
    table["z"] = columns.grand_product(table, drawn)
    return columns.with_shifts(table)


def _sealed(commitment: Point, weights: Sequence[int], known: int) -> Sealed:
    """What is left of a commitment without the part that is known."""
    return Sealed(weights, G1.add(commitment, G1.multiply(-known % F.p, G1.generator)))
