"""What a server of the `stark` profile computes."""

from typing import Literal

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives.storage import MemoryStore
from zkauth.profiles.stark.server import Server
from zkauth_conformance.histories import Accounts, accounts_of, replay
from zkauth_conformance.operations.stark.client import ClaimFields, SettingsFields
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Hex, Model, Text


class Stranger(Model):
    realm: Text
    key_secret: Hex
    username: Text


@operation("stark.stand_in")
def stand_in(given: Stranger, observe: Observer) -> SettingsFields:
    """The settings of a name with no account, at a server whose default costs are the floor."""
    server = Server(given.realm, MemoryStore(), pepper=bytes(16), key_secret=given.key_secret)
    return SettingsFields.of(server.settings(given.username))


class Request(Model):
    """A request that reaches the server."""

    action: Literal["challenge", "register", "login", "change"]
    now: int
    """The server's clock, in milliseconds."""
    nonce: Hex
    """In `challenge`, what the server draws. Otherwise, the challenge that the request names."""
    username: Text = ""
    claim: ClaimFields | None = None
    """In `login` and `change`: the claim to the present credential."""
    new_settings: SettingsFields | None = None
    """In `register` and `change`."""
    new_claim: ClaimFields | None = None
    """In `register` and `change`."""
    proof: Hex = b""


class History(Model):
    realm: Text
    pepper: Hex
    key_secret: Hex
    shared_pepper: Hex
    """May be empty if pattern 1 is not offered."""
    suites: list[Text]
    patterns: list[int]
    events: list[Request] = Field(min_length=1)


@operation("stark.serve", timeout=60, guard=True)
def serve(given: History, observe: Observer) -> Accounts:
    """Put the events, in order, to a server that starts empty. Reject if it refuses its own configuration,
    or the last event. Its default costs are the floor."""
    offered = tuple(given.suites), tuple(given.patterns)
    server = Server(given.realm, MemoryStore(), given.pepper, given.key_secret, *offered, given.shared_pepper)
    replay(given.events, lambda event: _handle(server, event), observe)
    return accounts_of(server.store, [event.username for event in given.events])


def _handle(server: Server, event: Request) -> None:
    rest = event.nonce, event.proof, event.now
    match event.action, event.claim, event.new_settings, event.new_claim:
        case "challenge", _, _, _:
            server.challenge(event.now, lambda _: event.nonce)
        case "register", _, SettingsFields() as settings, ClaimFields() as new:
            server.register(event.username, settings.settings(), new.claim(), *rest)
        case "login", ClaimFields() as claim, _, _:
            server.login(event.username, claim.claim(), *rest)
        case "change", ClaimFields() as claim, SettingsFields() as settings, ClaimFields() as new:
            server.change(event.username, claim.claim(), settings.settings(), new.claim(), *rest)
        case _:
            raise ValueError(f"events: a {event.action} lacks a claim or settings")
