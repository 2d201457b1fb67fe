"""Putting each test to one adapter, and keeping the rules that span several tests."""

import time
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from zkauth_conformance.adapter.child import Fault, Hang
from zkauth_conformance.adapter.client import Adapter
from zkauth_conformance.adapter.messages import Reply
from zkauth_conformance.registry import all_operations
from zkauth_conformance.runner.judging import mismatch, unseeded_mismatch
from zkauth_conformance.runner.probes import Probe, Subject
from zkauth_conformance.runner.results import Kind, Result, Status
from zkauth_conformance.runner.settling import settled
from zkauth_conformance.runner.steps import first_difference
from zkauth_conformance.vectors.case import Case
from zkauth_conformance.wire import Json

STRIKES = 3
"""So many hangs, or faults on valid input, in a row end the testing of an operation."""


class Closed(Exception):
    """The run has ended, and takes no more results."""


class Session:
    def __init__(
        self,
        adapter: Adapter,
        ops: Collection[str],
        cases: Mapping[str, Case],
        seed: bytes,
        malformed: Collection[str] = (),
    ) -> None:
        """`cases` holds every vector that will be run, and the base of each.

        `malformed` are those that the adapter may call unsupported although it answers their base.
        """
        self._malformed = malformed
        self._is_closed = False
        self._adapter = adapter
        self._ops = ops
        self._cases = cases
        self._operations = all_operations()
        self._subject = Subject(adapter, seed)
        self._results: dict[str, Result] = {}
        self._tried_unseeded: set[str] = set()
        self._proved_unseeded: set[str] = set()
        self._strikes: Counter[tuple[str, str | None]] = Counter()
        self._hangs = 0
        self._answered = False

    @property
    def unresponsive(self) -> bool:
        """The adapter keeps hanging and has answered nothing but hello."""
        return self._hangs >= STRIKES and not self._answered

    def run(self, test: Case | Probe) -> Result:
        if test.id not in self._results:
            if isinstance(test, Case) and test.base:
                self.run(self._cases[test.base])
            started = time.perf_counter()
            result = self._attempt(test)
            if self._is_closed:
                raise Closed
            stderr = self._adapter.stderr() if result.status is Status.FAILED else ""
            self._results[test.id] = replace(result, seconds=time.perf_counter() - started, stderr=stderr)
        return self._results[test.id]

    def close(self) -> None:
        """A test that another thread has begun gets no result."""
        self._is_closed = True

    def settled(self) -> dict[str, Result]:
        """The result of every test that has run."""
        return settled(self._results.copy(), self._cases, self._proved_unseeded)

    def _attempt(self, test: Case | Probe) -> Result:
        passed = Result(
            test.id, test.op, _kind(test), test.description, tuple(test.requirements), Status.PASSED
        )
        if test.op not in self._ops:
            return replace(
                passed, status=Status.UNSUPPORTED, detail="the adapter does not list this operation"
            )
        # An adapter that fails on one setup may do well on another.
        group = test.op, test.setup if isinstance(test, Case) else None
        if self.unresponsive or self._strikes[group] >= STRIKES:
            detail = f"not run: the adapter had just hung or broken the protocol {STRIKES} times in a row"
            return replace(passed, status=Status.INCONCLUSIVE, detail=detail)
        try:
            result = self._replay(test, passed) if isinstance(test, Case) else test.result(self._subject)
        except Fault as fault:
            self._hangs += isinstance(fault, Hang)
            # Crashing on bad input is a common fault and quick to find, so every such case is reported.
            self._strikes[group] += isinstance(fault, Hang) or not (isinstance(test, Case) and test.reject)
            return replace(passed, status=Status.FAILED, detail=str(fault))
        self._answered = True
        self._strikes[group] = 0
        return result

    def _replay(self, case: Case, passed: Result) -> Result:
        operation = self._operations[case.op]
        reply = self._adapter.ask(operation, case.input)
        if reply.unsupported and case.base and self._answers_unseeded(self._cases[case.base]):
            # A false witness is false under any randomness.
            reply = self._adapter.ask(operation, _without_seed(case.input))
        if reply.unsupported and not case.reject and operation.check_proof:
            return self._replay_unseeded(case, passed)
        if reply.unsupported:
            if case.id in self._malformed and case.base and self._answers(case.base):
                return replace(passed, status=Status.UNSUPPORTED, detail="the adapter's types cannot hold it")
            if case.base and self._answers(case.base):
                detail = f"called unsupported, although the adapter answers its base case {case.base}"
                return replace(passed, status=Status.FAILED, detail=detail)
            return replace(passed, status=Status.UNSUPPORTED)
        if wrong := mismatch(case, reply):
            difference = first_difference(case.steps or (), reply.steps or ())
            return replace(passed, status=Status.FAILED, detail=wrong, difference=difference)
        return passed

    def _replay_unseeded(self, case: Case, passed: Result) -> Result:
        """A prover that cannot be seeded still has to prove the case's statement."""
        reply = self._ask_unseeded(case)
        if reply is None:
            return replace(passed, status=Status.UNSUPPORTED)
        if wrong := unseeded_mismatch(case, reply, self._operations[case.op]):
            return replace(passed, status=Status.FAILED, detail=wrong)
        return replace(
            passed, detail="proved without the seed: the proof verifies, and its bytes are not compared"
        )

    def _answers(self, base: str) -> bool:
        return self._results[base].status is not Status.UNSUPPORTED or base in self._proved_unseeded

    def _answers_unseeded(self, base: Case) -> bool:
        if base.id not in self._tried_unseeded:
            self._ask_unseeded(base)
        return base.id in self._proved_unseeded

    def _ask_unseeded(self, case: Case) -> Reply | None:
        """The reply to a valid case with its seed taken out. None if it has no seed, or is still unsupported."""
        operation = self._operations[case.op]
        self._tried_unseeded.add(case.id)
        seed = operation.input.model_fields.get("randomness")
        if seed is None or seed.is_required() or "randomness" not in case.input:
            return None
        reply = self._adapter.ask(operation, _without_seed(case.input))
        if reply.output is not None:
            self._proved_unseeded.add(case.id)
        return None if reply.unsupported else reply


def _without_seed(given: Json) -> Json:
    return {name: value for name, value in given.items() if name != "randomness"}


def _kind(test: Case | Probe) -> Kind:
    if isinstance(test, Probe):
        return test.kind
    return Kind.KNOWN_ANSWER if test.output else Kind.VERIFIER
