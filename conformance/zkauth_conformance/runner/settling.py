"""The rules that span several vectors, applied once all have run."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache

from zkauth_conformance.runner.judging import ACCEPTED_INVALID
from zkauth_conformance.runner.placing import Pattern, placed
from zkauth_conformance.runner.results import Result, Status
from zkauth_conformance.vectors.case import Case, SetupName

_SETUPS: dict[SetupName, str] = {"test": "the test setup", "aztec": "Aztec's setup"}


def settled(
    results: Mapping[str, Result], cases: Mapping[str, Case], proved_unseeded: Collection[str]
) -> dict[str, Result]:
    """`results` has the base of each rejection. `proved_unseeded` are bases that were answered without their seed."""
    results = _without_missing_setups(results, cases)
    pattern_of = cache(lambda op: Pattern.of(op, cases, results))
    final = dict(results)
    for id in results.keys() & cases.keys():
        result, case = results[id], cases[id]
        if result.status is Status.FAILED:
            final[id] = placed(result, case, pattern_of(case.op))
        elif result.status is Status.PASSED and case.base:
            base_is_answered = results[case.base].status is Status.PASSED or case.base in proved_unseeded
            if not base_is_answered:
                detail = "rejected, but its valid base case did not pass, so that shows nothing"
                final[id] = replace(result, status=Status.INCONCLUSIVE, detail=detail)
    return final


def _without_missing_setups(results: Mapping[str, Result], cases: Mapping[str, Case]) -> dict[str, Result]:
    changed = dict(results)
    for op, setup in {(case.op, case.setup) for case in cases.values() if case.setup}:
        if setup and _lacks(setup, Pattern.of(op, cases, results)):
            detail = (
                f"the adapter lacks {_SETUPS[setup]}: no valid case on it passes, and others like them do"
            )
            for case in cases.values():
                on_setup = (case.op, case.setup) == (op, setup) and case.id in results
                # Accepting a false proof is a fault under any setup.
                if on_setup and results[case.id].detail != ACCEPTED_INVALID:
                    changed[case.id] = replace(
                        results[case.id], status=Status.UNSUPPORTED, detail=detail, difference=None
                    )
    return changed


def _lacks(setup: SetupName, pattern: Pattern) -> bool:
    """Whether no valid case on the setup passes, and nothing but the setup accounts for one that fails."""
    if not pattern.passed or any(case.setup == setup for case in pattern.passed):
        return False
    handled = {feature for case in pattern.passed for feature in case.features or {}}
    return any(handled.issuperset(case.features or {}) for case in pattern.failed if case.setup == setup)
