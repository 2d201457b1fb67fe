"""Running one case with the reference's checks watched, to learn which weakenings exist and which it kills.

The checks of the requirement that a case breaks are lifted, and each use of a check is recorded. If the case is
then accepted, it is also accepted under every weakening that lets all its failed uses through. So one run
judges them all.
"""

import sys
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from types import FrameType
from unittest.mock import patch

from zkauth import Rejected
from zkauth_conformance.audit.code import Check, checks, family_of
from zkauth_conformance.audit.conditions import Slip, Survey, Variant, condition_of
from zkauth_conformance.audit.places import Loop, Place, iterations, reference_frames, site_at
from zkauth_conformance.audit.weakenings import CALL, REMOVED, Weakening
from zkauth_conformance.registry import all_operations
from zkauth_conformance.vectors.case import Case

_STORAGE = "zkauth.primitives.storage"
"""Servers write these rules out in each route, so each place can have each of their weakenings."""

Marks = tuple[Hashable, ...]
"""The iteration of each loop in which a check is used."""


@dataclass
class Findings:
    """What one case shows. A check is named by the weakening that removes it."""

    at_places: set[Weakening] = field(default_factory=set)
    """The removal of each check that was used, at each place that used it."""
    in_loops: set[tuple[Weakening, Weakening]] = field(default_factory=set)
    """Each weakening of a loop, with the removal at a place that leads through that loop."""
    surveys: dict[Weakening, Survey] = field(default_factory=dict)
    killed: set[Weakening] = field(default_factory=set)


@dataclass
class _Uses:
    """The uses of one check at one place."""

    all: list[Marks] = field(default_factory=list)
    failed: dict[Marks, set[Variant]] = field(default_factory=dict)
    """For each use that failed, the variants of the condition that would have let it through."""


def removal_of(check: Check) -> Weakening:
    citation = check.citation
    return Weakening(family_of(citation.module), citation.requirement, check.clause, citation.source, REMOVED)


def counts_everywhere(removal: Weakening) -> bool:
    """Whether the variants of a check's condition count once for each place, as its removal does."""
    return removal.source.startswith(_STORAGE.replace(".", "/"))


def is_accepted(case: Case) -> bool:
    """By the reference as it now is. A crash is no acceptance."""
    operation = all_operations()[case.op]
    try:
        operation(operation.input.parse(case.input))
    except Exception:
        return False
    return True


def prepare() -> None:
    """Read the reference's source, so that the processes which copy this one need not."""
    for check, _ in _checks_by_line().values():
        import_module(check.citation.module)
        condition_of(check)


def trace(case: Case) -> Findings:
    recorder = _Recorder(case.reject, is_guard=all_operations()[case.op].guard)
    with _replacing_require(recorder):
        accepted = is_accepted(case)
    return recorder.findings(accepted)


class _Recorder:
    """Stands in for `require`."""

    def __init__(self, lifted: str | None, is_guard: bool) -> None:
        self._lifted = lifted
        self._is_guard = is_guard
        self._surveys: dict[Weakening, Survey] = {}
        self._checks: dict[tuple[Weakening, Place], _Uses] = defaultdict(_Uses)
        self._calls: dict[tuple[Weakening, Place], _Uses] = defaultdict(_Uses)
        self._failed_calls: set[FrameType] = set()

    def __call__(self, condition: bool, requirement: str, clause: str = "", **facts: object) -> None:
        frame = sys._getframe(1)
        check, removal = _checks_by_line()[frame.f_code.co_filename, frame.f_lineno]
        frames = reference_frames(frame) if self._is_guard else [frame]
        outer, frames = _split_at_proof_system(frames)
        # Once a proof has failed a lifted check, the rest of its verification is lifted too.
        is_lifted = requirement == self._lifted or frames[0] in self._failed_calls
        fails = not condition and is_lifted

        if fails or removal not in self._surveys:
            survey = condition_of(check).survey(frame)
            self._surveys.setdefault(removal, Survey()).include(survey)
        place, marks = _locate(frames, last=object())
        uses = self._checks[removal, place]
        uses.all.append(marks)
        if fails:
            uses.failed[marks] = {each for each in survey.possible if condition_of(check).holds(frame, each)}
        if outer:
            self._record_call(outer, frames[0], fails)
        if not condition and not is_lifted:
            raise Rejected(requirement, clause)

    def _record_call(self, outer: list[FrameType], called: FrameType, fails: bool) -> None:
        """To a profile, all the checks of one call into a proof system are one check."""
        place, marks = _locate(outer, last=called)
        site = place.sites[-1]
        source = f"{site.module.replace('.', '/')}.py:{site.line}"
        uses = self._calls[Weakening(family_of(site.module), CALL, site.call, source, REMOVED), place]
        uses.all.append(marks)
        if fails:
            uses.failed[marks] = set()
            self._failed_calls.add(called)

    def findings(self, accepted: bool) -> Findings:
        found = Findings(surveys=self._surveys)
        for table in (self._checks, self._calls):
            for (removal, place), uses in table.items():
                found.in_loops.update(
                    (each, _at(removal, place)) for each in _loop_weakenings(removal, place, uses)
                )
                if self._is_guard:
                    found.at_places.add(_at(removal, place))
            failures = [
                set(_letting_through(removal, place, uses))
                for (removal, place), uses in table.items()
                if uses.failed
            ]
            if accepted and failures and not self._call_is_not_all(table):
                found.killed |= set.intersection(*failures)
        return found

    def _call_is_not_all(self, table: dict[tuple[Weakening, Place], _Uses]) -> bool:
        """Leaving a call out lets a case through only if nothing fails outside it."""
        if table is not self._calls:
            return False
        failed_roots = {marks[0] for uses in self._checks.values() for marks in uses.failed}
        return not failed_roots <= self._failed_calls


