"""Placing a fault: which requirement a failed vector shows to be broken, if it shows that at all.

A rejection case names its own. A valid case exercises many requirements, so its failure is placed by the first
step that differs, or by what the failing cases have and the passing ones lack.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from zkauth import Rejected
from zkauth_conformance.errors import printable
from zkauth_conformance.histories import is_event
from zkauth_conformance.registry import all_operations
from zkauth_conformance.runner.results import Difference, Result, Status
from zkauth_conformance.runner.steps import requirement_of
from zkauth_conformance.vectors.case import Case

_NAMED_STEPS = 4


@dataclass(frozen=True)
class Evidence:
    """The requirements that may be broken, and why. With none, nothing is known."""

    suspects: frozenset[str] = frozenset()
    reason: str = ""


@dataclass(frozen=True)
class Pattern:
    """How the valid cases of one operation did."""

    passed: Sequence[Case]
    failed: Sequence[Case]

    @classmethod
    def of(cls, op: str, cases: Mapping[str, Case], results: Mapping[str, Result]) -> "Pattern":
        valid = [case for case in cases.values() if case.op == op and not case.reject and case.id in results]
        passed = [case for case in valid if results[case.id].status is Status.PASSED]
        failed = [case for case in valid if results[case.id].status is Status.FAILED]
        return cls(passed, failed)

    def evidence(self, case: Case) -> Evidence:
        """Of the marks that this case has and no passing case, those that account for the most failures."""
        if not self.passed:
            return self._when_all_fail()
        innocent = {mark for each in self.passed for mark in _marks(each)}
        failures = Counter(mark for each in self.failed for mark in _marks(each) if mark not in innocent)
        most = max((failures[mark] for mark in _marks(case)), default=0)
        unexplained = [each for each in self.failed if not failures.keys() & _marks(each)]
        # Where other failures follow no pattern, one case alone may have failed by chance of its values.
        if most == 0 or (most == 1 and unexplained):
            return Evidence()
        best = [mark for mark in _marks(case) if failures[mark] == most]
        features = [mark for mark in best if mark in (case.features or {})]
        marks = features or best
        reason = f"every case with {' or '.join(marks)} fails ({most}), and {len(self.passed)} others pass"
        return Evidence(frozenset(_marks(case)[mark] for mark in marks), reason)

    def _when_all_fail(self) -> Evidence:
        cited = {id for case in self.failed for id in case.requirements}
        # A verifier may refuse for any of its checks, whatever its valid cases cite.
        are_computations = all(case.output for case in self.failed)
        if len(cited) == 1 and len(self.failed) > 1 and are_computations:
            return Evidence(frozenset(cited), "every case fails, and they exercise nothing else")
        setups = {case.setup for case in self.failed}
        if len(setups) == 1 and None not in setups:
            return Evidence(reason=f"no valid case passes, so the adapter may lack the {setups.pop()} setup")
        return Evidence()


def _marks(case: Case) -> dict[str, str]:
    """What a case has, each with its requirement: its features, and the requirements that it cites."""
    return {id: id for id in case.requirements} | (case.features or {})


def placed(result: Result, case: Case, pattern: Pattern) -> Result:
    """The failed result of a vector, with what is known of the requirement that is broken."""
    if result.difference and _is_earlier_event(case, result.difference.step):
        return _blaming(result, _by_event(case, result.difference))
    if case.reject:
        return _place_rejection(result, case, pattern)
    by_steps = _by_steps(case, result.difference) if result.difference else Evidence()
    return _blaming(result, _together(by_steps, pattern.evidence(case)))


def _is_earlier_event(case: Case, step: str) -> bool:
    """The last event of a rejection case is the one that the case is about."""
    is_the_verdict = case.reject is not None and step == (case.steps or [])[-1].name
    return is_event(step) and not is_the_verdict


def _place_rejection(result: Result, case: Case, pattern: Pattern) -> Result:
    if case.base in {each.id for each in pattern.failed}:
        # The implementation computes something else than we do, and this case may be made of that mistake.
        reason = f"its base case {case.base} fails too"
        return _blaming(result, Evidence(frozenset(case.requirements[1:]), reason))
    found = printable(case.found or "")
    allowed = printable(case.allowed or "")
    return replace(result, broken=case.reject, clause=case.clause or "", found=found, allowed=allowed)


def _by_steps(case: Case, difference: Difference) -> Evidence:
    """The fault is in the step that differs, or in one before it that the adapter does not report."""
    governing = all_operations()[case.op].steps
    suspects = {requirement_of(step, governing) for step in (*difference.unreported, difference.step)}
    reason = f"step {difference.step} is the first to differ"
    if difference.unreported:
        named = ", ".join(difference.unreported[-_NAMED_STEPS:])
        more = len(difference.unreported) - _NAMED_STEPS
        others = f" and {more} more" if more > 0 else ""
        reason += f", but the fault may be in a step before it that is not reported: {named}{others}"
    if None in suspects:
        return Evidence(reason=reason)
    return Evidence(frozenset(filter(None, suspects)), reason)


def _by_event(case: Case, difference: Difference) -> Evidence:
    """An event that the reference refuses breaks the requirement for which it does so."""
    number = int(difference.step.removeprefix("event[").removesuffix("]"))
    history = case.input | {"events": case.input["events"][: number + 1]}
    try:
        all_operations()[case.op].answer(history, [])
    except Rejected as rejection:
        return Evidence(frozenset([rejection.requirement]), f"event {number} is granted, and must be refused")
    return Evidence(reason=f"event {number} is refused, and must be granted")


def _together(by_steps: Evidence, by_pattern: Evidence) -> Evidence:
    """Steps are the better evidence. The pattern narrows them down, or stands in for them."""
    if len(by_steps.suspects) == 1:
        return by_steps
    reason = "; ".join(filter(None, [by_steps.reason, by_pattern.reason]))
    shared = by_steps.suspects & by_pattern.suspects
    return Evidence(shared or by_steps.suspects or by_pattern.suspects, reason)


def _blaming(result: Result, evidence: Evidence) -> Result:
    suspects = tuple(sorted(evidence.suspects))
    if len(suspects) != 1:
        return replace(result, broken=None, suspects=suspects, evidence=evidence.reason)
    others = tuple(id for id in result.requirements if id not in suspects)
    return replace(result, broken=suspects[0], requirements=suspects + others, evidence=evidence.reason)
