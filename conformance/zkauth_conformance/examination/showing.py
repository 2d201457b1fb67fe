"""Verdicts and descriptions, for people and for programs."""

from collections.abc import Sequence
from pathlib import Path

import typer

from zkauth import Rejected
from zkauth_conformance import spec
from zkauth_conformance.errors import printable
from zkauth_conformance.examination.claims import Acceptance, Description, Source
from zkauth_conformance.examination.verdicts import Verdict
from zkauth_conformance.terminal import say
from zkauth_conformance.wire import Json

FORMAT = 1
"""The version of the JSON. A later release may add members, and keeps those that it has."""

_LONGEST_LINE = 2000


def _row(label: str, text: str, width: int = 9, colour: str | None = None) -> None:
    say(f"  {label:<{width}}{printable(text, _LONGEST_LINE)}", colour=colour)


def show_sources(system: str, sources: Sequence[Source]) -> None:
    """On standard error, so that the same proof gives the same output in every form."""
    for source in sources:
        place = f"from {source.path}" if source.path else "built in"
        line = f"read {system} {source.part} {place}: {source.form}"
        typer.echo(printable(line, _LONGEST_LINE), err=True)


def show_verdict(verdict: Verdict) -> None:
    show_sources(verdict.system, verdict.sources)
    if isinstance(verdict.outcome, Acceptance):
        remark = printable(verdict.outcome.remark, _LONGEST_LINE)
        say(f"accepted ({remark})" if remark else "accepted", colour="green", bold=True)
    else:
        _show_rejection(verdict.outcome)
    for cause in verdict.causes:
        _row("cause" if cause.shown else "possibly", cause.text, colour="yellow")
    if verdict.steps is not None:
        say("steps" if verdict.steps else "steps: none before the verdict")
        for step in verdict.steps:
            say(f"  {step.name} {step.value.hex()}")


def _show_rejection(rejection: Rejected) -> None:
    requirement = spec.requirements()[rejection.requirement]
    say(f"rejected: {requirement.id}", colour="red", bold=True)
    say(f"{requirement.sentence} ({requirement.source})")
    if rejection.clause:
        _row("clause", f"{rejection.clause}: {requirement.clauses[rejection.clause]}")
    _row("found", rejection.found)
    _row("allowed", rejection.allowed)


def verdict_json(verdict: Verdict) -> Json:
    members: Json = {
        "format": FORMAT,
        "verdict": "accepted" if verdict.accepted else "rejected",
        "system": verdict.system,
    }
    if isinstance(verdict.outcome, Acceptance):
        members["kind"] = verdict.outcome.kind
        members["dangers"] = list(verdict.outcome.dangers)
    else:
        members |= _rejection_json(verdict.outcome)
        members["causes"] = [{"id": c.id, "text": c.text} for c in verdict.causes if c.shown]
        members["possibilities"] = [{"id": c.id, "text": c.text} for c in verdict.causes if not c.shown]
    members["read"] = [
        {"part": source.part, "file": str(source.path) if source.path else None, "form": source.form}
        for source in verdict.sources
    ]
    if verdict.steps is not None:
        members["steps"] = [{"name": step.name, "value": step.value.hex()} for step in verdict.steps]
    return members


def _rejection_json(rejection: Rejected) -> Json:
    requirement = spec.requirements()[rejection.requirement]
    return {
        "requirement": requirement.id,
        "sentence": requirement.sentence,
        "source": requirement.source,
        "clause": rejection.clause,
        "found": rejection.found,
        "allowed": rejection.allowed,
    }


def show_descriptions(path: Path, descriptions: Sequence[Description]) -> None:
    for description in descriptions:
        say(printable(f"{path}: {description.part}", _LONGEST_LINE), bold=True)
        system = description.system if description.supported else f"{description.system} (not supported)"
        facts = {"system": system, "producer": description.producer, "form": description.form}
        rows = facts | description.facts
        width = max(map(len, rows)) + 2
        for label, fact in rows.items():
            first, *others = (fact or ["none"]) if isinstance(fact, list) else [str(fact)]
            _row(label, first, width)
            for other in others:
                _row("", other, width)
        for danger in description.dangers:
            _row("danger", danger, width, colour="yellow")


def description_json(description: Description) -> Json:
    return {
        "part": description.part,
        "system": description.system,
        "supported": description.supported,
        "producer": description.producer,
        "form": description.form,
        "facts": description.facts,
        "dangers": list(description.dangers),
    }