def _split_at_proof_system(frames: list[FrameType]) -> tuple[list[FrameType], list[FrameType]]:
    """The frames of a profile that has called into a proof system, if one has, and the others."""
    for i, frame in enumerate(frames):
        if site_at(frame.f_code, frame.f_lasti).layer == "proofs":
            return frames[:i], frames[i:]
    return [], frames


def _locate(frames: list[FrameType], last: object) -> tuple[Place, Marks]:
    sites = tuple([site_at(frame.f_code, frame.f_lasti) for frame in frames])
    return Place(sites), iterations(frames, sites, last)


def _at(weakening: Weakening, place: Place) -> Weakening:
    return replace(weakening, family=place.family, place=str(place))


def _in(removal: Weakening, loop: Loop, slip: Slip) -> Weakening:
    return replace(removal, family=family_of(loop.module), how=f"a loop {slip}", place=str(loop))


def _iterations_by_loop(place: Place, uses: _Uses) -> Iterator[tuple[Loop, int, dict[Marks, list[Hashable]]]]:
    """Each loop around the place, its position in the marks, and the iterations of each time that it ran."""
    loops = [loop for site in place.sites for loop in site.loops]
    for depth, loop in enumerate(loops, start=1):
        runs: dict[Marks, dict[Hashable, None]] = defaultdict(dict)
        for marks in uses.all:
            runs[marks[:depth]][marks[depth]] = None
        yield loop, depth, {run: list(seen) for run, seen in runs.items()}


def _loop_weakenings(removal: Weakening, place: Place, uses: _Uses) -> Iterator[Weakening]:
    """A loop counts if it ran twice, or if the check itself stands in it."""
    own = place.sites[-1].loops
    for loop, _, runs in _iterations_by_loop(place, uses):
        is_written_around = loop in own and bool(loop.variables)
        if is_written_around or any(len(seen) > 1 for seen in runs.values()):
            yield _in(removal, loop, Slip.FIRST)
            yield _in(removal, loop, Slip.LAST)


def _letting_through(removal: Weakening, place: Place, uses: _Uses) -> Iterator[Weakening]:
    """The weakenings under which every failed use passes."""
    variants = set.intersection(*uses.failed.values())
    for weakening in (removal, *(replace(removal, how=str(variant)) for variant in variants)):
        yield weakening
        yield _at(weakening, place)
    for loop, depth, runs in _iterations_by_loop(place, uses):
        if all(marks[depth] != runs[marks[:depth]][0] for marks in uses.failed):
            yield _in(removal, loop, Slip.FIRST)
        if all(marks[depth] != runs[marks[:depth]][-1] for marks in uses.failed):
            yield _in(removal, loop, Slip.LAST)


@cache
def _checks_by_line() -> dict[tuple[str, int], tuple[Check, Weakening]]:
    return {(str(check.path), line): (check, removal_of(check)) for check in checks() for line in check.lines}


@contextmanager
def _replacing_require(recorder: _Recorder) -> Iterator[None]:
    with ExitStack() as patches:
        for module in {check.citation.module for check in checks()}:
            patches.enter_context(patch.object(import_module(module), "require", recorder))
        yield
