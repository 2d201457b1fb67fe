"""One vector."""

from typing import Literal, Self

from pydantic import model_validator

from zkauth_conformance.wire import Json, Model, Step, Text

SetupName = Literal["test", "aztec"]


class Case(Model):
    """An input to an operation, with its exact output or the requirement it breaks."""

    id: str
    """A stable path that starts with the two parts of the operation's name."""
    op: str
    description: str
    requirements: list[str]
    """The ids of the requirements that the case exercises."""
    features: dict[str, str] | None = None
    """What sets a valid case apart from others, each with the requirement that governs it."""
    setup: SetupName | None = None
    """The setup that an implementation has to load, where not all can load any."""
    slow: bool = False
    """The case costs the reference over a second."""
    base: str | None = None
    """For a rejection: the valid case it was made from."""
    input: Json
    output: Json | None = None
    reject: str | None = None
    """The id of the requirement that the input breaks."""
    clause: str | None = None
    """The clause that it breaks, if the requirement has several."""
    found: Text | None = None
    """For a rejection: what the input has."""
    allowed: Text | None = None
    """For a rejection: what it should have."""
    steps: list[Step] | None = None
    """Named intermediate values, in order."""

    @model_validator(mode="after")
    def _has_one_verdict(self) -> Self:
        if (self.output is None) == (self.reject is None) or (self.reject is None) != (self.base is None):
            raise ValueError("a case has either an output, or a reject and a base")
        return self
