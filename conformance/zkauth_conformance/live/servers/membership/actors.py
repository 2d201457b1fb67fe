"""A member on one device, who can also make requests that are wrong in one way."""

import time
from dataclasses import dataclass
from hashlib import sha256
from secrets import token_bytes
from typing import Literal

from zkauth import Rejected
from zkauth.primitives.encoding import frame
from zkauth.primitives.pasta import FP
from zkauth.profiles import membership
from zkauth.profiles.membership import Change, Evidence, Position, Secret, hashing
from zkauth.profiles.membership.tree import DEVICES, USERS
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.generators.ed25519 import some_scalar
from zkauth_conformance.live.servers.judging import granted, race, some_name
from zkauth_conformance.live.servers.membership.authenticators import HONEST, Authenticator, Flaw
from zkauth_conformance.operations.membership import EvidenceFields, PositionFields
from zkauth_conformance.runner.probes import Inconclusive, Violation
from zkauth_conformance.runner.target import Response, Target
from zkauth_conformance.wire import Json

ROUTES = "http.membership-routes"

Action = Literal["add", "revoke"]


def some_element() -> bytes:
    return FP.encode(*FP.draw(token_bytes, 1))


class Member:
    """In a request that is not `proven`, the proof is a valid one of something else, which costs nothing."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.base = target.base("membership", "/auth/feed/0")
        self.name = some_name()
        self.secret = Secret(*FP.draw(token_bytes, 2))
        self.authenticator = Authenticator()
        self.key = KeyPair.from_scalar(some_scalar(token_bytes))
        self.position = Position(0, 0, USERS.empty[:-1], [FP.decode(self.secret.leaf)])
        """Until it enrols, that in a tree of its own."""

    def send(self, route: str, body: Json, **headers: str) -> Response:
        return self.target.send(f"{self.base}/auth/{route}", body, headers)

    def challenge(self) -> bytes:
        return self.send("challenge", {}).hex("challenge", 32, ROUTES)

    def signed(self, purpose: str, challenge: bytes, context: bytes = b"") -> bytes:
        """WebAuthn's challenge: the hash of a binding, which is encoded here even if the name is not prepared."""
        return sha256(frame(self.target.realm, self.name, purpose, challenge, context)).digest()

    def enrolment(self, challenge: bytes = b"", flaw: Flaw = HONEST) -> Json:
        challenge = challenge or self.challenge()
        credential = self.authenticator.credential(
            self.target.realm, self.signed("register", challenge), flaw
        )
        return {
            "username": self.name,
            "challenge": challenge.hex(),
            "leaf": self.secret.leaf.hex(),
            "credential": credential,
        }

    def enrol(self, challenge: bytes = b"") -> "Member":
        response = self.send("enrol", self.enrolment(challenge))
        if response.code == "NOT_INVITED":
            raise Inconclusive("could not test: enrolment is by invitation")
        self.take(granted(response, "an honest enrolment", ROUTES))
        return self

    def take(self, response: Response) -> None:
        """Move to the position in a reply."""
        try:
            members = {name: response.json.get(name) for name in PositionFields.model_fields}
            self.position = PositionFields.parse(members).position()
            if FP.decode(self.secret.leaf) not in self.position.devices:
                raise ValueError("it lacks the device's leaf")
        except (ValueError, Rejected) as error:
            raise Violation(f"the position is malformed: {error}", ROUTES) from None

    def event(self) -> Json:
        """That of the feed which led to this member's position."""
        version = self.position.version
        events = self.target.send(f"{self.base}/auth/feed/{version // 256}").json.get("events")
        for event in events if isinstance(events, list) else []:
            if isinstance(event, dict) and event.get("version") == version:
                return event
        raise Violation(f"the feed lacks the event of version {version}", ROUTES)

    def login(self, *, challenge: bytes = b"", realm: str = "", age: int = 0, proven: bool = True) -> Json:
        challenge = challenge or self.challenge()
        timestamp = int(time.time()) - age
        if proven:
            public = realm or self.target.realm, challenge, timestamp, self.key.public_key
            evidence = membership.prove_login(self.secret, self.position, *public, token_bytes)
            _Spare.proof = evidence.proof
        else:
            evidence = _unproven(self.position.root(), challenge, timestamp)
        return _members(evidence) | {"session_key": self.key.public_key.hex()}

    def change(
        self,
        action: Action,
        device: "Member | bytes",
        *,
        challenge: bytes = b"",
        prover: "Member | None" = None,
        signer: "Member | None" = None,
        assertion_flaw: Flaw = HONEST,
        credential_flaw: Flaw = HONEST,
        age: int = 0,
        proven: bool = True,
    ) -> Json:
        """Add or revoke a `device`, or a bare leaf. Another device may prove, or sign, in this one's place."""
        realm = self.target.realm
        challenge = challenge or self.challenge()
        leaf = device if isinstance(device, bytes) else device.secret.leaf
        body: Json = {"username": self.name, "action": action, "leaf": leaf.hex()}
        change = Change(action, leaf)
        if action == "add":
            new = Authenticator() if isinstance(device, bytes) else device.authenticator
            body["credential"] = new.credential(realm, self.signed("register", challenge), credential_flaw)
            change = Change(action, leaf, new.name())
        signed = self.signed("change", challenge, change.encode())
        body["assertion"] = (signer or self).authenticator.assertion(realm, signed, assertion_flaw)

        prover = prover or self
        timestamp = int(time.time()) - age
        if proven:
            public = realm, challenge, timestamp, self.name, change
            evidence = membership.prove_change(prover.secret, prover.position, *public, token_bytes)
            _Spare.proof = evidence.proof
        else:
            alone = USERS.root([hashing.user_leaf(DEVICES.root(prover.position.devices))])
            evidence = _unproven(alone, challenge, timestamp)
        return body | _members(evidence)


