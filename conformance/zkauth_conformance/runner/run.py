"""One whole run: choose the tests, put them to the adapter, and sum up."""

import secrets
import shlex
import sys
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from zkauth_conformance.adapter.child import Fault
from zkauth_conformance.adapter.client import Adapter
from zkauth_conformance.catalogue import all_tests
from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.patterns import matches, select
from zkauth_conformance.progress import track
from zkauth_conformance.runner.expectations import Expectation, apply_expectations, read_expectations
from zkauth_conformance.runner.parallel import run_all
from zkauth_conformance.runner.probes import Inconclusive, Probe
from zkauth_conformance.runner.results import Omission, Result, Run, Status
from zkauth_conformance.runner.session import Session
from zkauth_conformance.runner.target import Target
from zkauth_conformance.vectors.case import Case

REFERENCE = (sys.executable, "-P", "-m", "zkauth_conformance", "adapter")
_SWITCH_SECONDS = 0.0005


@dataclass(frozen=True)
class Options:
    command: Sequence[str] = REFERENCE
    only: Sequence[str] = ()
    seed: bytes | None = None
    slow: bool = False
    timeout: float | None = None
    expect_fail: Path | None = None
    url: str | None = None
    """A server to test, in place of an adapter."""
    jobs: int = 1
    """How many copies of the adapter run at once."""
    srs: Path | None = None
    """Aztec's setup, without which a seed leaves the cases on it as they are shipped."""

    @property
    def target(self) -> str:
        if self.url is not None:
            return f"--url {shlex.quote(self.url)}"
        return "--reference" if self.command == REFERENCE else f"-- {shlex.join(self.command)}"


def conform(options: Options) -> Run:
    started = time.perf_counter()
    everything = all_tests()
    tests = chosen(everything, options)
    ids = [test.id for test in everything]
    expectations = read_expectations(options.expect_fail, ids) if options.expect_fail else []
    seed = secrets.token_bytes(8) if options.seed is None else options.seed
    run = Run("the adapter", "", printable(options.target, 2000), seed.hex(), options.seed is not None, 0, [])
    run = replace(run, not_run=_not_run(everything, tests, options))
    if options.url is not None:
        results, errors = _summed_up(_test_server(Target(options.url, options.timeout), tests), expectations)
        results = [_with_rerun(*pair, options, seed) for pair in zip(results, tests, strict=True)]
        seconds = time.perf_counter() - started
        return replace(run, name=printable(options.url, 200), results=results, errors=errors, seconds=seconds)
    if options.jobs > 1:
        # A leak test computes in its thread. At the usual 5 ms, it would hold up each exchange of the others.
        sys.setswitchinterval(_SWITCH_SECONDS)
    adapters = [Adapter(options.command, options.timeout) for _ in range(options.jobs)]
    try:
        hello = adapters[0].start()
        cases = _cases(everything, tests, hello.ops, options)
        run = replace(run, notes=_notes(cases.values(), hello.ops, options))
        sessions = [Session(adapter, hello.ops, cases, seed) for adapter in adapters]
        results, errors = _summed_up(
            run_all(sessions, [cases.get(test.id, test) for test in tests]), expectations
        )
        if any(session.unresponsive for session in sessions):
            errors.insert(0, "stopped early: the adapter answers hello and nothing else")
        results = [
            _with_rerun(result, test, options, seed) for result, test in zip(results, tests, strict=True)
        ]
        name, version = printable(hello.name, 80), printable(hello.version, 80)
        run = replace(run, name=name, version=version, results=results, errors=errors)
    except Fault as fault:
        run = replace(run, errors=[f"the adapter did not answer hello: {fault}"])
    except BaseException:
        for adapter in adapters:
            adapter.abandon()
        raise
    for adapter in adapters:
        adapter.stop()
    return replace(run, seconds=time.perf_counter() - started, stderr=adapters[0].stderr())


