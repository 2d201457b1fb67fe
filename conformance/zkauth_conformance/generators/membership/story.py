"""Building the history of a `membership` server. Histories with one beginning share its proofs."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, Self

from zkauth import Rejected
from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.profiles.membership import Change, Position, Secret, Session, prove_change, sign_request
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.generators.ed25519 import some_scalar
from zkauth_conformance.operations import membership
from zkauth_conformance.operations.membership import Attempt, EvidenceFields, History, PositionFields, Request

START = 1_800_000_000_000
"""In milliseconds, at the start of an epoch. Proofs bear this time, so that histories which lie differently
around it can share them."""

CONTENT = b"GET /"

ENDS = {"first": 0, "last": -1}
"""The bytes of a value in which a comparison of part of it misses a change."""

_PROOFS: dict[str, EvidenceFields] = {}


class Story:
    """Devices are named, as `alice/phone`. A proof is prepared, and then sent."""

    def __init__(self, randomness: Randomness, members: int = 0) -> None:
        self.seed = randomness(16)
        self.realm = f"{word(randomness)}.example"
        self.key = KeyPair.from_scalar(some_scalar(randomness))
        self.members = members
        self.now = START
        self.timestamp = START // 1000
        self.server = membership.empty_server(self.realm, members)
        self.events: list[Request] = []
        self.positions: dict[str, Position] = {}
        self.challenges = 0
        self.session = Session(b"", b"", 0)

    def secret(self, device: str) -> Secret:
        return Secret(self._element(device.split("/")[0].encode()), self._element(device.encode()))

    def _element(self, label: bytes) -> int:
        return FP.draw(SeededGenerator(self.seed + label), 1)[0]

    def send(self, **members: Any) -> Self:
        """Add an event. The story's own server takes every proof as valid, and shows what comes of it."""
        event = Request(now=self.now, **members)
        self.events.append(event)
        with suppress(Rejected):
            result = membership.handle(replace(self.server, execute=lambda *_: None), event)
            if isinstance(result, Position):
                self.positions[event.username] = result
            elif result:
                self.session = result
        return self

    def challenge(self, number: int | None = None) -> bytes:
        """Have the server issue the next challenge, or the one of this number."""
        if number is None:
            self.challenges += 1
            number = self.challenges
        drawn = FP.encode(self._element(bytes([number])))
        self.send(action="challenge", challenge=drawn)
        return drawn

    def enrol(self, device: str, leaf: bytes = b"", **changes: Any) -> Self:
        given = {
            "username": device.split("/")[0],
            "leaf": leaf or self.secret(device).leaf,
            "authenticator": device.encode(),
        }
        if "challenge" not in changes:
            given["challenge"] = self.challenge()
        return self.send(action="enrol", **given | changes)

    def bystanders(self, count: int = 1) -> Self:
        """Others enrol. Their challenges are numbered apart, so that the proofs which follow stay the same."""
        for _ in range(count):
            number = 255 - len(self.positions)
            self.enrol(f"user{number}/phone", challenge=self.challenge(number))
        return self

    def attempt(self, device: str, position: Position | None = None) -> Attempt:
        secret = self.secret(device)
        return Attempt(
            credential=FP.encode(secret.credential),
            device_secret=FP.encode(secret.device_secret),
            realm=self.realm,
            position=PositionFields.of(position or self.positions[device.split("/")[0]]),
            challenge=self.challenge(),
            timestamp=self.timestamp,
            session_key=self.key.public_key,
            randomness=self.seed,
        )

    def prepare(self, device: str = "alice/phone", position: Position | None = None, **changes: Any) -> Self:
        """Fetch a challenge, and prove a login."""
        attempt = self.attempt(device, position).but(**changes)
        self.evidence = proved(attempt)
        self.request_fields: dict[str, Any] = {"action": "login", "session_key": attempt.session_key}
        return self

    def prepare_change(
        self,
        action: Literal["add", "revoke"],
        device: str,
        by: str = "alice/phone",
        name: str = "alice",
        *,
        proved_leaf: bytes = b"",
        position: Position | None = None,
    ) -> Self:
        """Fetch a challenge, and prove a change to the devices of `name`."""
        authenticator = device.encode() if action == "add" else b""
        change = Change(action, proved_leaf or self.secret(device).leaf, authenticator)
        position = position or self.positions[by.split("/")[0]]
        public = self.realm, self.challenge(), self.timestamp, name, change
        key = repr((self.seed, by, position.devices, public))
        if key not in _PROOFS:
            evidence = prove_change(self.secret(by), position, *public, SeededGenerator(self.seed))
            _PROOFS[key] = EvidenceFields(**vars(evidence))
        self.evidence = _PROOFS[key]
        self.request_fields = {"username": name, "signed_by": by.encode(), **vars(change)}
        return self

    def submit(self, **changes: Any) -> Self:
        """Send what was prepared last."""
        return self.send(**{"evidence": self.evidence} | self.request_fields | changes)

    def submit_altered(self, **changes: Any) -> Self:
        """Send it with some fields of the evidence replaced."""
        return self.submit(evidence=self.evidence.but(**changes))

    def login(self, **changes: Any) -> Self:
        return self.submit(action="login", **changes)

    def change(
        self,
        action: Literal["add", "revoke"],
        device: str,
        by: str = "alice/phone",
        name: str = "alice",
        **changes: Any,
    ) -> Self:
        return self.prepare_change(action, device, by, name).submit(**changes)

    def request(
        self,
        counter: int,
        key: KeyPair | None = None,
        *,
        session: Session | None = None,
        realm: str = "",
        **changes: Any,
    ) -> Self:
        """Sign a request of the latest session, and send it with `changes`."""
        key = key or self.key
        session = session or self.session
        given = {
            "counter": counter,
            "token": session.token,
            "session_key": key.public_key,
            "ends": session.ends,
            "content": CONTENT,
            "signature": sign_request(key, realm or self.realm, session, counter, CONTENT, bytes),
        }
        return self.send(action="request", **given | changes)

    def amend(self, **changes: Any) -> Self:
        """Change the last event in transit."""
        self.events[-1] = self.events[-1].but(**changes)
        return self

    def wait(self, milliseconds: int) -> Self:
        self.now += milliseconds
        return self

    def at(self, offset: int) -> Self:
        """Set the time to so many milliseconds after `START`."""
        self.now = START + offset
        return self

    def history(self) -> History:
        return History(realm=self.realm, members=self.members, events=self.events)


def proved(attempt: Attempt) -> EvidenceFields:
    key = repr(attempt)
    if key not in _PROOFS:
        _PROOFS[key] = membership.prove(attempt)
    return _PROOFS[key]


def enrolled(randomness: Randomness, at: int = 0) -> Story:
    """bob and alice have enrolled, so many milliseconds after `START`."""
    return Story(randomness).at(at).enrol("bob/phone").enrol("alice/phone")


def some_attempt(randomness: Randomness) -> Attempt:
    return enrolled(randomness).attempt("alice/phone")


def flipped(value: bytes, position: int) -> bytes:
    """With the lowest bit of one byte changed."""
    changed = bytearray(value)
    changed[position] ^= 1
    return bytes(changed)
