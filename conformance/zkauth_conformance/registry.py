"""Operations. Each is declared once; the adapter, schemas, pages and vectors derive from that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from inspect import getdoc
from typing import Any, Generic, TypeVar, get_type_hints

from zkauth.conventions import Observer, unobserved
from zkauth_conformance.discovery import import_all
from zkauth_conformance.wire import Json, Model, Step

I = TypeVar("I", bound=Model)
O = TypeVar("O", bound=Model)

DEFAULT_TIMEOUT = 10.0


class Refused(Exception):
    """The reference refuses on purpose, for no one requirement."""


@dataclass(frozen=True)
class Operation(Generic[I, O]):
    name: str
    description: str
    input: type[I]
    output: type[O]
    function: Callable[[I, Observer], O]
    timeout: float
    available: bool = True
    """The packages that the reference needs for it are installed."""
    guard: bool = False
    """It judges a stranger's input: it is a verifier, a key reader, a wallet or a server."""
    steps: Mapping[str, str] = field(default_factory=dict)
    """The requirement that governs each step, by the step's name, with or without its brackets."""
    check_proof: Callable[[I, O], None] | None = None
    """For a prover: raises `Rejected` unless the output's `proof` verifies, whatever randomness made it."""

    def __call__(self, given: I, observe: Observer = unobserved) -> O:
        return self.function(given, observe)

    def answer(self, given: Json, steps: list[Step]) -> Json:
        """Run the reference on a JSON input. `steps` is filled in even if the input is rejected."""

        def record(name: str, value: bytes) -> None:
            steps.append(Step(name=name, value=value))

        return self(self.input.parse(given), record).dump()


_OPERATIONS: dict[str, Operation[Any, Any]] = {}


def operation(
    name: str,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    available: bool = True,
    guard: bool = False,
    steps: Mapping[str, str] | None = None,
    check_proof: Callable[[Any, Any], None] | None = None,
) -> Callable[[Callable[[I, Observer], O]], Operation[I, O]]:
    """Declare `function(given, observe)` as the reference for an operation. Its types are the schemas."""

    def declare(function: Callable[[I, Observer], O]) -> Operation[I, O]:
        hints = get_type_hints(function)
        declared = Operation(
            name=name,
            description=description_of(function),
            input=hints["given"],
            output=hints["return"],
            function=function,
            timeout=timeout,
            available=available,
            guard=guard,
            steps=steps or {},
            check_proof=check_proof,
        )
        _OPERATIONS[name] = declared
        return declared

    return declare


def all_operations() -> dict[str, Operation[Any, Any]]:
    import_all("operations")
    return dict(sorted(_OPERATIONS.items()))


def description_of(function: object) -> str:
    return " ".join((getdoc(function) or "").split())
