"""What is asked of the blinding of an UltraHonk proof, whatever its circuit."""

from collections.abc import Sequence
from functools import cache

from zkauth.primitives.bn254 import G1
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.multiplication import multi_scalar
from zkauth_conformance.live.blinding import equations, logarithms, values
from zkauth_conformance.live.blinding.algebra import dependencies
from zkauth_conformance.live.blinding.equations import Sight
from zkauth_conformance.live.blinding.groups import Points
from zkauth_conformance.live.blinding.logarithms import Hidden
from zkauth_conformance.live.blinding.values import Draw
from zkauth_conformance.live.ultrahonk.recovery import Recovery
from zkauth_conformance.runner.probes import Violation

RATIOS = 2**8


@cache
def multiples_of_generator() -> Points:
    return Points(G1, G1.generator)


def check_present(proof: Recovery) -> None:
    """Each column, Gemini's mask and each of Libra's polynomials have as much randomness as they need."""
    for sight in (*proof.rows.values(), proof.mask):
        equations.check_present(sight)
    for draw in proof.libra_draws:
        if missing := [position for position, value in draw.values.items() if value == 0]:
            raise Violation(f"{draw} is not random: {len(missing)} of {len(draw.values)} coefficients are 0")
    constants = proof.libra_constants
    if constants.fits(equations.run_of(0, constants.size)):
        raise Violation("Libra's G and A have no masking coefficients")


def check_wide(proof: Recovery) -> None:
    """No random row and none of Libra's coefficients is a small number."""
    for sight in proof.rows.values():
        equations.check_wide(sight)
    for scalar in _scalars(proof):
        logarithms.check_large(multiples_of_generator(), scalar, bits=24)
    for draw in proof.libra_draws:
        values.check_full_size(F, draw)
    coefficients = [value for draw in proof.libra_draws[1:] for value in draw.values.values()]
    values.check_bits(F, Draw.of("Libra's list", coefficients, proof.view.number))


def check_separate(proof: Recovery) -> None:
    """Within the proof, nothing random follows from anything else."""
    equations.check_separate(list(proof.rows.values()))
    values.check_unrelated(F, proof.libra_draws)
    first = [proof.libra_constant, *proof.libra_polynomials[0][1:4]]
    libra = [
        Hidden("a coefficient of Libra's", G1.multiply(value, G1.generator), proof.view.number)
        for value in first
    ]
    logarithms.check_independent(multiples_of_generator(), [*_scalars(proof), *libra], RATIOS)


def check_unguessable(proof: Recovery) -> None:
    """Nothing random comes from a challenge or from the proof so far."""
    equations.check_unguessable([*proof.rows.values(), proof.mask], proof.view.public)
    values.check_secret(F, proof.libra_draws, proof.view.public)


def check_fresh(run: Sequence[Recovery]) -> None:
    """`run` is successive proofs of one process, for one circuit."""
    for name in run[0].rows:
        equations.check_fresh([proof.rows[name] for proof in run])
    values.check_unrelated(F, [draw for proof in run for draw in proof.libra_draws])
    scalars = [scalar for proof in run[:3] for scalar in _scalars(proof)]
    logarithms.check_independent(multiples_of_generator(), scalars, RATIOS)


def _scalars(proof: Recovery) -> list[Hidden[Point]]:
    return [scalar for sight in (*proof.rows.values(), proof.mask) for scalar in _hidden_in(sight)]


def _hidden_in(sight: Sight) -> list[Hidden[Point]]:
    """Each element as a multiple of the generator, if the equations determine it; or else a weighted mean."""
    (sealed,) = sight.sealed
    if len(sight.rows) < sight.size:
        mean = G1.multiply(F.inverse(sum(sealed.weights)), sealed.point)
        return [Hidden(f"the mean of the {sight.noun} of {sight.name}", mean, sight.proof)]
    scalars = []
    for row in range(sight.size):
        minus_row = [-int(i == row) for i in range(sight.size)]
        [(*factors, sealed_factor, _)] = dependencies(F, [*sight.rows, minus_row])
        opened = F.dot(factors, [equation.value for equation in sight.equations])
        element = multi_scalar(G1, [opened, sealed_factor], [G1.generator, sealed.point])
        scalars.append(Hidden(f"row {row + 1} of {sight.name}", element, sight.proof))
    return scalars
