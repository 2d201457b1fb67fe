"""What a run found."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum


class Kind(StrEnum):
    KNOWN_ANSWER = "known-answer"
    VERIFIER = "verifier"
    PROVER = "prover"
    LEAK = "leak"
    CLIENT = "client"
    SERVER = "server"


class Status(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    EXPECTED_FAILURE = "expected-failure"
    UNSUPPORTED = "unsupported"
    INCONCLUSIVE = "inconclusive"


class Omission(StrEnum):
    """Why a case of the suite is no part of a run."""

    SLOW = "slow"
    NOT_SELECTED = "not-selected"
    NEEDS_SERVER = "needs-server"
    NEEDS_ADAPTER = "needs-adapter"
    STILL_VALID = "still-valid"
    INTERRUPTED = "interrupted"


class Obstacle(StrEnum):
    """Why cases that are made from one honest proof do not show that a verifier meets a requirement."""

    MASKED = "masked"
    HASHED = "hashed"
    NEEDS_PROOF = "needs-proof"
    NEEDS_KEY = "needs-key"
    NEEDS_CIRCUITS = "needs-circuits"
    NOT_RUN = "not-run"


@dataclass(frozen=True)
class Unreached:
    requirement: str
    clause: str
    """Empty for the whole requirement."""
    reason: Obstacle


@dataclass(frozen=True)
class Difference:
    """The first step at which an implementation departs from the vector."""

    step: str
    expected: str
    actual: str
    last_agreed: str | None
    unreported: tuple[str, ...] = ()
    """The steps between those two. The adapter does not report them, so the fault may be in any."""


@dataclass(frozen=True)
class Result:
    id: str
    op: str
    kind: Kind
    description: str
    requirements: tuple[str, ...]
    status: Status
    detail: str = ""
    difference: Difference | None = None
    stderr: str = ""
    seconds: float = 0.0
    rerun: str = ""
    broken: str | None = None
    """For a failure: the requirement that is broken, or None if the fault is not placed."""
    clause: str = ""
    found: str = ""
    allowed: str = ""
    suspects: tuple[str, ...] = ()
    """For a fault that is not placed: the requirements to which it is narrowed down, if it is."""
    evidence: str = ""
    """What places the fault, where the case alone does not."""


@dataclass(frozen=True)
class Run:
    name: str
    version: str
    command: str
    seed: str
    """The seed of the live tests, which is also that of the vectors if `fresh_vectors`."""
    fresh_vectors: bool
    seconds: float
    results: list[Result]
    errors: list[str] = field(default_factory=list)
    """Why the run fails, apart from its failed cases."""
    stderr: str = ""
    not_run: dict[Omission, int] = field(default_factory=dict)
    """How many cases of the suite were not chosen, for each reason."""
    notes: list[str] = field(default_factory=list)
    interrupted: bool = False
    """Ctrl-C ended it. That is also its first error."""
    unreached: list[Unreached] = field(default_factory=list)
    """For a run on the user's own circuit: the requirements that the verdict does not cover."""

    @property
    def left_out(self) -> dict[str, int]:
        """How many cases the verdict says nothing about, for each reason."""
        undecided = {status: self.counts[status] for status in (Status.UNSUPPORTED, Status.INCONCLUSIVE)}
        return {reason.value: count for reason, count in (*undecided.items(), *self.not_run.items()) if count}

    @property
    def counts(self) -> Counter[Status]:
        return Counter(result.status for result in self.results)

    @property
    def conforms(self) -> bool:
        return not self.errors and not self.counts[Status.FAILED] and self.counts[Status.PASSED] > 0
