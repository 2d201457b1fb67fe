"""Where the tests of a run come from."""

import shlex
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from zkauth_conformance.catalogue import all_tests
from zkauth_conformance.patterns import Selectable
from zkauth_conformance.runner.options import Options
from zkauth_conformance.runner.probes import Probe
from zkauth_conformance.runner.results import Run
from zkauth_conformance.vectors.case import Case


class Listed(Selectable, Protocol):
    """A test that can be chosen, and may not be made yet."""

    @property
    def op(self) -> str: ...


@dataclass(frozen=True)
class Prepared:
    """The chosen tests, ready to run."""

    tests: Sequence[Case | Probe]
    cases: Mapping[str, Case]
    """The vectors among them, and the base of each."""
    notes: Sequence[str] = ()
    malformed: Collection[str] = ()
    """The cases that an adapter may call unsupported, because its types may be unable to hold them."""


class Suite(ABC):
    timeout: float | None = None
    """Seconds for a reply, if the operations' own are too few. It is known after `listed`."""
    is_one_operation = False
    """Copies of the adapter then share that operation's cases."""

    @property
    def arguments(self) -> list[str]:
        """Those of `zkauth conform` that name this suite."""
        return []

    @abstractmethod
    def listed(self) -> Sequence[Listed]:
        """Every test, by operation."""

    @abstractmethod
    def prepare(self, ids: Collection[str], ops: Collection[str]) -> Prepared:
        """Make these tests, for a target that has the operations `ops`."""

    def rerun_arguments(self, test: Case | Probe, seed: bytes) -> list[str]:
        """What makes the same test again, quoted for a shell."""
        return [shlex.quote(argument) for argument in self.arguments]

    def qualified(self, run: Run) -> Run:
        """The run, with what its verdict does not show."""
        return run


class Shipped(Suite):
    """The vectors and the live tests."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._everything = all_tests()

    def listed(self) -> Sequence[Listed]:
        return self._everything

    def prepare(self, ids: Collection[str], ops: Collection[str]) -> Prepared:
        tests = [test for test in self._everything if test.id in ids]
        cases = self._cases(tests, ops)
        return Prepared([cases.get(test.id, test) for test in tests], cases, self._notes(cases.values(), ops))

    def rerun_arguments(self, test: Case | Probe, seed: bytes) -> list[str]:
        options = self._options
        words = []
        if options.seed is not None or (isinstance(test, Probe) and options.url is None):
            words += ["--seed", seed.hex()]
        if options.srs is not None and isinstance(test, Case) and test.setup == "aztec":
            words += ["--srs", shlex.quote(str(options.srs))]
        return words

    def _cases(self, tests: Sequence[Case | Probe], ops: Collection[str]) -> dict[str, Case]:
        """The chosen vectors and their bases, made afresh if there is a seed."""
        options = self._options
        wanted = {id for test in tests if isinstance(test, Case) for id in (test.id, test.base)}
        cases = {case.id: case for case in self._everything if isinstance(case, Case) and case.id in wanted}
        is_as_shipped = options.seed is None and options.srs is None
        if is_as_shipped or not cases:
            return cases
        from zkauth_conformance.vectors import aztec
        from zkauth_conformance.vectors.generation import generate
        from zkauth_conformance.vectors.recipes import SHIPPED_SEED, all_recipes

        needed = [recipe for recipe in all_recipes() if recipe.id in wanted and recipe.operation.name in ops]
        if options.seed is None:
            needed = [recipe for recipe in needed if recipe.setup == "aztec"]
        with aztec.reading_from(options.srs):
            return cases | {case.id: case for case in generate(needed, options.seed or SHIPPED_SEED)}

    def _notes(self, cases: Iterable[Case], ops: Collection[str]) -> list[str]:
        kept = [case for case in cases if case.setup == "aztec" and case.op in ops]
        if not kept or self._options.seed is None or self._options.srs is not None:
            return []
        return [f"{len(kept)} cases on Aztec's setup are as shipped; --srs DIR makes them from the seed too."]
