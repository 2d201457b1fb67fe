"""One whole run: choose the tests, put them to the target, and sum up."""

import secrets
import shlex
import sys
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from zkauth_conformance.adapter.child import Fault
from zkauth_conformance.adapter.client import Adapter
from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.patterns import matches, select
from zkauth_conformance.progress import track
from zkauth_conformance.runner import interrupts
from zkauth_conformance.runner.expectations import Expectation, apply_expectations, read_expectations
from zkauth_conformance.runner.options import REFERENCE, Options
from zkauth_conformance.runner.parallel import finished, run_all
from zkauth_conformance.runner.probes import Inconclusive, Probe
from zkauth_conformance.runner.results import Omission, Result, Run, Status
from zkauth_conformance.runner.session import Session
from zkauth_conformance.runner.suites import Listed, Prepared, Shipped, Suite
from zkauth_conformance.runner.target import Target
from zkauth_conformance.vectors.case import Case

__all__ = ["REFERENCE", "Options", "chosen", "conform"]

L = TypeVar("L", bound=Listed)

_SWITCH_SECONDS = 0.0005
_LONGEST_COMMAND = 4000


def conform(options: Options, suite: Suite | None = None) -> Run:
    """Ctrl-C ends the run early. What has run until then is summed up as usual."""
    attempt = _Attempt(options, suite or Shipped(options))
    try:
        with interrupts.allowed():
            attempt.carry_out()
    except KeyboardInterrupt:
        attempt.interrupted = True
    except BaseException:
        attempt.abandon()
        raise
    attempt.end()
    return attempt.summed_up()


