"""What every report says in the same words."""

from collections import Counter
from collections.abc import Iterator

from zkauth_conformance import spec
from zkauth_conformance.errors import printable
from zkauth_conformance.runner.results import Kind, Obstacle, Omission, Result, Run, Status, Unreached

LEAK_CAVEAT = "A leak test that passes means that no known leak was found, not that there is none."
BROKEN = (Status.FAILED, Status.EXPECTED_FAILURE)
NOT_PLACED = "not placed"
_NOT_PLACED_SENTENCE = "Neither the steps nor the pattern of passes shows which requirement is broken."
_WHY_LEFT_OUT: dict[str, str] = {
    Status.UNSUPPORTED: "unsupported",
    Status.INCONCLUSIVE: "inconclusive",
    Omission.SLOW: "need --slow",
    Omission.NOT_SELECTED: "outside --only",
    Omission.NEEDS_SERVER: "need --url",
    Omission.NEEDS_ADAPTER: "need an adapter",
    Omission.STILL_VALID: "still valid",
    Omission.INTERRUPTED: "not run before the interrupt",
}
UNREACHED_HEADING = "Requirements that this run cannot reach"
WHY_UNREACHED = {
    Obstacle.MASKED: (
        "Their cases break a later check too, so a verifier without this check rejects them as well. "
        "In a Fiat-Shamir proof, a changed part changes every challenge after it."
    ),
    Obstacle.HASHED: (
        "A verifier that reduces a number before it hashes it is caught. One that hashes the bytes as they "
        "are draws other challenges, and rejects the case with or without this check."
    ),
    Obstacle.NEEDS_PROOF: (
        "No case made from this proof gets as far as this check and breaks it. "
        "That takes a dishonest prover, or another statement."
    ),
    Obstacle.NEEDS_KEY: "The suite breaks them only with another key, and every case here has yours.",
    Obstacle.NEEDS_CIRCUITS: (
        "They say what a verifier computes. An honest proof exercises them only as far as its circuit does."
    ),
    Obstacle.NOT_RUN: "No case that would show them was answered in this run.",
}


def verdict(run: Run) -> str:
    if run.interrupted:
        return "Interrupted"
    if not run.conforms:
        return "Does not conform"
    return "Fails only as expected" if run.counts[Status.EXPECTED_FAILURE] else "Conforms"


def tally(counts: Counter[Status]) -> str:
    shown = [status for status in Status if counts[status] or status in (Status.PASSED, Status.FAILED)]
    return ", ".join(f"{counts[status]} {label(status)}" for status in shown)


def left_out(run: Run) -> str:
    """What the verdict says nothing about, and why."""
    reasons = ", ".join(f"{count} {_WHY_LEFT_OUT[reason]}" for reason, count in run.left_out.items())
    cases = f"{sum(run.left_out.values())} left out: {reasons}" if reasons else "0 left out"
    unreached = {each.requirement for each in run.unreached}
    return f"{cases}; {len(unreached)} requirements not reached" if unreached else cases


def by_obstacle(run: Run) -> dict[str, list[Unreached]]:
    """The requirements that the run cannot reach, under the sentence that says why."""
    groups = {
        why: [each for each in run.unreached if each.reason is obstacle]
        for obstacle, why in WHY_UNREACHED.items()
    }
    return {why: group for why, group in groups.items() if group}


def name_of(unreached: Unreached) -> str:
    return f"{unreached.requirement} ({unreached.clause})" if unreached.clause else unreached.requirement


def notes(run: Run) -> list[str]:
    passed_a_leak_test = any(r.kind is Kind.LEAK and r.status is Status.PASSED for r in run.results)
    return [*run.notes, LEAK_CAVEAT] if passed_a_leak_test else run.notes


def label(status: Status) -> str:
    return "failed as expected" if status is Status.EXPECTED_FAILURE else status.value


def by_operation(run: Run) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in run.results:
        groups.setdefault(result.op, []).append(result)
    return groups


def by_requirement(run: Run) -> dict[str, list[Result]]:
    """The failures, expected or not, under the requirement that each breaks."""
    groups: dict[str, list[Result]] = {}
    for result in run.results:
        if result.status in BROKEN:
            groups.setdefault(result.broken or NOT_PLACED, []).append(result)
    return dict(sorted(groups.items(), key=lambda group: (group[0] == NOT_PLACED, group[0])))


def sentence(heading: str) -> str:
    """For a key of `by_requirement`."""
    return _NOT_PLACED_SENTENCE if heading == NOT_PLACED else spec.requirements()[heading].sentence


def explanation(result: Result) -> Iterator[tuple[str, str]]:
    """The labelled lines that explain a failure."""
    yield "problem", result.detail
    yield "case", result.description
    yield from _placement(result)
    if difference := result.difference:
        agreed = f" (the last to agree is {difference.last_agreed})" if difference.last_agreed else ""
        yield "first differs", f"step {difference.step}{agreed}"
        yield "expected", difference.expected
        yield "actual", difference.actual
    yield from (("stderr", line) for line in last_lines(result.stderr))
    yield "rerun", result.rerun


def _placement(result: Result) -> Iterator[tuple[str, str]]:
    if result.broken is None:
        yield NOT_PLACED, result.evidence or "no step that the adapter reports differs, and no pattern shows"
        if result.suspects:
            yield "one of", ", ".join(result.suspects)
        return
    requirement = spec.requirements()[result.broken]
    yield "requirement", f"{requirement.id}: {requirement.sentence} ({requirement.source})"
    if result.clause:
        yield "clause", f"{result.clause}: {requirement.clauses[result.clause]}"
    if result.found:
        yield "found", result.found
        yield "allowed", result.allowed
    if result.evidence:
        yield "placed by", result.evidence


def last_lines(stderr: str, count: int = 8) -> list[str]:
    return [printable(line, 200) for line in stderr.splitlines() if line.strip()][-count:]
