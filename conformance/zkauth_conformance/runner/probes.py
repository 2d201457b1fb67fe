"""Live tests: those that have no stored answer, because the prover uses its own randomness."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

from zkauth.primitives.randomness import Randomness
from zkauth_conformance.adapter.child import Fault
from zkauth_conformance.adapter.client import Adapter
from zkauth_conformance.discovery import import_all
from zkauth_conformance.errors import printable
from zkauth_conformance.registry import I, O, Operation, description_of
from zkauth_conformance.runner.results import Kind, Result, Status
from zkauth_conformance.vectors.recipes import randomness_for

T = TypeVar("T")


class Violation(Exception):
    """The implementation breaks the test's requirement, or the one named here."""

    def __init__(self, detail: str, requirement: str | None = None) -> None:
        super().__init__(detail)
        self.requirement = requirement


class Unsupported(Exception):
    """The implementation does not offer what the test needs."""


class Inconclusive(Exception):
    """The test could not reach what it is about."""


class Subject:
    """The implementation under test, as a live test sees it."""

    def __init__(self, adapter: Adapter, seed: bytes) -> None:
        self._adapter = adapter
        self._seed = seed
        self._shared: dict[tuple[object, ...], object] = {}

    def randomness(self, label: str) -> Randomness:
        return randomness_for(f"live/{label}", self._seed)

    def ask(self, operation: Operation[I, O], given: I) -> O:
        reply = self._adapter.ask(operation, given.dump())
        if reply.unsupported:
            raise Unsupported
        if reply.reject is not None:
            raise Fault(f"rejected a valid input to {operation.name}: {printable(reply.reject)}")
        return operation.output.parse(reply.output)

    def accepts(self, operation: Operation[I, Any], given: I) -> bool:
        reply = self._adapter.ask(operation, given.dump())
        if reply.unsupported:
            raise Unsupported
        return reply.reject is None

    def restart(self) -> None:
        self._adapter.stop()

    def shared(self, collect: Callable[..., T], *arguments: object) -> T:
        """`collect(self, *arguments)`, computed once for all the tests that ask."""
        key = (collect, *arguments)
        if key not in self._shared:
            self._shared[key] = collect(self, *arguments)
        return cast(T, self._shared[key])


@dataclass(frozen=True)
class Probe:
    id: str
    op: str
    kind: Kind
    description: str
    requirements: tuple[str, ...]
    run: Callable[[Any], None]
    """It takes a `Subject`, or in a server test a `Target`."""
    slow: bool = False

    def result(self, subject: object) -> Result:
        passed = Result(self.id, self.op, self.kind, self.description, self.requirements, Status.PASSED)
        try:
            self.run(subject)
        except Unsupported:
            return replace(passed, status=Status.UNSUPPORTED)
        except Inconclusive as reason:
            return replace(passed, status=Status.INCONCLUSIVE, detail=str(reason))
        except Violation as violation:
            cited = (violation.requirement,) if violation.requirement else self.requirements
            return replace(
                passed, status=Status.FAILED, detail=str(violation), requirements=cited, broken=cited[0]
            )
        return replace(passed, detail="no known leak was found") if self.kind is Kind.LEAK else passed


_PROBES: list[Probe] = []


def probe(
    id: str, operation: Operation[Any, Any], kind: Kind, *requirements: str, slow: bool = False
) -> Callable[[Callable[[Subject], None]], Probe]:
    """Declare a live test. It returns if it finds nothing, and its docstring describes it."""

    def declare(function: Callable[[Subject], None]) -> Probe:
        _PROBES.append(
            Probe(id, operation.name, kind, description_of(function), requirements, function, slow)
        )
        return _PROBES[-1]

    return declare


def server_probe(id: str, *requirements: str, slow: bool = False) -> Callable[[Callable[[Any], None]], Probe]:
    """Declare a test of a server, whose id starts with `PROFILE/server/`."""

    def declare(function: Callable[[Any], None]) -> Probe:
        group = ".".join(id.split("/")[:2])
        _PROBES.append(Probe(id, group, Kind.SERVER, description_of(function), requirements, function, slow))
        return _PROBES[-1]

    return declare


def all_probes() -> list[Probe]:
    import_all("live")
    return sorted(_PROBES, key=lambda probe: probe.op)
