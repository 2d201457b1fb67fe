"""The audit as a whole."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import zkauth
import zkauth_service
from zkauth_conformance import locate, spec
from zkauth_conformance.audit import claims, form
from zkauth_conformance.audit.code import Citation, checks, citations, family_of
from zkauth_conformance.audit.excuses import Excuse, all_excuses
from zkauth_conformance.audit.strength import killers
from zkauth_conformance.audit.weakenings import Weakening
from zkauth_conformance.registry import all_operations
from zkauth_conformance.runner.probes import Probe
from zkauth_conformance.vectors.case import Case
from zkauth_conformance.wire import Json

Excuses = Mapping[str, Sequence[Excuse]]
"""By family."""


@dataclass(frozen=True)
class Audit:
    requirements: list[Json] = field(default_factory=list)
    untraced: list[Json] = field(default_factory=list)
    checks: list[Json] = field(default_factory=list)
    """One entry for each weakening of each check."""
    killed: list[Json] = field(default_factory=list)
    excused: list[Json] = field(default_factory=list)
    survivors: list[Json] = field(default_factory=list)
    claims: list[Json] = field(default_factory=list)
    outside_only: list[Json] = field(default_factory=list)
    """Always empty, since every requirement needs a test of ours. It is part of the report's format."""

    @property
    def clean(self) -> bool:
        return not self.untraced and not self.survivors

    def note(self, id: str, problem: str) -> None:
        self.untraced.append({"id": id, "problem": problem})


def audit(
    tests: Sequence[Case | Probe],
    text: Path = locate.SPEC,
    excuses: Excuses | None = None,
    families: Collection[str] = (),
) -> Audit:
    """With `families`, only their code is judged, by their own cases."""
    found = Audit()
    _trace(found, tests, text, families)
    cases = [test for test in tests if isinstance(test, Case)]
    if families:
        cases = [case for case in cases if case.op.partition(".")[0] in families]
    outcomes = killers(cases)
    excuses = all_excuses() if excuses is None else excuses
    for family in families or sorted({weakening.family for weakening in outcomes} | excuses.keys()):
        own = {weakening: case for weakening, case in outcomes.items() if weakening.family == family}
        _sort_outcomes(found, own, excuses.get(family, ()), sees_every_place=not families)
    return found


def _trace(found: Audit, tests: Sequence[Case | Probe], text: Path, families: Collection[str]) -> None:
    """Every requirement has code and a test, every lemma a check, and every check the right form."""
    cited = [each for package in (zkauth, zkauth_service) for each in citations(Path(package.__path__[0]))]
    stated = spec.requirements(text)
    for id, requirement in stated.items():
        found.requirements.append(
            {
                "id": id,
                "sentence": requirement.sentence,
                "clauses": requirement.clauses,
                "source": requirement.source,
                "code": [citation.source for citation in cited if citation.requirement == id],
                "tests": [test.id for test in tests if id in test.requirements],
            }
        )
    found.claims.extend({"id": claim.id, "method": claim.method} for claim in claims.claims(text))
    gaps = [*spec.faults(text), *claims.gaps(text), *_gaps(found.requirements, cited, tests)]
    gaps += form.faults(checks(), stated)
    own = {check.citation.requirement for check in checks() if family_of(check.citation.module) in families}
    for id, problem in gaps:
        if not families or id in own or id.partition(".")[0] in families:
            found.note(id, problem)


def _gaps(
    requirements: list[Json], cited: list[Citation], tests: Sequence[Case | Probe]
) -> Iterator[tuple[str, str]]:
    for requirement in requirements:
        if not requirement["code"]:
            yield requirement["id"], "no code cites it"
        if not requirement["tests"]:
            yield requirement["id"], "no vector or live test exercises it"
    known = {requirement["id"] for requirement in requirements}
    uses = [(citation.requirement, citation.source) for citation in cited]
    uses += [(id, test.id) for test in tests for id in test.requirements]
    uses += [
        (id, test.id) for test in tests if isinstance(test, Case) for id in (test.features or {}).values()
    ]
    uses += [(id, name) for name, operation in all_operations().items() for id in operation.steps.values()]
    yield from ((id, f"{user} cites it, but the spec lacks it") for id, user in uses if id not in known)
    yield from ((test.id, "it cites no requirement") for test in tests if not test.requirements)


def _sort_outcomes(
    found: Audit,
    outcomes: Mapping[Weakening, Case | None],
    excuses: Sequence[Excuse],
    *,
    sees_every_place: bool,
) -> None:
    """File each weakening of one family as killed, excused or surviving."""
    needed = set()
    for weakening, killer in outcomes.items():
        entry = {
            "id": weakening.requirement,
            "clause": weakening.clause,
            "source": weakening.source,
            "family": weakening.family,
            "weakening": weakening.how,
            "place": weakening.place,
        }
        found.checks.append(entry)
        excuse = next((excuse for excuse in excuses if excuse.covers(weakening)), None)
        if killer:
            found.killed.append(entry | {"case": killer.id, "slow": killer.slow})
        elif excuse:
            found.excused.append(entry | {"reason": excuse.reason})
            needed.add(excuse)
        else:
            found.survivors.append(entry)
        if killer and excuse:
            what = f"{weakening.how} at {weakening.place or 'every place'}"
            found.note(weakening.check, f"its excuse covers too much: {killer.id} kills {what}")
    for excuse in excuses:
        if excuse.place and not sees_every_place:
            continue  # A check has places only once it is seen to be shared, perhaps with another family.
        if excuse not in needed:
            found.note(str(excuse.check), "its excuse is not needed")
