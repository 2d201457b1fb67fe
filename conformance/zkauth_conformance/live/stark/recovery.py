"""Recovering a prover's randomness from one proof, given the witness."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from zkauth.primitives.polynomial import Polynomial, combine, evaluate, interpolate
from zkauth.profiles.stark.statement import parameters_of, trace_of
from zkauth.proofs.stark import fri
from zkauth.proofs.stark.deep import deep_polynomial
from zkauth.proofs.stark.encoding import decode
from zkauth.proofs.stark.masking import mask_column, mask_segments
from zkauth.proofs.stark.quotient import composition, quotient
from zkauth.proofs.stark.verifier import replay
from zkauth_conformance.operations.stark.proof import Statement

FOLDED_LAYER = 3
"""The first layer that is opened at more points than it has coefficients."""


class View:
    """All that a verifier learns from a valid proof."""

    def __init__(self, statement: Statement, encoded: bytes) -> None:
        self.parameters = parameters = parameters_of(statement.suite)
        self.air, self.field = parameters.air, parameters.field
        self.inputs = self.field.decode_all(statement.mimc_key + statement.output)
        self.proof = decode(parameters, encoded)
        self.steps: dict[str, bytes] = {}
        binding = statement.binding().encode()
        self.drawn = replay(parameters, self.inputs, binding, self.proof, self.steps.__setitem__)
        xs = [parameters.domain.points[u] for u in self.drawn.indices]
        trace, quotients = self.proof.trace_opening.leaves, self.proof.quotient_opening.leaves
        self.R = {x: leaf[1] for x, leaf in zip(xs, trace, strict=True)}
        self.segments = {x: leaf[:-1] for x, leaf in zip(xs, quotients, strict=True)}
        self.segments[self.drawn.z] = self.proof.evaluations.segments
        opened = {x: leaf[0] for x, leaf in zip(xs, trace, strict=True)}
        opened[self.drawn.z] = self.proof.evaluations.row[0]
        omega = self.air.domain.omega
        self.P = opened | {omega * x % self.field.p: self._next(x, value) for x, value in opened.items()}

    @property
    def determines_masks(self) -> bool:
        """No two of the points x, ωx, z and ωz coincide."""
        return len(self.P) == self.parameters.trace_mask_length

    def _next(self, x: int, value: int) -> int:
        """P(ωx), which the quotient gives away because the constraints are linear in the next row."""
        field, p = self.field, self.field.p
        Q = evaluate(field, self.segments[x], pow(x, self.parameters.segment_length, p))
        public = [evaluate(field, f, x) for f in self.air.public_polynomials]
        at_0, at_1 = (
            composition(self.air, self.drawn.alpha, [value], [v], public, self.inputs) for v in (0, 1)
        )
        return (Q * (pow(x, self.air.rows, p) - 1) - at_0) * field.inverse(at_1 - at_0) % p

    def folded(self, f: Polynomial) -> Polynomial:
        """What FRI makes of a polynomial by `FOLDED_LAYER`."""
        for beta in self.drawn.betas[:FOLDED_LAYER]:
            f = combine(self.field, [1, beta], [f[0::2], f[1::2]])
        return f

    def layer(self, i: int) -> dict[int, int]:
        """The opened values of a FRI layer, by point."""
        domain, values = self.parameters.domain, dict[int, int]()
        for _ in range(i):
            domain = domain.squared
        positions = fri.leaf_positions(self.drawn.indices, domain.size // 2)
        for j, (a, b) in zip(positions, self.proof.fri_openings[i].leaves, strict=True):
            values |= {domain.points[j]: a, self.field.p - domain.points[j]: b}
        return values


@dataclass(frozen=True)
class Masks:
    rho: Polynomial
    t: Sequence[Polynomial]
    folded_R: Polynomial
    """Each coefficient is a random combination of eight successive ones of R."""


def recover(view: View, h1: int) -> Masks:
    """Exact if the view determines the masks and they are no longer than specified."""
    parameters, air, field, p = view.parameters, view.air, view.field, view.field.p

    def through(values: Mapping[int, int]) -> Polynomial:
        return interpolate(field, list(values), list(values.values()))

    trace = trace_of(air, view.inputs[0], h1)
    T = air.domain.interpolate(trace)
    rho = through(
        {x: (P - evaluate(field, T, x)) * field.inverse(pow(x, air.rows, p) - 1) for x, P in view.P.items()}
    )
    P = mask_column(air, trace, rho)
    Q, l = quotient(parameters, view.inputs, [P], view.drawn.alpha), parameters.segment_length
    t: list[Polynomial] = []
    for i in range(parameters.segments - 1):
        known = combine(field, [1, -1], [Q[i * l : (i + 1) * l], t[-1] if t else []])
        t.append(
            through(
                {
                    x: (S[i] - evaluate(field, known, x)) * field.inverse(pow(x, l, p))
                    for x, S in view.segments.items()
                }
            )
        )
    unmasked = deep_polynomial(air, [P], [0], mask_segments(parameters, Q, t), view.drawn.z, view.drawn.gamma)
    folded = through(view.layer(FOLDED_LAYER))[: parameters.degree_bound >> FOLDED_LAYER]
    return Masks(rho, t, combine(field, [1, -1], [folded, view.folded(unmasked)]))
