"""What is asked of the masks and salts of a STARK proof."""

from collections.abc import Callable, Iterable, Sequence

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.stark.transcript import Transcript
from zkauth_conformance.live.blinding import equations, values
from zkauth_conformance.live.blinding.equations import Equation, Sight
from zkauth_conformance.live.blinding.values import Draw
from zkauth_conformance.live.sampling import check_no_repeats
from zkauth_conformance.live.stark.recovery import FOLDED_LAYER
from zkauth_conformance.live.stark.samples import Sample

GROUP = 2**FOLDED_LAYER
"""So many successive coefficients of R fold into one."""
GUESSED_DRAWS = 2000
"""Enough to pass the masks, and nearly always to reach an opened salt."""


def check_trace_mask(sample: Sample) -> None:
    """Its coefficients are full-size and unrelated."""
    mask = _trace_mask(sample)
    values.check_full_size(F, mask)
    values.check_unrelated(F, [mask])


def check_segment_masks(sample: Sample) -> None:
    """Their coefficients are full-size, and unrelated to each other and to the trace mask's."""
    masks = _segment_masks(sample)
    for mask in masks:
        values.check_full_size(F, mask)
    _check_with(masks, [_trace_mask(sample)])


def check_fri_mask(sample: Sample) -> None:
    """R is seen at the queries and after three folds, so the other masks are folded to be compared with it."""
    view = sample.view
    opened = _fri_mask_values(sample)
    folded = _folded_fri_mask(sample)
    values.check_full_size(F, opened, "opened values")
    values.check_full_size(F, folded, "groups of eight coefficients")
    weights = [view.folded([int(i == j) for j in range(GROUP)])[0] for i in range(GROUP)]
    first_group = Equation(weights, folded.values[0])
    equations.check_wide(Sight("the FRI mask", sample.number, F, [first_group], noun="coefficients"))
    others = [
        Draw.of(f"the fold of {mask.name}", view.folded(list(mask.values.values())), sample.number)
        for mask in (_trace_mask(sample), *_segment_masks(sample))
    ]
    _check_with([opened, folded], others)


def check_salts(sample: Sample) -> None:
    """The opened salts are full-size, and unrelated to each other and to all else in the proof."""
    salts = _salts(sample)
    for of_tree in salts:
        values.check_full_size(F, of_tree, "opened salts")
    columns = Draw("the trace's opened values", _by_index(sample, 0), sample.number)
    _check_with(salts, [columns, _fri_mask_values(sample), _trace_mask(sample), *_segment_masks(sample)])


def check_unguessable(sample: Sample) -> None:
    """No mask or salt comes from the statement, the transcript or the leaf that it hides."""
    view, statement = sample.view, sample.statement
    names = "binding", "inputs", "binding.state", "inputs.state", "trace_root", "trace_root.state", "alpha"
    public = {f"`{name}`": view.steps[name] for name in names}
    transcript = Transcript(F, view.parameters.hash)
    transcript.state = view.steps["trace_root.state"]
    transcript.challenge("alpha")
    public["the transcript's state after `alpha`"] = transcript.state
    public["the nonce"] = statement.nonce
    public["the output"] = statement.output
    public["the MiMC key"] = statement.mimc_key
    values.check_secret(F, _all_draws(sample), public, GUESSED_DRAWS)
    leaves = {
        "its own leaf": F.encode(*view.proof.trace_opening.leaves[0][:-1]),
        "its own leaf's segments": F.encode(*view.proof.quotient_opening.leaves[0][:-1]),
    }
    values.check_secret(F, _salts(sample), leaves)


OF_ONE_PROOF: dict[str, Callable[[Sample], None]] = {
    "stark.trace-mask": check_trace_mask,
    "stark.segment-mask": check_segment_masks,
    "stark.fri-mask": check_fri_mask,
    "stark.salts": check_salts,
    "stark.randomness-fresh": check_unguessable,
}
"""The checks on a proof that determines its masks, by their requirements."""


def check_fresh(samples: Iterable[Sample]) -> None:
    """A draw that is faulty within its own proof is left to the checks above."""
    roots, draws = [], []
    for sample in samples:
        roots.append({"the trace tree": sample.view.proof.trace_root})
        check_no_repeats(roots)
        draws += values.sound(F, _all_draws(sample))
    values.check_unrelated(F, draws)


def _check_with(own: Sequence[Draw], others: Sequence[Draw]) -> None:
    """The draws are unrelated among themselves and to the others, whose own faults do not count here."""
    values.check_unrelated(F, [*values.sound(F, others), *own])


def _all_draws(sample: Sample) -> list[Draw]:
    draws = [_fri_mask_values(sample), *_salts(sample)]
    if sample.view.determines_masks:
        draws = [_trace_mask(sample), *_segment_masks(sample), _folded_fri_mask(sample), *draws]
    return draws


def _trace_mask(sample: Sample) -> Draw:
    return Draw.of("the trace mask", sample.masks.rho, sample.number)


def _segment_masks(sample: Sample) -> list[Draw]:
    return [Draw.of(f"segment mask {i}", mask, sample.number) for i, mask in enumerate(sample.masks.t)]


def _fri_mask_values(sample: Sample) -> Draw:
    return Draw("the FRI mask", _by_index(sample, 1), sample.number)


def _folded_fri_mask(sample: Sample) -> Draw:
    return Draw.of("the folded FRI mask", sample.masks.folded_R, sample.number)


def _salts(sample: Sample) -> list[Draw]:
    view = sample.view
    in_quotient = [leaf[-1] for leaf in view.proof.quotient_opening.leaves]
    return [
        Draw("the trace tree's salting", _by_index(sample, -1), sample.number),
        Draw(
            "the quotient tree's salting",
            dict(zip(view.drawn.indices, in_quotient, strict=True)),
            sample.number,
        ),
    ]


def _by_index(sample: Sample, place: int) -> dict[int, int]:
    """One place in each opened leaf of the trace tree."""
    leaves = zip(sample.view.drawn.indices, sample.view.proof.trace_opening.leaves, strict=True)
    return {index: leaf[place] for index, leaf in leaves}
