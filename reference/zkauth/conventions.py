"""How the reference rejects input, cites requirements and reports its steps."""

from collections.abc import Callable
from typing import TypeVar

SPEC_VERSION = "1.0"

_Code = TypeVar("_Code")

Observer = Callable[[str, bytes], None]
"""Receives the name and the value of each step, in order."""

Fact = str | int | bytes
"""A phrase, or a public value. It is put into words only if the check fails."""

_LONGEST_FACT = 200


class Rejected(Exception):
    """The input breaks the requirement whose id is `requirement`.

    `clause` names the part that it breaks, and is empty if the requirement is one condition. `found` and
    `allowed` say what the input has and what it should have. They never hold a secret, but may quote the
    sender's text, so escape them before you show them.
    """

    def __init__(self, requirement: str, clause: str = "", found: str = "", allowed: str = "") -> None:
        super().__init__(requirement)
        self.requirement = requirement
        self.clause = clause
        self.found = found
        self.allowed = allowed


def require(
    condition: bool, requirement: str, clause: str = "", *, found: Fact = "", allowed: Fact = ""
) -> None:
    """The one way in which the reference refuses input. Each call checks one condition."""
    if not condition:
        raise Rejected(requirement, clause, _in_words(found), _in_words(allowed))


def _in_words(fact: Fact) -> str:
    """A sender chooses the size of what is found, so its description is bounded."""
    if isinstance(fact, str):
        words = fact
    elif isinstance(fact, bytes):
        words = fact.hex() or "no bytes"
    elif fact.bit_length() > 512:
        words = f"a number of {fact.bit_length()} bits"
    else:
        words = str(fact)
    if len(words) > _LONGEST_FACT:
        return words[:_LONGEST_FACT] + "…"
    return words


def implements(*requirements: str) -> Callable[[_Code], _Code]:
    """Mark the code that meets requirements on a result. `zkauth audit` reads the marks."""
    return lambda code: code


def unobserved(name: str, value: bytes) -> None:
    """The observer that keeps nothing."""