class _Attempt:
    """All that is known of a run so far, so that it can be summed up wherever it stops."""

    def __init__(self, options: Options, suite: Suite) -> None:
        self.interrupted = False
        self._options = options
        self._suite = suite
        self._started = time.perf_counter()
        self._seed = secrets.token_bytes(8) if options.seed is None else options.seed
        self._name = "the adapter" if options.url is None else printable(options.url, 200)
        self._version = ""
        self._not_run: Counter[Omission] = Counter()
        self._chosen: set[str] = set()
        self._expectations: list[Expectation] = []
        self._prepared: Prepared | None = None
        self._adapters: list[Adapter] = []
        self._sessions: list[Session] = []
        self._results: list[Result] = []
        self._errors: list[str] = []

    def carry_out(self) -> None:
        self._choose()
        if self._options.url is None:
            self._test_adapter()
        else:
            self._test_server(Target(self._options.url, self._options.timeout))

    def _choose(self) -> None:
        options = self._options
        everything = self._suite.listed()
        self._chosen = {test.id for test in chosen(everything, options)}
        self._not_run.update(_omission(test, options) for test in everything if test.id not in self._chosen)
        if options.expect_fail:
            self._expectations = read_expectations(options.expect_fail, [test.id for test in everything])

    def _test_server(self, target: Target) -> None:
        try:
            target.connect().close()
        except Inconclusive as reason:
            raise UsageError(printable(f"--url: {reason}")) from None
        self._prepared = self._suite.prepare(self._chosen, ops=())
        for test in track([test for test in self._prepared.tests if isinstance(test, Probe)], "Testing"):
            started = time.perf_counter()
            result = test.result(target)
            self._results.append(replace(result, seconds=time.perf_counter() - started))

    def _test_adapter(self) -> None:
        options = self._options
        if options.jobs > 1:
            # A leak test computes in its thread. At the usual 5 ms, it would hold up the others' exchanges.
            sys.setswitchinterval(_SWITCH_SECONDS)
        timeout = options.timeout or self._suite.timeout
        self._adapters = [Adapter(options.command, timeout) for _ in range(options.jobs)]
        try:
            hello = self._adapters[0].start()
        except Fault as fault:
            self._errors.append(f"the adapter did not answer hello: {fault}")
            return
        self._name = printable(hello.name, 80)
        self._version = printable(hello.version, 80)
        prepared = self._prepared = self._suite.prepare(self._chosen, hello.ops)
        self._sessions = [
            Session(adapter, hello.ops, prepared.cases, self._seed, prepared.malformed)
            for adapter in self._adapters
        ]
        run_all(self._sessions, prepared.tests, split=self._suite.is_one_operation)
        if any(session.unresponsive for session in self._sessions):
            self._errors.append("stopped early: the adapter answers hello and nothing else")

    def abandon(self) -> None:
        """The sessions are closed first, or the death of an adapter would fail the case that it is at."""
        for session in self._sessions:
            session.close()
        for adapter in self._adapters:
            adapter.abandon()

    def end(self) -> None:
        if self.interrupted:
            self.abandon()
        for adapter in self._adapters:
            adapter.stop()
        if self._sessions and self._prepared:
            self._results = finished(self._sessions, self._prepared.tests)

    def summed_up(self) -> Run:
        results, unmet = apply_expectations(self._expectations, self._results)
        errors = [*self._errors, *unmet]
        made = len(self._prepared.tests) if self._prepared else len(self._chosen)
        self._not_run[Omission.STILL_VALID] = len(self._chosen) - made
        if self.interrupted:
            self._not_run[Omission.INTERRUPTED] = made - len(results)
            errors.insert(0, _interruption(made, len(results)))
        elif self._prepared and not any(result.status is Status.PASSED for result in results):
            errors.append("nothing passed, so the run shows nothing")
        command = " ".join([*map(shlex.quote, self._suite.arguments), self._options.target])
        run = Run(
            name=self._name,
            version=self._version,
            command=printable(command, _LONGEST_COMMAND),
            seed=self._seed.hex(),
            fresh_vectors=self._options.seed is not None,
            seconds=time.perf_counter() - self._started,
            results=self._with_reruns(results),
            errors=errors,
            stderr=self._adapters[0].stderr() if self._adapters else "",
            not_run={reason: self._not_run[reason] for reason in Omission},
            notes=list(self._prepared.notes) if self._prepared else [],
            interrupted=self.interrupted,
        )
        return self._suite.qualified(run)

    def _with_reruns(self, results: Sequence[Result]) -> list[Result]:
        tests = {test.id: test for test in self._prepared.tests} if self._prepared else {}
        broken = (Status.FAILED, Status.EXPECTED_FAILURE)
        return [
            replace(result, rerun=self._rerun(tests[result.id])) if result.status in broken else result
            for result in results
        ]

    def _rerun(self, test: Case | Probe) -> str:
        words = ["zkauth conform --only", test.id, *self._suite.rerun_arguments(test, self._seed)]
        if test.slow:
            words += ["--slow"]
        if self._options.timeout:
            words += ["--timeout", f"{self._options.timeout:g}"]
        return printable(" ".join([*words, self._options.target]), _LONGEST_COMMAND)


def _interruption(cases: int, run: int) -> str:
    if not cases:
        return "interrupted before the cases were made: none was run"
    return f"interrupted: {cases - run} of {cases} cases were not run"


def chosen(everything: Sequence[L], options: Options) -> list[L]:
    """A server gets the server tests, and an adapter all the others."""
    fitting = [test for test in everything if _needs_server(test) == (options.url is not None)]
    for pattern in options.only:
        fits = any(matches(pattern, test.id) for test in fitting)
        if not fits and select(everything, [pattern], slow=True):
            needed = "an adapter" if options.url else "--url"
            raise UsageError(f"'{printable(pattern)}' matches only cases that need {needed}")
    return select(fitting, options.only, slow=options.slow)


def _omission(test: Listed, options: Options) -> Omission:
    if options.only and not any(matches(pattern, test.id) for pattern in options.only):
        return Omission.NOT_SELECTED
    if _needs_server(test) != (options.url is not None):
        return Omission.NEEDS_SERVER if _needs_server(test) else Omission.NEEDS_ADAPTER
    return Omission.SLOW


def _needs_server(test: Listed) -> bool:
    return test.op.endswith(".server")
