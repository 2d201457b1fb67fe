"""Where the messages of a proof lie, as the reference's own reading of the honest proof shows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from zkauth_conformance.wire import Step


@dataclass(frozen=True)
class Message:
    name: str
    """For an id: unique in the proof, and free of what a pattern or a shell would act on."""
    step: str
    start: int
    value: bytes


def messages_of(proof: bytes, steps: Sequence[Step]) -> list[Message]:
    """The verifier reports each message as a step. So a step that has the proof's next bytes is a message."""
    messages = []
    uses: Counter[str] = Counter()
    position = 0
    for step in steps:
        if step.value and proof.startswith(step.value, position):
            name = _slug(step.name)
            uses[name] += 1
            unique = name if uses[name] == 1 else f"{name}-again-{uses[name] - 1}"
            messages.append(Message(unique, step.name, position, step.value))
            position += len(step.value)
    if position != len(proof):
        raise RuntimeError(f"the reference's steps cover {position} of the proof's {len(proof)} bytes")
    return messages


def _slug(step: str) -> str:
    """`Advice[0][1]@-1` becomes `advice-0-1-at-minus-1`."""
    spelled = step.lower().replace("@-", "@minus-").replace("@", "-at-")
    return "-".join(re.findall("[a-z0-9]+", spelled))
