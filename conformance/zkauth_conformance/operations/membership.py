"""Operations of the `membership` profile."""

from functools import lru_cache
from operator import call
from typing import Literal

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives.encoding import frame
from zkauth.primitives.pasta import FP
from zkauth.primitives.storage import MemoryRecords, MemoryStore
from zkauth.profiles import membership
from zkauth.profiles.membership import (
    Change,
    Event,
    Evidence,
    Position,
    Secret,
    Server,
    Session,
    circuit,
    relation,
)
from zkauth.profiles.membership.client import login_statement
from zkauth.profiles.membership.tree import Path
from zkauth.proofs import halo2
from zkauth_conformance.histories import replay
from zkauth_conformance.operations.field import decoded, encoded
from zkauth_conformance.operations.halo2 import PROVER_STEPS, VERIFIER_STEPS, Keyed
from zkauth_conformance.operations.randomness import source
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Accepted, Hex, Model, Text

_OWN_STEPS = {
    "credential": "membership.credential",
    "device-secret": "membership.device-secret",
    "device-leaf": "membership.derived-values",
    "device-root": "membership.tree",
    "user-leaf": "membership.derived-values",
    "root": "membership.tree",
    "scope": "membership.derived-values",
    "occasion": "membership.derived-values",
    "nullifier": "membership.derived-values",
    "tag": "membership.derived-values",
}
_CIRCUIT_STEPS = {
    "key": "membership.key",
    "Instance": "membership.statement",
    "column[Advice]": "membership.key",
}


class Password(Model):
    realm: Text
    username: Text
    password: Text
    prf_output: Hex


class Secrets(Model):
    credential: Hex
    device_secret: Hex

    def secret(self) -> Secret:
        return Secret(FP.decode(self.credential), FP.decode(self.device_secret))


class Derived(Secrets):
    leaf: Hex


@operation("membership.derive_secret", timeout=60, steps=_OWN_STEPS)
def derive_secret(given: Password, observe: Observer) -> Derived:
    """Derive the credential, the device secret and the device leaf."""
    secret = membership.derive_secret(given.realm, given.username, given.password, given.prf_output)
    derived = Derived(
        credential=FP.encode(secret.credential),
        device_secret=FP.encode(secret.device_secret),
        leaf=secret.leaf,
    )
    observe("credential", derived.credential)
    observe("device-secret", derived.device_secret)
    observe("device-leaf", derived.leaf)
    return derived


@operation("membership.key", timeout=60)
def key(given: Accepted, observe: Observer) -> Keyed:
    """Give the circuit's verifying key, on one line."""
    return Keyed(key=halo2.write_key(circuit.keys().verifying_key).encode())


class PositionFields(Model):
    version: int
    index: int = Field(ge=0, lt=2**20)
    siblings: list[Hex] = Field(min_length=20, max_length=20)
    devices: list[Hex] = Field(max_length=2**10)

    @classmethod
    def of(cls, position: Position) -> "PositionFields":
        lists = {name: encoded(FP, getattr(position, name)) for name in ("siblings", "devices")}
        return cls(version=position.version, index=position.index, **lists)

    def position(self) -> Position:
        return Position(self.version, self.index, decoded(FP, self.siblings), decoded(FP, self.devices))


class EventFields(Model):
    version: int
    time: int
    index: int = Field(ge=0, lt=2**20)
    slot: int = Field(ge=0, lt=2**10)
    leaf: Hex
    nodes: list[Hex] = Field(min_length=21, max_length=21)

    @classmethod
    def of(cls, event: Event) -> "EventFields":
        return cls.model_construct(
            None, **vars(event) | {"leaf": FP.encode(event.leaf), "nodes": encoded(FP, event.nodes)}
        )


class News(Model):
    position: PositionFields
    events: list[EventFields]


@operation("membership.follow", guard=True)
def follow(given: News, observe: Observer) -> PositionFields:
    """Move a position on through events of the feed."""
    events = [
        Event(e.version, e.time, e.index, e.slot, FP.decode(e.leaf), decoded(FP, e.nodes))
        for e in given.events
    ]
    return PositionFields.of(given.position.position().following(events))


class Instance(Secrets):
    root: Hex
    challenge: Hex
    nullifier: Hex
    slot: int = Field(ge=0, lt=2**10)
    device_siblings: list[Hex] = Field(min_length=10, max_length=10)
    index: int = Field(ge=0, lt=2**20)
    siblings: list[Hex] = Field(min_length=20, max_length=20)

    def parts(self) -> tuple[relation.Statement, relation.Witness]:
        root, challenge, nullifier = decoded(FP, [self.root, self.challenge, self.nullifier])
        paths = (
            Path(self.slot, decoded(FP, self.device_siblings)),
            Path(self.index, decoded(FP, self.siblings)),
        )
        secret = self.secret()
        return relation.Statement(root, challenge, nullifier, 0, bytes(32), 0), relation.Witness(
            secret.credential, secret.device_secret, *paths
        )


