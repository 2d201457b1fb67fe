"""A wallet's history."""

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.profiles import oidc
from zkauth_conformance.histories import replay
from zkauth_conformance.operations.oidc.statement import Trusting
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Hex, Model, Text
from zkauth_service.oidc.state import to_json


class Creation(Model):
    realm: Text
    issuer: Text
    zk_id: Hex
    seed_key: Hex
    recovery_key: Hex
    recovery_salt: Hex


class Event(Model):
    now: int
    """In seconds."""
    signer: Hex
    sequence: int = Field(ge=0, lt=2**64)
    expiry: int = Field(ge=0, lt=2**64)
    operation: str
    arguments: list[Hex]
    signature: Hex


class History(Trusting):
    creation: Creation
    events: list[Event] = Field(min_length=1)


class State(Model):
    id: Hex
    issuer: Text
    zk_id: Hex
    seed_key: Hex
    recovery_key: Hex
    recovery_salt: Hex
    factors: dict[str, int]
    """By the hex of the key, as are the next two maps."""
    removed: dict[str, int]
    sequences: dict[str, int]
    proposal: Hex
    proposer: Hex
    transferred: str
    """In decimal."""


class States(Model):
    states: list[State]
    """The state after each event. A refused one leaves it as it was."""


_STEPS = {"wallet_id": "oidc.wallet-id", "digest": "oidc.message-digest"}


@operation("oidc.wallet", timeout=30, guard=True, steps=_STEPS)
def wallet(given: History, observe: Observer) -> States:
    """Create a wallet and apply the messages in order. Reject if it refuses its creation or the last one."""
    trust, states = given.trust(), [oidc.create(**dict(given.creation))]
    observe("wallet_id", states[0].id)

    def handle(event: Event) -> None:
        message = oidc.Message(
            event.signer, event.sequence, event.expiry, event.operation, event.arguments, event.signature
        )
        observe(f"digest[{len(states) - 1}]", message.digest(states[0].id))
        states.append(states[-1])
        states[-1] = oidc.apply(states[-1], message, event.now, trust)

    replay(given.events, handle, observe)
    return States(states=[State.parse(to_json(state)) for state in states[1:]])
