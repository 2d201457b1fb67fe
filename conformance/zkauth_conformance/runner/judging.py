"""Comparing a reply with a vector."""

from collections.abc import Iterator
from typing import Any

from zkauth import Rejected
from zkauth_conformance.adapter.messages import Reply
from zkauth_conformance.errors import printable
from zkauth_conformance.registry import Operation
from zkauth_conformance.vectors.case import Case


def mismatch(case: Case, reply: Reply) -> str | None:
    """What is wrong with an output or a rejection, if anything."""
    if case.reject:
        return None if reply.reject is not None else "accepted an input that must be rejected"
    if reply.reject is not None:
        return f"rejected a valid input: {printable(reply.reject)}"
    return next(_departures(case.output, reply.output, "output"), None)


def unseeded_mismatch(case: Case, reply: Reply, operation: Operation[Any, Any]) -> str | None:
    """The same for a valid case that a prover has answered without its seed, so that only the proof may differ."""
    if reply.output is None or case.output is None or operation.check_proof is None:
        return mismatch(case, reply)
    expected = case.output | {"proof": reply.output["proof"]}
    if departure := next(_departures(expected, reply.output, "output"), None):
        return departure
    try:
        operation.check_proof(operation.input.parse(case.input), operation.output.parse(reply.output))
    except Rejected as rejection:
        return f"its proof, made without the seed, is rejected for {rejection.requirement}"
    return None


def _departures(expected: Any, actual: Any, path: str) -> Iterator[str]:
    if expected == actual:
        return
    if isinstance(expected, dict) and isinstance(actual, dict):
        for key in expected | actual:
            yield from _departures(expected.get(key), actual.get(key), f"{path}.{key}")
    elif isinstance(expected, list) and isinstance(actual, list):
        if len(expected) != len(actual):
            yield f"{path} has {len(actual)} items; expected {len(expected)}"
        for i, pair in enumerate(zip(expected, actual, strict=False)):
            yield from _departures(*pair, f"{path}[{i}]")
    elif isinstance(expected, str) and isinstance(actual, str) and len(expected) > 128:
        at = next((i for i, (a, b) in enumerate(zip(expected, actual, strict=False)) if a != b), None)
        where = f"differs from byte {at // 2} on" if at is not None else "agrees as far as both go"
        yield printable(f"{path} {where}; it has {len(actual) // 2} bytes, expected {len(expected) // 2}")
    else:
        yield f"{printable(path)} is {printable(str(actual), 130)}; expected {printable(str(expected), 130)}"