def chosen(everything: Sequence[Case | Probe], options: Options) -> list[Case | Probe]:
    """A server gets the server tests, and an adapter all the others."""
    fitting = [test for test in everything if _needs_server(test) == (options.url is not None)]
    for pattern in options.only:
        if not any(matches(pattern, test.id) for test in fitting) and select(
            everything, [pattern], slow=True
        ):
            needed = "an adapter" if options.url else "--url"
            raise UsageError(f"'{printable(pattern)}' matches only cases that need {needed}")
    return select(fitting, options.only, slow=options.slow)


def _not_run(
    everything: Sequence[Case | Probe], tests: Sequence[Case | Probe], options: Options
) -> dict[Omission, int]:
    run = {test.id for test in tests}
    reasons = Counter(_omission(test, options) for test in everything if test.id not in run)
    return {reason: reasons[reason] for reason in Omission}


def _omission(test: Case | Probe, options: Options) -> Omission:
    if options.only and not any(matches(pattern, test.id) for pattern in options.only):
        return Omission.NOT_SELECTED
    if _needs_server(test) != (options.url is not None):
        return Omission.NEEDS_SERVER if _needs_server(test) else Omission.NEEDS_ADAPTER
    return Omission.SLOW


def _needs_server(test: Case | Probe) -> bool:
    return test.op.endswith(".server")


def _test_server(target: Target, tests: Sequence[Case | Probe]) -> list[Result]:
    try:
        target.connect().close()
    except Inconclusive as reason:
        raise UsageError(printable(f"--url: {reason}")) from None
    results = []
    for test in track([test for test in tests if isinstance(test, Probe)], "Testing"):
        started = time.perf_counter()
        results.append(replace(test.result(target), seconds=time.perf_counter() - started))
    return results


def _cases(
    everything: Sequence[Case | Probe], tests: Sequence[Case | Probe], ops: Sequence[str], options: Options
) -> dict[str, Case]:
    """The chosen vectors and their bases, made afresh if there is a seed."""
    wanted = {id for test in tests if isinstance(test, Case) for id in (test.id, test.base)}
    cases = {case.id: case for case in everything if isinstance(case, Case) and case.id in wanted}
    if options.seed is None and options.srs is None:
        return cases
    from zkauth_conformance.vectors import aztec
    from zkauth_conformance.vectors.generation import generate
    from zkauth_conformance.vectors.recipes import SHIPPED_SEED, all_recipes

    needed = [recipe for recipe in all_recipes() if recipe.id in wanted and recipe.operation.name in ops]
    if options.seed is None:
        needed = [recipe for recipe in needed if recipe.setup == "aztec"]
    with aztec.reading_from(options.srs):
        return cases | {case.id: case for case in generate(needed, options.seed or SHIPPED_SEED)}


def _notes(cases: Iterable[Case], ops: Sequence[str], options: Options) -> list[str]:
    kept = [case for case in cases if case.setup == "aztec" and case.op in ops]
    if kept and options.seed is not None and options.srs is None:
        return [f"{len(kept)} cases on Aztec's setup are as shipped; --srs DIR makes them from the seed too."]
    return []


def _summed_up(results: list[Result], expectations: list[Expectation]) -> tuple[list[Result], list[str]]:
    results, errors = apply_expectations(expectations, results)
    if not any(result.status is Status.PASSED for result in results):
        errors.append("nothing passed, so the run shows nothing")
    return results, errors


def _with_rerun(result: Result, test: Case | Probe, options: Options, seed: bytes) -> Result:
    if result.status not in (Status.FAILED, Status.EXPECTED_FAILURE):
        return result
    words = ["zkauth conform --only", test.id]
    if options.seed is not None or (isinstance(test, Probe) and options.url is None):
        words += ["--seed", seed.hex()]
    if options.srs is not None and isinstance(test, Case) and test.setup == "aztec":
        words += ["--srs", shlex.quote(str(options.srs))]
    if test.slow:
        words += ["--slow"]
    if options.timeout:
        words += ["--timeout", f"{options.timeout:g}"]
    return replace(result, rerun=printable(" ".join([*words, options.target]), 2000))
