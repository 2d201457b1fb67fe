"""Comparing the steps that an adapter reports with those of a vector."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from zkauth_conformance.errors import printable
from zkauth_conformance.runner.results import Difference
from zkauth_conformance.wire import Step


def names_for(step: str) -> list[str]:
    """The step's own name, then that name without each of its last brackets: `a[1][2]`, `a[1]`, `a`."""
    names = [step]
    while names[-1].endswith("]") and "[" in names[-1]:
        names.append(names[-1].rpartition("[")[0])
    return names


def requirement_of(step: str, governing: Mapping[str, str]) -> str | None:
    """`governing` is an operation's table of steps. Its entry `@` is for all values at a point, such as `A[0]@1`."""
    if "@" in step:
        return governing.get("@")
    stem = step.partition("[")[0]
    return next((governing[name] for name in [*names_for(step), stem] if name in governing), None)


def first_difference(ours: Sequence[Step], theirs: Sequence[Step]) -> Difference | None:
    """The first of our steps for which the adapter has another value. It may report as few as it likes."""
    reported = _matched(ours, theirs)
    last_agreed = None
    unreported: list[str] = []
    for position, step in enumerate(ours):
        if position not in reported:
            unreported.append(step.name)
        elif reported[position] == step.value:
            last_agreed = step.name
            unreported = []
        else:
            expected = printable(step.value.hex())
            actual = printable(reported[position].hex())
            return Difference(step.name, expected, actual, last_agreed, tuple(unreported))
    return None


def _matched(ours: Sequence[Step], theirs: Sequence[Step]) -> dict[int, bytes]:
    """The adapter's values, by the position of the step of ours that each stands for."""
    positions: dict[str, list[int]] = defaultdict(list)
    for position, step in enumerate(ours):
        for name in names_for(step.name):
            positions[name].append(position)
    values: dict[str, list[bytes]] = defaultdict(list)
    for step in theirs:
        values[step.name].append(step.value)
    matched: dict[int, bytes] = {}
    for name, reported in values.items():
        matched |= _aligned(reported, {position: ours[position].value for position in positions[name]})
    return matched


def _aligned(reported: Sequence[bytes], candidates: Mapping[int, bytes]) -> dict[int, bytes]:
    """Values under one name stand for the steps of that name, in order."""
    if len(reported) == len(candidates):
        return dict(zip(candidates, reported, strict=True))
    # Some are missing. A value stands for the next step that has it, or else for the last that is left: the
    # fault is no later than that, and the steps before it count as unreported.
    aligned = {}
    remaining = list(candidates)
    for i, value in enumerate(reported):
        if not remaining:
            break
        latest = remaining[max(0, len(remaining) - (len(reported) - i))]
        position = next((each for each in remaining if candidates[each] == value), latest)
        aligned[position] = value
        remaining = remaining[remaining.index(position) + 1 :]
    return aligned
