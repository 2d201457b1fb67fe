"""Which of a verifier's requirements a run on one honest proof does not reach.

A verifier's requirements are those that the shipped cases of its operation cite, and those that govern its steps.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from zkauth_conformance import spec
from zkauth_conformance.own_circuit.changes import Shows
from zkauth_conformance.registry import Operation
from zkauth_conformance.runner.results import Obstacle, Status, Unreached
from zkauth_conformance.vectors import files
from zkauth_conformance.vectors.case import Case

Check = tuple[str, str]
"""A requirement and its clause, which may be empty."""


@dataclass(frozen=True)
class Trial:
    """A rejection case of this run."""

    case: Case
    shows: Shows
    status: Status


def unreached(operation: Operation[Any, Any], trials: Sequence[Trial], is_partial: bool) -> list[Unreached]:
    """`is_partial` says that cases were left out by choice or by Ctrl-C, and might have reached more."""
    shipped = _shipped(operation.name)
    needs_key = _checks_of(shipped)
    by_check: dict[Check, list[Trial]] = defaultdict(list)
    for trial in trials:
        by_check[_check_of(trial.case)].append(trial)

    found = []
    for check in sorted(needs_key.keys() | by_check.keys()):
        if by_check[check]:
            obstacle = _obstacle_despite(by_check[check])
        elif needs_key[check]:
            obstacle = Obstacle.NEEDS_KEY
        else:
            obstacle = Obstacle.NOT_RUN if is_partial else Obstacle.NEEDS_PROOF
        if obstacle:
            found.append(Unreached(*check, obstacle))

    cited = {id for case in shipped.values() for id in case.requirements} | set(operation.steps.values())
    checked = {requirement for requirement, _ in by_check}
    computed = [id for id in spec.requirements() if id in cited - checked]
    return found + [Unreached(id, "", Obstacle.NEEDS_CIRCUITS) for id in sorted(computed)]


@cache
def _shipped(op: str) -> dict[str, Case]:
    return {case.id: case for case in files.load(op=op)}


def _check_of(case: Case) -> Check:
    return case.reject or "", case.clause or ""


def _checks_of(shipped: Mapping[str, Case]) -> dict[Check, bool]:
    """Each check that the suite breaks, and whether it changes the key every time."""
    needs_key: dict[Check, bool] = {}
    for case in shipped.values():
        if case.base:
            has_other_key = case.input["key"] != shipped[case.base].input["key"]
            check = _check_of(case)
            needs_key[check] = needs_key.get(check, True) and has_other_key
    return needs_key


def _obstacle_despite(trials: Sequence[Trial]) -> Obstacle | None:
    """For a check that some cases break. A failure tells of the check, whatever else its case breaks."""
    if any(trial.status in (Status.FAILED, Status.EXPECTED_FAILURE) for trial in trials):
        return None
    shown = {trial.shows for trial in trials if trial.status is Status.PASSED}
    if Shows.CHECK_OR_HASH in shown:
        return Obstacle.HASHED
    if Shows.CHECK in shown:
        return None
    if not shown or any(trial.shows is not Shows.SOME_CHECK for trial in trials):
        return Obstacle.NOT_RUN
    return Obstacle.MASKED
