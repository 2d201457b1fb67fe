"""All constraints as one polynomial, divided by the one that vanishes on the trace domain."""

from collections.abc import Sequence

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.polynomial import Polynomial, evaluate
from zkauth.proofs.stark.air import Air, Row
from zkauth.proofs.stark.deep import Evaluations
from zkauth.proofs.stark.parameters import Parameters


@implements("stark.composition")
def composition(air: Air, alpha: int, row: Row, next_row: Row, public_row: Row, inputs: Row) -> int:
    return evaluate(air.field, air.constraints(row, next_row, public_row, inputs), alpha)


@implements("stark.quotient")
def quotient(parameters: Parameters, inputs: Row, columns: Sequence[Polynomial], alpha: int) -> Polynomial:
    air, domain = parameters.air, parameters.quotient_domain
    rows = list(zip(*map(domain.evaluate, columns), strict=True))
    step = domain.size // air.rows  # ω moves a point this far, and Xⁿ − 1 takes this many values.
    divisors = air.field.inverses([pow(x, air.rows, air.field.p) - 1 for x in domain.points[:step]])
    points = zip(rows, rows[step:] + rows[:step], parameters.public_rows, divisors * air.rows, strict=True)
    values = [
        composition(air, alpha, row, next_row, public_row, inputs) * divisor % air.field.p
        for row, next_row, public_row, divisor in points
    ]
    return domain.interpolate(values)[: parameters.quotient_length]


@implements("stark.public-values")
def check_constraints(
    parameters: Parameters,
    inputs: Row,
    alpha: int,
    z: int,
    claimed: Evaluations,
    observe: Observer = unobserved,
) -> None:
    """Check the prover's division at the one point z."""
    air = parameters.air
    field = parameters.field
    p = field.p

    public_row = [evaluate(field, f, z) for f in air.public_polynomials]
    for j, value in enumerate(public_row):
        observe(f"public_at_z[{j}]", field.encode(value))
    for j, value in enumerate(air.constraints(claimed.row, claimed.next_row, public_row, inputs)):
        observe(f"constraint[{j}]", field.encode(value % p))
    C = composition(air, alpha, claimed.row, claimed.next_row, public_row, inputs)
    observe("composition", field.encode(C))

    vanishing = (pow(z, air.rows, p) - 1) % p
    observe("vanishing", field.encode(vanishing))
    Q = evaluate(field, claimed.segments, pow(z, parameters.segment_length, p))
    observe("quotient_at_z", field.encode(Q))
    product = vanishing * Q % p
    require(product == C, "stark.constraints", found=product, allowed=C)
