"""Which weakenings of the reference's checks there are, and which vector notices each."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from zkauth_conformance.audit.code import Check, checks
from zkauth_conformance.audit.conditions import Survey
from zkauth_conformance.audit.isolation import in_child
from zkauth_conformance.audit.reduction import reduce_before, reduction_of
from zkauth_conformance.audit.tracing import (
    Findings,
    counts_everywhere,
    is_accepted,
    prepare,
    removal_of,
    trace,
)
from zkauth_conformance.audit.weakenings import CALL, REDUCED, Weakening
from zkauth_conformance.progress import track
from zkauth_conformance.registry import all_operations
from zkauth_conformance.vectors.case import Case


def killers(cases: Sequence[Case]) -> dict[Weakening, Case | None]:
    """Every weakening, with a rejection case that the weakened reference accepts, if there is one.

    A crash or a later rejection does not count. A case that is not slow is preferred.
    """
    prepare()
    tally = _Tally()
    for case in track(_worth_tracing(cases), "Weakening checks"):
        # A valid case runs in this process, and so fills the caches for the others.
        findings = in_child(partial(trace, case)) if case.reject else trace(case)
        tally.add(case, findings or Findings())
    found = {weakening: tally.killers.get(weakening) for weakening in tally.weakenings()}
    for check in checks():
        if reduction := reduction_of(check):
            found[replace(removal_of(check), how=REDUCED)] = _killer_of_reduction(check, *reduction, cases)
    return dict(sorted(found.items()))


def _worth_tracing(cases: Sequence[Case]) -> list[Case]:
    """The valid cases of the guards show where checks are used, and the rejection cases kill."""
    operations = all_operations()
    valid = [case for case in cases if not case.reject and operations[case.op].guard]
    invalid = [case for case in cases if case.reject]
    return valid + sorted(invalid, key=lambda case: case.slow)


class _Tally:
    """The findings of all the cases."""

    def __init__(self) -> None:
        self.killers: dict[Weakening, Case] = {}
        self._at_places: set[Weakening] = set()
        self._in_loops: set[tuple[Weakening, Weakening]] = set()
        self._surveys: dict[Weakening, Survey] = defaultdict(Survey)
        self._used_by_others: set[str] = set()
        """The checks that provers and clients use, by their source."""

    def add(self, case: Case, findings: Findings) -> None:
        self._at_places |= findings.at_places
        self._in_loops |= findings.in_loops
        for removal, survey in findings.surveys.items():
            self._surveys[removal].include(survey)
        if not all_operations()[case.op].guard:
            self._used_by_others.update(removal.source for removal in findings.surveys)
        for weakening in findings.killed:
            self.killers.setdefault(weakening, case)

    def weakenings(self) -> Iterator[Weakening]:
        """Where a removal is not killed, nothing milder can be, and the removal stands for all of them."""
        variants: dict[str, list[str]] = {}
        for check in checks():
            removal = removal_of(check)
            yield removal
            if removal in self.killers:
                variants[removal.source] = [str(variant) for variant in self._surveys[removal].variants]
                yield from (replace(removal, how=how) for how in variants[removal.source])
        for removal in self._shared():
            if removal.source in variants or removal.requirement == CALL:
                yield removal
            if removal in self.killers and counts_everywhere(removal):
                yield from (replace(removal, how=how) for how in variants[removal.source])
        yield from (weakening for weakening, removal in self._in_loops if removal in self.killers)

    def _shared(self) -> Iterator[Weakening]:
        """The removals at one place, but not of a check that has no other: those are counted already."""
        places = Counter(removal.source for removal in self._at_places)
        for removal in self._at_places:
            is_primitive = removal.source.startswith("zkauth/primitives/")
            has_other_users = places[removal.source] > 1 or removal.source in self._used_by_others
            if is_primitive or has_other_users or removal.requirement == CALL:
                yield removal


def _killer_of_reduction(check: Check, variable: str, modulus: str, cases: Sequence[Case]) -> Case | None:
    def accepted_once_reduced(case: Case) -> bool:
        reduce_before(check, variable, modulus)
        return is_accepted(case)

    candidates = [case for case in cases if case.reject == check.citation.requirement]
    candidates.sort(key=lambda case: (case.slow, len(str(case.input))))
    return next((case for case in candidates if in_child(partial(accepted_once_reduced, case))), None)
