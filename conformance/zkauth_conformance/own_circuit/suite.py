"""The suite of `zkauth conform --proof`. A system's module gives the changes, and the reference each verdict."""

import json
import shlex
import time
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

from zkauth import Rejected
from zkauth_conformance import spec
from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.examination import showing, systems
from zkauth_conformance.examination.claims import Claim, Given, Unsupported
from zkauth_conformance.own_circuit import groth16, halo2, reach, ultrahonk
from zkauth_conformance.own_circuit.changes import Change
from zkauth_conformance.own_circuit.thinning import thinned_out
from zkauth_conformance.progress import track
from zkauth_conformance.registry import Operation
from zkauth_conformance.runner.results import Omission, Run, Status
from zkauth_conformance.runner.suites import Prepared, Suite
from zkauth_conformance.vectors.case import Case
from zkauth_conformance.wire import Step

_LEAST_TIMEOUT = 60.0
"""An adapter may have to compile its verifier before it answers hello."""
_LONGEST_LINE = 2000
_NAMED = 5


class System(Protocol):
    """What the module of each proof system has."""

    @property
    def OPERATION(self) -> Operation[Any, Any]: ...

    def affordable(self, honest: Any) -> int:
        """How many whole verifications under this key take the reference a few seconds."""

    def changes(self, honest: Any, steps: Sequence[Step]) -> Iterator[Change]:
        """`steps` are those of the reference on the honest proof."""


SYSTEMS: dict[str, System] = {"groth16": groth16, "halo2": halo2, "ultrahonk": ultrahonk}


@dataclass(frozen=True)
class Files:
    proof: Path
    key: Path | None = None
    public: Path | None = None
    srs: Path | None = None
    system: str | None = None

    @property
    def arguments(self) -> list[str]:
        """As `zkauth verify` and `zkauth conform` both take them."""
        named = {"--proof": self.proof, "--key": self.key, "--public": self.public, "--srs": self.srs}
        return [word for option, path in named.items() if path for word in (option, str(path))]


@dataclass(frozen=True)
class Planned:
    """A case that has no verdict yet. The honest proof has no change."""

    id: str
    op: str
    slow: bool = False
    change: Change | None = None


