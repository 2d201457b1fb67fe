"""The routes of the `membership` profile."""

import hmac
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from secrets import token_bytes
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path
from pydantic import Field

from zkauth.conventions import implements
from zkauth.primitives.binding import Binding
from zkauth.primitives.encoding import frame
from zkauth.primitives.pasta import FP
from zkauth.profiles.membership import Change, Event, Evidence, Position, Server, Session
from zkauth.profiles.membership.registry import Registry
from zkauth.profiles.membership.sessions import IDLE
from zkauth_service.fields import Counter, Hex, Hex32, Hex64, Name
from zkauth_service.http import messages, snapshot
from zkauth_service.http.limits import Attempt
from zkauth_service.http.messages import KIB, MALFORMED, PROOF_INVALID, Body, Refusal, largest_body, refusing
from zkauth_service.keys import Secrets
from zkauth_service.membership import cose, invitations, passkeys
from zkauth_service.membership.chunks import Chunks
from zkauth_service.membership.passkeys import NotVerified, Passkey
from zkauth_service.service import Service

__all__ = ["invitation_for", "router"]

PROFILE, PAGE = "membership", 256
_REPLIES = {
    "challenge": (400, "CHALLENGE_EXPIRED", "Challenge has expired"),
    "account.name-free": messages.NAME_TAKEN,
}
_STALE = {
    f"membership.{age}-root": (401, "STALE_ROOT", "The root is not accepted")
    for age in ("known", "recent", "unrevoked")
}


class Challenge(Body):
    challenge: Hex32


class Enrolment(Challenge):
    username: Name
    leaf: Hex32
    credential: dict[str, Any]
    invitation: Hex32 | None = None


class PositionBody(Body):
    version: Counter
    index: int = Field(ge=0, lt=2**20)
    siblings: list[Hex32] = Field(min_length=20, max_length=20)
    devices: list[Hex32] = Field(max_length=2**10)

    @classmethod
    def of(cls, position: Position) -> "PositionBody":
        lists = {name: [FP.encode(x) for x in getattr(position, name)] for name in ("siblings", "devices")}
        return cls(version=position.version, index=position.index, **lists)

    def position(self) -> Position:
        return Position(
            self.version, self.index, [*map(FP.decode, self.siblings)], [*map(FP.decode, self.devices)]
        )


class EventBody(Body):
    version: Counter
    time: Counter
    index: int = Field(ge=0, lt=2**20)
    slot: int = Field(ge=0, lt=2**10)
    leaf: Hex32
    nodes: list[Hex32] = Field(min_length=21, max_length=21)

    @classmethod
    def of(cls, event: Event) -> "EventBody":
        return cls.model_validate(
            vars(event) | {"leaf": FP.encode(event.leaf), "nodes": [*map(FP.encode, event.nodes)]}
        )

    def event(self) -> Event:
        return Event(
            self.version,
            self.time,
            self.index,
            self.slot,
            FP.decode(self.leaf),
            [*map(FP.decode, self.nodes)],
        )


class Feed(Body):
    events: list[EventBody]


class EvidenceBody(Challenge):
    root: Hex32
    nullifier: Hex32
    timestamp: Counter
    proof: Hex

    def evidence(self) -> Evidence:
        return Evidence(self.root, self.challenge, self.nullifier, self.timestamp, self.proof)


class Login(EvidenceBody):
    session_key: Hex32


class Started(Body):
    session_token: Hex32
    ends: Counter
    expires_at: Counter


class SignedRequest(Body):
    session_token: Hex32
    session_key: Hex32
    ends: Counter
    counter: Counter
    content: Hex
    signature: Hex64


class Valid(Body):
    valid: Literal[True]
    expires_at: Counter


class DeviceChange(EvidenceBody):
    username: Name
    action: Literal["add", "revoke"]
    leaf: Hex32
    assertion: dict[str, Any]
    credential: dict[str, Any] = Field(default_factory=dict)


def invitation_for(secrets: Secrets, username: str) -> bytes:
    """The first invitation of this prepared name. It holds until it is withdrawn, or the member is removed."""
    return invitations.nth(secrets, username, withdrawals=0)


