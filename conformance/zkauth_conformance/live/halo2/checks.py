"""What is asked of the random rows of a Halo2 proof, whatever its circuit."""

from collections.abc import Sequence

from zkauth_conformance.live.blinding import equations
from zkauth_conformance.live.halo2.recovery import View
from zkauth_conformance.runner.probes import Violation


def check_present(view: View) -> None:
    """Each column has more random rows than it has openings, with the one at x₃ that it may share."""
    for sight in view.sights.values():
        equations.check_present(sight)
    for members, whole in view.groups:
        for at_end in (False, True):
            patterns, start = [], 0
            for sight in members:
                count = len(sight.equations)
                patterns += equations.run_of(start + sight.size - count if at_end else start, count)
                start += sight.size
            if whole.fits(patterns):
                names = ", ".join(sight.name for sight in members)
                raise Violation(f"{names} each have only {count} random rows, too few for the opening at x3")


def check_wide(view: View) -> None:
    """No column's random rows are small, or close together."""
    for sight in view.sights.values():
        equations.check_wide(sight)


def check_separate(view: View) -> None:
    """No column's random rows follow from another's."""
    equations.check_separate(list(view.sights.values()))


def check_unguessable(view: View) -> None:
    """No column's random rows come from a challenge or from the proof so far."""
    equations.check_unguessable(list(view.sights.values()), view.public)


def check_fresh(run: Sequence[View]) -> None:
    """`run` is successive proofs of one process, under one key."""
    for name in run[0].sights:
        equations.check_fresh([view.sights[name] for view in run])