@operation("membership.check", steps=_OWN_STEPS)
def check(given: Instance, observe: Observer) -> Accepted:
    """Check a witness against the relation. A circuit can stand behind this."""
    relation.check(*given.parts(), observe=observe)
    return Accepted()


class Attempt(Secrets):
    realm: Text
    position: PositionFields
    challenge: Hex
    timestamp: int = Field(ge=0, lt=2**53)
    session_key: Hex
    randomness: Hex | None = None
    """A seed, with which the proof is exact. Without it the prover uses its own randomness."""


class EvidenceFields(Model):
    root: Hex
    challenge: Hex
    nullifier: Hex
    timestamp: int = Field(ge=0, lt=2**53)
    proof: Hex

    def evidence(self) -> Evidence:
        return Evidence(**dict(self))


def _check_proof(given: Attempt, evidence: EvidenceFields) -> None:
    verify(Login(realm=given.realm, session_key=given.session_key, **dict(evidence)))


@operation(
    "membership.prove",
    timeout=120,
    steps=_OWN_STEPS | PROVER_STEPS | _CIRCUIT_STEPS,
    check_proof=_check_proof,
)
def prove(given: Attempt, observe: Observer) -> EvidenceFields:
    """Make the evidence of a login."""
    public = given.realm, given.challenge, given.timestamp, given.session_key
    evidence = membership.prove_login(
        given.secret(), given.position.position(), *public, source(given.randomness), observe=observe
    )
    return EvidenceFields(**vars(evidence))


class Login(EvidenceFields):
    realm: Text
    session_key: Hex


@operation("membership.verify", timeout=60, guard=True, steps=_OWN_STEPS | VERIFIER_STEPS | _CIRCUIT_STEPS)
def verify(given: Login, observe: Observer) -> Accepted:
    """Verify the proof of a login, whatever its root and time."""
    evidence = Evidence(given.root, given.challenge, given.nullifier, given.timestamp)
    statement = login_statement(given.realm, evidence, given.session_key)
    statement.report(observe)
    halo2.verify(circuit.keys().verifying_key, [statement.instance()], given.proof, observe=observe)
    return Accepted()


class Request(Model):
    """A request that reaches the server, after WebAuthn has been checked."""

    action: Literal["challenge", "enrol", "login", "request", "add", "revoke"]
    now: int = Field(ge=0, lt=2**53)
    """In milliseconds."""
    challenge: Hex = b""
    """In `challenge`, what the server draws. In `enrol`, the one that it names."""
    username: Text = ""
    leaf: Hex = b""
    authenticator: Hex = b""
    """That of the new device."""
    signed_by: Hex = b""
    evidence: EvidenceFields | None = None
    session_key: Hex = b""
    token: Hex = b""
    ends: int = 0
    counter: int = Field(default=0, ge=0, lt=2**53)
    content: Hex = b""
    signature: Hex = b""


class History(Model):
    realm: Text
    members: int = Field(default=0, ge=0, le=2**20)
    """The index of the first member to enrol. The leaves before it stay empty."""
    events: list[Request] = Field(min_length=1)


class Outcome(Model):
    feed: list[EventFields]
    tokens: list[Hex]
    """Of the sessions that were started."""


def handle(server: Server, event: Request) -> Session | Position | None:
    evidence = event.evidence.evidence() if event.evidence else Evidence(b"", b"", b"", 0)
    match event.action:
        case "challenge":
            server.challenge(event.now, lambda _: event.challenge[::-1].rjust(64, b"\0"))
        case "enrol":
            return server.enrol(event.username, event.leaf, event.authenticator, event.challenge, event.now)
        case "login":
            return server.login(evidence, event.session_key, event.now)
        case "request":
            server.request(
                Session(event.token, event.session_key, event.ends),
                event.counter,
                event.content,
                event.signature,
                event.now,
            )
        case action:
            return server.change(
                event.username,
                Change(action, event.leaf, event.authenticator),
                event.signed_by,
                evidence,
                event.now,
            )
    return None


_call_once = lru_cache(maxsize=256)(call)
"""Many histories begin with the same login, whose proof need verify only once. A rejection is not remembered."""


def empty_server(realm: str, members: int = 0) -> Server:
    server = Server(realm, MemoryStore(), MemoryStore(), MemoryRecords(), execute=_call_once)
    server.records.put(frame("members"), members.to_bytes(8, "big"))
    return server


@operation("membership.serve", timeout=60, guard=True)
def serve(given: History, observe: Observer) -> Outcome:
    """Put the events, in order, to a server that starts empty. Reject if it refuses the last one."""
    server, results = empty_server(given.realm, given.members), []
    replay(given.events, lambda event: results.append(handle(server, event)), observe)
    feed = [EventFields.of(event) for event in server.feed(1, len(given.events))]
    return Outcome(feed=feed, tokens=[result.token for result in results if isinstance(result, Session)])
