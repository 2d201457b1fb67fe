"""Values at a point outside the domains, and the polynomial that vouches for them."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth.conventions import implements
from zkauth.primitives.merkle import Leaf
from zkauth.primitives.polynomial import Polynomial, combine, divide_at, evaluate
from zkauth.proofs.stark.air import Air, Row
from zkauth.proofs.stark.parameters import Parameters
from zkauth.proofs.stark.transcript import Transcript


@implements("stark.out-of-domain")
def out_of_domain_point(transcript: Transcript, parameters: Parameters) -> int:
    """The point z, at which the constraints are checked. Each draw is a step of its own."""
    z = transcript.challenge("z", step="z[0]")
    draws = 1
    while z == 0 or z in parameters.air.domain or z in parameters.domain:
        z = transcript.challenge("z", step=f"z[{draws}]")
        draws += 1
    return z


@dataclass(frozen=True)
class Evaluations:
    row: Row
    next_row: Row
    segments: Row

    @property
    def values(self) -> Row:
        return [*self.row, *self.next_row, *self.segments]


@implements("stark.evaluations")
def evaluations_at(
    air: Air, columns: Sequence[Polynomial], segments: Sequence[Polynomial], z: int
) -> Evaluations:
    return Evaluations(
        row=[evaluate(air.field, P, z) for P in columns],
        next_row=[evaluate(air.field, P, air.domain.omega * z) for P in columns],
        segments=[evaluate(air.field, S, z) for S in segments],
    )


@implements("stark.deep", "stark.fri-mask")
def deep_polynomial(
    air: Air, columns: Sequence[Polynomial], R: Polynomial, segments: Sequence[Polynomial], z: int, gamma: int
) -> Polynomial:
    claims = zip([*columns, *columns, *segments], _points(air, z, len(segments)), strict=True)
    terms = [R, *(divide_at(air.field, f, point) for f, point in claims)]
    return combine(air.field, air.field.powers(gamma, len(terms)), terms)


def deep_value(
    air: Air, x: int, trace_leaf: Leaf, quotient_leaf: Leaf, claimed: Evaluations, z: int, gamma: int
) -> int:
    *row, R, _ = trace_leaf
    *segments, _ = quotient_leaf
    points = _points(air, z, len(segments))
    inverse = {point: air.field.inverse(x - point) for point in set(points)}
    claims = zip([*row, *row, *segments], claimed.values, points, strict=True)
    return evaluate(air.field, [R, *((f - v) * inverse[point] for f, v, point in claims)], gamma)


def _points(air: Air, z: int, segments: int) -> list[int]:
    return [z] * air.columns + [air.domain.omega * z % air.field.p] * air.columns + [z] * segments
