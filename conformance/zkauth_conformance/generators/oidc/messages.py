"""The checks that every message gets, on every operation: its form, signer, number, expiry and signature."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from zkauth.primitives.ed25519 import L
from zkauth.profiles.oidc.wallet import OPERATIONS
from zkauth_conformance.generators.ed25519 import le32
from zkauth_conformance.generators.oidc.plots import (
    SALT,
    Plot,
    idle,
    phone,
    proposed,
    refused,
    transfer,
)
from zkauth_conformance.generators.oidc.story import Story
from zkauth_conformance.generators.oidc.world import DAY


@dataclass(frozen=True)
class Move:
    """A valid use of an operation. `arguments` gives them once the story is prepared."""

    operation: str
    signer: str
    arguments: Callable[[Story], Sequence[bytes]]

    def prepared(self, story: Story, signer: str = "") -> Story:
        if self.needs_phone(signer):
            phone(story)
        if self.operation in ("accept-seed-key", "withdraw-proposal"):
            proposed(story)
        return story

    def needs_phone(self, signer: str = "") -> bool:
        role, _ = OPERATIONS[self.operation]
        return role in ("factor", "recovery") or signer == "phone"

    def send(self, story: Story, signer: str = "", **changes: Any) -> Story:
        return story.send(signer or self.signer, self.operation, *self.arguments(story), **changes)

    def refused(self, fault: str, requirement: str, why: str, plot: Plot, signer: str = "") -> None:
        base = transfer if self.needs_phone(signer) else None
        refused(
            f"{self.operation}/{fault}",
            requirement,
            why,
            lambda story: plot(self.prepared(story, signer)),
            base,
        )


MOVES = {
    move.operation: move
    for move in [
        Move("add-factor", "laptop", lambda s: s.world.arguments_for(s.statement("laptop"))),
        Move("transfer", "phone", lambda s: [b"\7" * 32, (5).to_bytes(16, "big")]),
        Move("leave", "phone", lambda s: []),
        Move("propose-seed-key", "phone", lambda s: [s.key("new seed")]),
        Move("withdraw-proposal", "phone", lambda s: []),
        Move("accept-seed-key", "recovery", lambda s: [s.key("new seed")]),
        Move("replace-identity", "seed", lambda s: [b"https://new.example", bytes(31) + b"\1"]),
        Move("replace-recovery-key", "seed", lambda s: [s.key("new recovery"), SALT]),
        Move("remove-factor", "seed", lambda s: [s.key("phone")]),
    ]
}
_SIGNERS = {
    "phone": "a factor",
    "seed": "the seed-phrase key",
    "recovery": "the recovery key",
    "stranger": "a stranger",
}
_TOLD_AS_STORIES = {
    ("accept-seed-key", "phone"),
    ("replace-recovery-key", "phone"),
    ("replace-identity", "recovery"),
}


def _wrong_signer(move: Move, signer: str) -> None:
    move.refused(
        f"by-{signer}", "role", f"It is signed by {_SIGNERS[signer]}.", lambda s: move.send(s, signer), signer
    )


def _wrong_size(move: Move, index: int, fault: str, resize: Callable[[bytes], bytes]) -> None:
    def plot(story: Story) -> Story:
        arguments = list(move.arguments(story))
        arguments[index] = resize(arguments[index])
        return story.send(move.signer, move.operation, *arguments)

    move.refused(f"argument-{index}-{fault}", "operation", f"It is one byte too {fault}.", plot)


def _every_message(move: Move) -> None:
    role, sizes = OPERATIONS[move.operation]
    for signer in _SIGNERS:
        is_told = move.operation == "transfer" or (move.operation, signer) in _TOLD_AS_STORIES
        if role != "anyone" and signer != move.signer and not is_told:
            _wrong_signer(move, signer)

    def skipping(story: Story) -> Story:
        return move.send(story, sequence=story.wallet.sequences.get(story.key(move.signer), 0) + 1)

    move.refused(
        "forged", "schnorr.equation", "A stranger made the signature.", lambda s: move.send(s).forged()
    )
    if move.operation != "transfer":  # Its cases are among the stories.
        move.refused("skipped-number", "sequence", "A later message comes first.", skipping)
        move.refused(
            "stale", "message-expiry", "It arrives at its expiry.", lambda s: move.send(s, expiry=s.now)
        )
    if move.operation != "transfer" and role in ("factor", "anyone"):
        why = "It expires a second after the factor."
        move.refused("outlives-factor", "message-expiry", why, lambda s: move.send(s, expiry=s.now + DAY + 1))

    move.refused(
        "extra-argument",
        "operation",
        "An empty argument follows.",
        lambda s: s.send(move.signer, move.operation, *move.arguments(s), b""),
    )
    for index, size in enumerate(sizes):
        if size == 8:  # A number: a zero byte before it keeps its value.
            _wrong_size(move, index, "long", lambda number: bytes(1) + number)
        elif size is not None:
            _wrong_size(move, index, "long", lambda argument: argument + bytes(1))
        if size in (8, 16) or move.operation in ("transfer", "remove-factor"):
            _wrong_size(move, index, "short", lambda argument: argument[1:])


for _move in MOVES.values():
    _every_message(_move)

refused(
    "remove-factor/no-argument", "operation", "It names no key.", lambda s: s.send("seed", "remove-factor")
)
refused(
    "unknown-operation-with-no-argument",
    "operation",
    "It must not pass as doing nothing.",
    lambda s: s.send("seed", "ping"),
)
refused(
    "operation-in-upper-case",
    "operation",
    "Names are compared exactly.",
    lambda s: s.send("seed", "REMOVE-FACTOR", "phone"),
)
refused(
    "replace-identity/long-issuer",
    "operation",
    "513 bytes, in 257 characters.",
    lambda s: s.send("seed", "replace-identity", "é".encode() * 256 + b"a", bytes(32)),
)


def _in_transit(
    operation: str, field: str, changes: Callable[[Story], dict[str, object]], **signed: Any
) -> None:
    """The changed message is valid but for its signature."""
    move = MOVES[operation]
    why = f"The {field.replace('-', ' ')} is changed after signing."
    move.refused(
        f"changed-{field}", "schnorr.equation", why, lambda s: move.send(s, **signed).tampered(**changes(s))
    )


def _argument(index: int, value: bytes) -> Callable[[Story], dict[str, object]]:
    def changes(story: Story) -> dict[str, object]:
        arguments = list(story.events[-1].arguments)
        arguments[index] = value
        return {"arguments": arguments}

    return changes


_in_transit("remove-factor", "number", lambda s: {"sequence": 0}, sequence=1)
_in_transit("remove-factor", "expiry", lambda s: {"expiry": s.now + 2})
_in_transit("withdraw-proposal", "operation", lambda s: {"operation": "leave"})
_in_transit("transfer", "recipient", _argument(0, b"\7" * 31 + b"\x08"))
_in_transit("transfer", "amount", _argument(1, (6).to_bytes(16, "big")))
_in_transit("replace-identity", "issuer", _argument(0, b"https://old.example"))
_in_transit("replace-recovery-key", "salt", _argument(1, b"\1" * 16))


def _signature(name: str, requirement: str, why: str, edit: Callable[[bytes], bytes]) -> None:
    refused(name, requirement, why, lambda s: idle(s).tampered(signature=edit(s.events[-1].signature)))


_signature("no-signature", "schnorr.proof-length", "The signature is empty.", lambda signature: b"")
_signature(
    "signature-plus-order",
    "schnorr.response-canonical",
    "A second spelling of the signature.",
    lambda signature: signature[:32] + le32(int.from_bytes(signature[32:], "little") + L),
)
