"""The verdict on a user's proof: the facts first, and then the cause."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth import Rejected
from zkauth.conventions import unobserved
from zkauth_conformance.examination import systems
from zkauth_conformance.examination.claims import Acceptance, Cause, Given, Source


@dataclass(frozen=True)
class Step:
    name: str
    value: bytes


@dataclass(frozen=True)
class Verdict:
    system: str
    sources: Sequence[Source]
    outcome: Acceptance | Rejected
    causes: Sequence[Cause]
    steps: Sequence[Step] | None
    """The intermediate values up to the verdict, if they were asked for."""

    @property
    def accepted(self) -> bool:
        return isinstance(self.outcome, Acceptance)


def judge(system: str | None, given: Given, *, with_steps: bool = False) -> Verdict:
    """No cause changes the verdict: a proof that verifies only once it is mended is rejected."""
    name = system or systems.told_by(given)
    claim = systems.read(name, given)
    steps: list[Step] = []

    def keep(step: str, value: bytes) -> None:
        steps.append(Step(step, value))

    outcome: Acceptance | Rejected
    causes: list[Cause] = []
    try:
        outcome = claim.verify(keep if with_steps else unobserved)
    except Rejected as rejection:
        outcome = rejection
        causes = claim.causes(rejection)
    return Verdict(name, claim.sources, outcome, causes, steps if with_steps else None)
