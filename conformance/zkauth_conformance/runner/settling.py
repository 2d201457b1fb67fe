"""The rules that span several vectors, applied once all have run."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache

from zkauth_conformance.runner.placing import Pattern, placed
from zkauth_conformance.runner.results import Result, Status
from zkauth_conformance.vectors.case import Case, SetupName

_SETUPS: dict[SetupName, str] = {"test": "the test setup", "aztec": "Aztec's setup"}
_OPTIONAL = {"ultrahonk.version-3"}
"""An adapter may lack the features that these requirements govern, without saying so."""


def settled(
    results: Mapping[str, Result], cases: Mapping[str, Case], proved_unseeded: Collection[str]
) -> dict[str, Result]:
    """`results` has the base of each rejection. `proved_unseeded` are bases that were answered without their seed."""
    results = _without_missing_setups(results, cases)
    results = _without_missing_features(results, cases)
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
    run = [case for case in cases.values() if case.id in results]
    for op, setup in {(case.op, case.setup) for case in run if case.setup is not None}:
        on_setup = [case for case in run if (case.op, case.setup) == (op, setup)]
        if _lacks_setup(on_setup, Pattern.of(op, cases, results).passed):
            detail = (
                f"the adapter lacks {_SETUPS[setup]}: no valid case on it passes, and others like them do"
            )
            for case in on_setup:
                changed[case.id] = replace(
                    results[case.id], status=Status.UNSUPPORTED, detail=detail, difference=None
                )
    return changed


def _without_missing_features(results: Mapping[str, Result], cases: Mapping[str, Case]) -> dict[str, Result]:
    changed = dict(results)
    run = [case for case in cases.values() if case.id in results]
    optional = {name for case in run for name, id in (case.features or {}).items() if id in _OPTIONAL}
    for feature in optional:
        having = {case.id for case in run if feature in (case.features or {})}
        statuses = {results[id].status for id in having}
        if Status.PASSED in statuses or Status.FAILED not in statuses:
            continue
        detail = f"the adapter lacks {feature}: no valid case with it passes"
        for case in run:
            if case.id in having or case.base in having:
                changed[case.id] = replace(
                    results[case.id], status=Status.UNSUPPORTED, detail=detail, difference=None
                )
    return changed


def _lacks_setup(on_setup: Sequence[Case], passed: Sequence[Case]) -> bool:
    """Whether no valid case on one setup passes, and for some of them nothing but the setup accounts for that."""
    if not passed or any(case.setup == on_setup[0].setup for case in passed):
        return False
    handled = {feature for case in passed for feature in case.features or {}}
    return any(handled.issuperset(case.features or {}) for case in on_setup if not case.reject)
