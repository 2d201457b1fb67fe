"""A requirement, a claim or a test, in words."""

import json
from collections.abc import Iterator
from typing import Any

from zkauth_conformance import spec
from zkauth_conformance.audit.claims import STATUSES, claims
from zkauth_conformance.catalogue import all_tests
from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.markup import plain
from zkauth_conformance.patterns import matches, suggestion
from zkauth_conformance.runner.probes import Probe
from zkauth_conformance.vectors.case import Case

_LONGEST_SHOWN = 1024


def explain(id: str) -> list[str]:
    tests = {test.id: test for test in all_tests()}
    if id in spec.requirements():
        users = [f"  {test.id}" for test in tests.values() if id in test.requirements]
        return [*_requirement(id), "", "Tested by", *users]
    if claim := next((claim for claim in claims() if claim.id == id), None):
        checks = [f"  tests/formal/{check.source}" for check in claim.checks]
        return [f"{id} ({claim.source})", f"  {plain(claim.text)}", "", STATUSES[claim.method], *checks]
    if id in tests:
        return list(_test(tests[id]))
    if below := [test for test in tests.values() if matches(id, test.id)]:
        return [f"{test.id}: {test.description}" for test in below]
    hint = suggestion(id, [*spec.requirements(), *tests])
    raise UsageError(f"'{printable(id)}' is neither a requirement nor a case{hint}")


def _requirement(id: str) -> list[str]:
    requirement = spec.requirements()[id]
    clauses = [f"    {name}: {sentence}" for name, sentence in requirement.clauses.items()]
    return [f"{id} ({requirement.source})", f"  {requirement.sentence}", *clauses]


def _test(test: Case | Probe) -> Iterator[str]:
    yield from (f"{test.id} ({test.op}{', slow' if test.slow else ''})", f"  {test.description}", "")
    for id in test.requirements:
        yield from _requirement(id)
    if isinstance(test, Probe):
        yield f"\nA live {test.kind} test: each run makes its own inputs."
        return
    yield f"\nInput {json.dumps(_abridged(test.input), indent=2)}"
    if test.reject:
        clause = f" ({test.clause})" if test.clause else ""
        yield f"\nMust be rejected for {test.reject}{clause}. It is made from the valid case {test.base}."
        yield f"  found    {printable(test.found or '')}"
        yield f"  allowed  {printable(test.allowed or '')}"
    else:
        yield f"\nOutput {json.dumps(_abridged(test.output), indent=2)}"
    if test.features:
        yield f"\nFeatures: {', '.join(test.features)}"
    if test.steps:
        yield "\nSteps"
        yield from (f"  {step.name} = {_abridged(step.value.hex())}" for step in test.steps)


def _abridged(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _abridged(member) for key, member in value.items()}
    if isinstance(value, list):
        return [_abridged(item) for item in value]
    if isinstance(value, str) and len(value) > _LONGEST_SHOWN:
        return f"{value[:64]}... ({len(value)} characters)"
    return value