class _Spare:
    """The latest proof that was made. It is well-formed, and good for no later request."""

    proof = b""


def _unproven(root: int, challenge: bytes, timestamp: int) -> Evidence:
    if not _Spare.proof:
        secret = Secret(1, 2)
        position = Position(0, 0, USERS.empty[:-1], [FP.decode(secret.leaf)])
        public = "unrelated.invalid", bytes(32), 0, bytes(32)
        _Spare.proof = membership.prove_login(secret, position, *public, token_bytes).proof
    return Evidence(FP.encode(root), challenge, some_element(), timestamp, _Spare.proof)


def _members(evidence: Evidence) -> Json:
    return EvidenceFields(**vars(evidence)).dump()


@dataclass(frozen=True)
class Granted:
    """An honest request that was granted. It gives the refusals on its route their meaning."""

    member: Member
    body: Json
    responses: list[Response]

    @property
    def response(self) -> Response:
        return min(self.responses, key=lambda response: response.status)


def logged_in(target: Target) -> Granted:
    """Someone else enrols while the member is proving, and then the login is sent twenty times at once."""
    member = Member(target).enrol()
    body = member.login()
    Member(target).enrol()
    login = Granted(member, body, race(target, f"{member.base}/auth/verify", [body] * 20))
    if login.response.code == "STALE_ROOT":
        raise Violation("a root that was replaced a moment ago is refused", "membership.recent-root")
    granted(login.response, "an honest login", ROUTES)
    return login


@dataclass(frozen=True)
class Household(Granted):
    """A change, with the `second` device that it is about, as that stood while it was live."""

    second: Member
    counter: int
    """That of the assertion which the server took."""
    at: float
    """When the reply came, by `time.monotonic`."""
    event_time: int
    """When the server says that it made the change."""


def with_second_device(target: Target) -> Household:
    member = Member(target).enrol()
    second = Member(target)
    second.name = member.name
    household = _changed(member, "add", second)
    second.take(household.response)
    return household


def after_revocation(target: Target) -> Household:
    """The member of `with_second_device` revokes that device."""
    before = target.shared(with_second_device)
    household = _changed(before.member, "revoke", before.second)
    if FP.decode(before.second.secret.leaf) in household.member.position.devices:
        raise Violation("a revoked leaf is still among the member's devices", "membership.event")
    return household


def _changed(member: Member, action: Action, second: Member) -> Household:
    body = member.change(action, second)
    response = granted(member.send("devices", body), f"an honest change ({action})", ROUTES)
    at = time.monotonic()
    member.take(response)
    event_time = member.event().get("time")
    if not isinstance(event_time, int):
        raise Violation("the event of a change has no time", ROUTES)
    return Household(member, body, [response], second, member.authenticator.counter, at, event_time)