@implements("http.membership-routes")
def router(
    service: Service, *, by_invitation: bool = False, refuse_synced_passkeys: bool = False
) -> APIRouter:
    """The routes, to be mounted under any prefix."""
    routes = messages.profile_router(service, PROFILE)
    realm = service.realm
    records = service.records(PROFILE)
    server = Server(
        realm, service.store(PROFILE), service.store("membership sessions"), records, service.workers.run
    )

    stand_in_key = cose.unowned_key()  # An unknown authenticator then costs what a known one does.

    def new_passkey(credential: dict[str, Any], username: str, challenge: bytes) -> Passkey:
        expected = passkeys.challenge_of(Binding(realm, username, "register", challenge))
        passkey = passkeys.check_credential(credential, realm, expected)
        if refuse_synced_passkeys and passkey.syncable:
            raise Refusal(403, "SYNCED_PASSKEY", "This server takes only passkeys that stay on one device")
        return passkey

    def check_invitation(body: Enrolment) -> None:
        if not by_invitation:
            return
        expected = invitations.current(service.secrets, records, body.username)
        if not hmac.compare_digest(body.invitation or b"", expected):
            raise Refusal(403, "NOT_INVITED", "Enrolment needs an invitation for this name")

    @routes.post("/auth/challenge")
    def challenge(body: Body) -> Challenge:
        """Issue a challenge, to nobody in particular."""
        return Challenge(challenge=server.challenge(service.now(), token_bytes))

    @routes.post("/auth/enrol")
    @largest_body(64 * KIB)
    @messages.creates_account
    def enrol(body: Enrolment) -> PositionBody:
        """Add a member with one device."""
        check_invitation(body)
        with (
            refusing("enrolment", _REPLIES, MALFORMED),
            _webauthn((400, "INVALID_ENCODING", "The credential is not valid")),
        ):
            passkey = new_passkey(body.credential, body.username, body.challenge)
            recheck = partial(
                check_invitation, body
            )  # It may be withdrawn while this request waits its turn.
            position = server.enrol(
                body.username, body.leaf, passkey.record(), body.challenge, service.now(), admit=recheck
            )
        return PositionBody.of(position)

    @routes.get("/auth/feed/{page}")
    def feed(page: Annotated[int, Path(ge=0, lt=2**40)]) -> Feed:
        """One page of the changes to the tree."""
        return Feed(events=[EventBody.of(event) for event in server.feed(PAGE * page, PAGE)])

    chunks = Chunks(records)
    snapshot.add_routes(routes, chunks.head, chunks.named)

    @routes.post("/auth/verify")
    @largest_body(32 * KIB)
    def verify(body: Login) -> Started:
        """Log in, anonymously."""
        with refusing("membership login", _REPLIES | _STALE, PROOF_INVALID):
            session = server.login(body.evidence(), body.session_key, now := service.now())
        return Started(session_token=session.token, ends=session.ends, expires_at=now + IDLE)

    @routes.post("/auth/session")
    @largest_body(256 * KIB)
    def session(body: SignedRequest) -> Valid:
        """Check a session's next request."""
        with refusing(
            "membership request", {}, (401, "NOT_AUTHENTICATED", "The session or its signature is not valid")
        ):
            given = Session(body.session_token, body.session_key, body.ends)
            return Valid(
                valid=True,
                expires_at=server.request(given, body.counter, body.content, body.signature, service.now()),
            )

    @routes.post("/auth/devices")
    @largest_body(96 * KIB)
    def devices(body: DeviceChange) -> PositionBody:
        """Add or revoke a device."""
        with refusing("device change", _REPLIES, PROOF_INVALID), _webauthn(PROOF_INVALID):
            change = Change(body.action, body.leaf)
            record = None
            if body.action == "add":
                added = new_passkey(body.credential, body.username, body.challenge)
                change = Change("add", body.leaf, added.encode())
                record = added.record()
            member = Registry(records).member(body.username)
            id = passkeys.id_of(body.assertion)
            signer = next(
                (known for known in (member.authenticators if member else ()) if known[:32] == id), b""
            )
            expected = passkeys.challenge_of(
                Binding(realm, body.username, "change", body.challenge, change.encode())
            )
            with records.atomically():
                count = int.from_bytes(
                    records.get(counter := frame("counter", body.username, id)) or signer[32:36], "big"
                )
                used = passkeys.check_assertion(
                    body.assertion, Passkey(id, signer[36:] or stand_in_key, count), realm, expected
                )
                records.put(counter, used.counter.to_bytes(4, "big"))
            # Only this authenticator's holder gets here, so no address is needed, and none is kept.
            attempt = Attempt(service, PROFILE, f"{body.username} {id.hex()}", "", service.now())
            counted = replace(server, challenges=attempt.counting(server.challenges))
            position = counted.change(
                body.username, change, signer, body.evidence(), attempt.now, record=record
            )
        return PositionBody.of(position)

    return routes


@contextmanager
def _webauthn(reply: messages.Reply) -> Iterator[None]:
    try:
        yield
    except NotVerified:
        raise Refusal(*reply) from None