class OwnCircuit(Suite):
    is_one_operation = True

    def __init__(self, files: Files) -> None:
        self._files = files
        self._planned: dict[str, Planned] = {}
        self._cases: dict[str, Case] = {}
        self._dangers: Sequence[str] = ()
        self._operation: Operation[Any, Any]
        self._honest: Case

    @property
    def arguments(self) -> list[str]:
        system = ["--system", self._files.system] if self._files.system else []
        return [*system, *self._files.arguments]

    def listed(self) -> list[Planned]:
        name, claim = _read(self._files)
        started = time.perf_counter()
        steps: list[Step] = []
        try:
            acceptance = claim.verify(lambda step, value: steps.append(Step(name=step, value=value)))
        except Rejected as rejection:
            raise _not_honest(name, self._files, claim, rejection) from None
        self.timeout = max(_LEAST_TIMEOUT, 10 * (time.perf_counter() - started))
        self._dangers = acceptance.dangers

        system = SYSTEMS[name]
        honest = claim.operation_input()
        op = system.OPERATION.name
        prefix = f"{name}/verify/own"
        self._operation = system.OPERATION
        self._honest = Case(
            id=f"{prefix}/honest",
            op=op,
            description="The honest proof, as it was given.",
            requirements=[],
            input=honest.dump(),
            output={},
            steps=steps,
        )
        changes = list(system.changes(honest, steps))
        slow = thinned_out(changes, system.affordable(honest), len(json.dumps(self._honest.input)))
        planned = [Planned(self._honest.id, op)]
        planned += [Planned(f"{prefix}/{change.name}", op, change.name in slow, change) for change in changes]
        self._planned = {each.id: each for each in planned}
        return planned

    def prepare(self, ids: Collection[str], ops: Collection[str]) -> Prepared:
        if self._operation.name not in ops:
            listed = printable(", ".join(ops) or "nothing")
            raise UsageError(f"the proof needs {self._operation.name}, and the adapter lists {listed}")
        self._cases = {self._honest.id: self._honest}
        malformed = set()
        still_valid = []
        for planned in track([each for each in self._planned.values() if each.id in ids], "Making cases"):
            if planned.change is None:
                continue
            case = self._judged(planned, planned.change)
            if not case.reject:
                still_valid.append(planned.change)
            # The spec may allow a length that a verifier for one circuit has no room for.
            if case.reject or planned.change.well_formed:
                self._cases[case.id] = case
            if not planned.change.well_formed:
                malformed.add(case.id)
        tests = [case for case in self._cases.values() if case.id in ids]
        notes = [f"Danger: {printable(danger, _LONGEST_LINE)}" for danger in self._dangers]
        notes += _on_still_valid(still_valid)
        return Prepared(tests, self._cases, notes, malformed)

    def _judged(self, planned: Planned, change: Change) -> Case:
        given = self._honest.input | change.members()
        known = {"id": planned.id, "op": planned.op, "slow": planned.slow, "input": given}
        try:
            self._operation(self._operation.input.parse(given))
        except Rejected as rejection:
            verdict = {
                "requirements": [rejection.requirement],
                "base": self._honest.id,
                "reject": rejection.requirement,
                "clause": rejection.clause or None,
                "found": rejection.found,
                "allowed": rejection.allowed,
            }
            return Case.parse({**known, **verdict, "description": change.description})
        description = f"{change.description} The proof is still valid."
        return Case.parse({**known, "description": description, "requirements": [], "output": {}})

    def qualified(self, run: Run) -> Run:
        if not self._planned:
            return run
        trials = []
        for result in run.results:
            case = self._cases[result.id]
            change = self._planned[result.id].change
            if change and case.reject:
                trials.append(reach.Trial(case, change.shows, result.status))
        is_partial = run.interrupted or not run.results or run.not_run[Omission.NOT_SELECTED] > 0
        notes = [*run.notes, *self._on_thinning(run), *self._on_honest_failure(run)]
        return replace(run, notes=notes, unreached=reach.unreached(self._operation, trials, is_partial))

    def _on_thinning(self, run: Run) -> Iterator[str]:
        if not run.not_run[Omission.SLOW]:
            return
        planned = [(each.change.kind, each.slow) for each in self._planned.values() if each.change]
        totals = Counter(kind for kind, _ in planned)
        thinned = Counter(kind for kind, slow in planned if slow)
        kept = ", ".join(f"{kind} {totals[kind] - thinned[kind]} of {totals[kind]}" for kind in thinned)
        yield f"Thinned out, to bound the work: {kept}. --slow runs them all."

    def _on_honest_failure(self, run: Run) -> Iterator[str]:
        statuses = {result.id: result.status for result in run.results}
        if statuses.get(self._honest.id, Status.PASSED) is not Status.PASSED:
            yield "The reference accepts the honest proof and the adapter does not. Has it another key built in?"


def _read(files: Files) -> tuple[str, Claim]:
    if files.system is not None:
        _check_system(files.system)
    given = Given.open(files.proof, files.key, files.public, srs=files.srs)
    try:
        name = files.system or systems.told_by(given)
    except Unsupported:
        raise
    except UsageError as error:
        raise UsageError(f"{error} (conform takes it as --system {'|'.join(SYSTEMS)})") from None
    _check_system(name)
    claim = systems.read(name, given)
    showing.show_sources(name, claim.sources)
    return name, claim


def _check_system(name: str) -> None:
    if name not in SYSTEMS:
        raise UsageError(f"--proof is for one of {', '.join(SYSTEMS)}, and not for '{printable(name, 40)}'")


def _not_honest(system: str, files: Files, claim: Claim, rejection: Rejected) -> UsageError:
    requirement = spec.requirements()[rejection.requirement]
    rows = [(requirement.id, requirement.sentence)]
    if rejection.clause:
        rows.append((f"clause {rejection.clause}", requirement.clauses[rejection.clause]))
    rows += [("found", rejection.found), ("allowed", rejection.allowed)]
    rows += [("cause" if cause.shown else "possibly", cause.text) for cause in claim.causes(rejection)]
    rows.append(("see", shlex.join(["zkauth", "verify", system, *files.arguments])))
    lines = [printable(f"  {label}: {text}", _LONGEST_LINE) for label, text in rows]
    return UsageError(
        "\n".join(["the cases need an honest proof, and the reference rejects this one", *lines])
    )


def _on_still_valid(changes: Sequence[Change]) -> Iterator[str]:
    ignored = [change.part for change in changes if change.kind == "input changed"]
    if ignored:
        yield f"Danger: the proof is valid for other values of {_some(ignored)}. The key does not bind them."
    left_out = [change.name for change in changes if not change.well_formed]
    if left_out:
        yield f"Left out, because the spec allows these lengths and a verifier need not: {_some(left_out)}."


def _some(names: Sequence[str]) -> str:
    more = len(names) - _NAMED
    return ", ".join(names[:_NAMED]) + (f" and {more} more" if more > 0 else "")
