"""Anonymous logins, and the sessions that they start."""

import time
from dataclasses import replace
from secrets import token_bytes

from zkauth.primitives.pasta import FP
from zkauth.profiles import membership
from zkauth.profiles.membership import Session, hashing
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.live.servers import forms
from zkauth_conformance.live.servers.judging import (
    FORWARDED,
    PROOF_VERIFIED,
    RELAY,
    altered,
    granted,
    has_status,
    one_wins,
    race,
    refused,
    refused_without_proving,
)
from zkauth_conformance.live.servers.membership.actors import ROUTES, Member, logged_in
from zkauth_conformance.runner.probes import Violation, server_probe
from zkauth_conformance.runner.target import Response, Target
from zkauth_conformance.wire import Json

LIVE, SIGNED = "membership.session-live", "membership.request-signature"
_HOUR = 3_600_000
_CLOCKS_DIFFER = 300_000
"""By no more than this, or the login's timestamp would have been refused."""


def refuses_root(member: Member, what: str) -> None:
    """The member's position has a root that the server may not accept."""

    def attempt(proven: bool) -> Response:
        return member.send("verify", member.login(proven=proven))

    response = refused_without_proving(attempt, lambda reply: reply.code == "STALE_ROOT", what)
    has_status(response, 401, what, ROUTES)


@server_probe("membership/server/honest", ROUTES, "membership.recent-root")
def honest(target: Target) -> None:
    """A member enrols and logs in, although the root has moved, and is in the feed."""
    login = target.shared(logged_in)
    if login.member.event().get("leaf") != login.member.secret.leaf.hex():
        raise Violation("the feed lacks the enrolment", ROUTES)
    nullifier = bytes.fromhex(login.body["nullifier"])
    tag = hashing.tag_of(login.member.key.public_key, nullifier)
    token = hashing.token_of(FP.decode(nullifier), login.body["timestamp"], tag)
    if login.response.hex("session_token", 32, ROUTES) != token:
        raise Violation("the session's token is not the specified hash", "membership.derived-values")


@server_probe("membership/server/forged-proof", PROOF_VERIFIED, "halo2.opening")
def forged_proof(target: Target) -> None:
    """An honest login is granted. One with a new challenge and nullifier and a proof of something else is not."""
    login = target.shared(logged_in)
    member = Member(target).enrol()
    unproven = {
        "a proof of another statement": member.login(proven=False),
        "the proof of a granted login": member.login(proven=False) | {"proof": login.body["proof"]},
    }
    for what, body in unproven.items():
        has_status(refused(member.send("verify", body), what), 401, what, ROUTES)
    for proof in ("", login.body["proof"][:-64], "0" * len(login.body["proof"])):
        body = member.login(proven=False) | {"proof": proof}
        refused(member.send("verify", body), "a proof that is empty, short or all zeros")


@server_probe("membership/server/own-tree", "membership.known-root")
def own_tree(target: Target) -> None:
    """The root is that of a tree of the prover's making."""
    refuses_root(Member(target), "an unknown root")


@server_probe("membership/server/relay", "http.own-realm")
def relay(target: Target) -> None:
    """The proof is for another realm, which names itself in the headers."""
    member = Member(target).enrol()
    body = member.login(realm=RELAY) | {"realm": RELAY}
    refused(member.send("verify", body, **FORWARDED), "a proof for another realm")


@server_probe("membership/server/old-timestamp", "membership.timestamp")
def old_timestamp(target: Target) -> None:
    """The timestamp of a login is five and a half minutes old."""
    member = Member(target).enrol()
    refused(member.send("verify", member.login(age=330)), "an old timestamp")


class _Requests:
    """Those of the session that the shared login started."""

    def __init__(self, target: Target) -> None:
        login = target.shared(logged_in)
        self.member = login.member
        self.started = login.response.json
        if not isinstance(self.started.get("ends"), int):
            raise Violation("the reply to a login has no number `ends`", ROUTES)
        token = login.response.hex("session_token", 32, ROUTES)
        self.session = Session(token, self.member.key.public_key, self.started["ends"])
        self.counter = 0

    def body(
        self, *, key: KeyPair | None = None, session: Session | None = None, realm: str = "", ahead: int = 0
    ) -> Json:
        session = session or self.session
        counter = self.counter + ahead
        signed = realm or self.member.target.realm, session, counter, b"pay"
        signature = membership.sign_request(key or self.member.key, *signed, token_bytes)
        return {
            "session_token": session.token.hex(),
            "session_key": session.key.hex(),
            "ends": session.ends,
            "counter": counter,
            "content": b"pay".hex(),
            "signature": signature.hex(),
        }

    def accept(self, body: Json, what: str, requirement: str = ROUTES) -> Response:
        response = granted(self.member.send("session", body), what, requirement)
        self.counter += 1
        return response

    def refuse(self, body: Json, what: str, requirement: str) -> None:
        response = self.member.send("session", body)
        if response.ok:
            self.member.target.forget(logged_in)  # Its next counter is no longer known.
            self.member.target.forget(_Requests)
        has_status(refused(response, what, requirement), 401, what, ROUTES)


@server_probe("membership/server/session", LIVE, SIGNED)
def session(target: Target) -> None:
    """An honest request is granted once. Another key, token, end or counter is refused, however well it signs."""
    requests = target.shared(_Requests)
    own = requests.session
    first = requests.body()
    requests.accept(first, "an honest request")
    requests.refuse(first, "a replayed request", LIVE)
    requests.refuse(requests.body(ahead=-1), "a new request with a used counter", LIVE)
    requests.refuse(requests.body(ahead=1), "a request that skips a counter", LIVE)
    thief = KeyPair.from_scalar(7)
    stolen = requests.body(key=thief, session=replace(own, key=thief.public_key))
    requests.refuse(stolen, "the session's token with a thief's key", LIVE)
    others = {
        "a later end": replace(own, ends=own.ends + 1),
        "another first byte of its token": replace(own, token=altered(own.token, 0)),
        "another last byte of its token": replace(own, token=altered(own.token, -1)),
    }
    for what, other in others.items():
        requests.refuse(requests.body(session=other), f"a session with {what}", LIVE)
    requests.accept(requests.body(), "the session's next request", LIVE)


@server_probe("membership/server/session-signature", SIGNED, "schnorr.equation")
def session_signature(target: Target) -> None:
    """The signature is a thief's, or on another content, counter or realm. None of that uses the counter up."""
    requests = target.shared(_Requests)
    requests.accept(requests.body(), "an honest request")
    forged = {
        "a thief's signature": requests.body(key=KeyPair.from_scalar(7)),
        "a signature on other content": requests.body() | {"content": b"pay more".hex()},
        "a signature on another counter": requests.body(ahead=-1) | {"counter": requests.counter},
        "a signature for another realm": requests.body(realm=RELAY),
    }
    for what, body in forged.items():
        requests.refuse(body, what, SIGNED)
    requests.accept(requests.body(), "an honest request after a stranger's", LIVE)
    forms.refuses_malformed(target, f"{requests.member.base}/auth/session", requests.body())


@server_probe("membership/server/session-race", LIVE)
def session_race(target: Target) -> None:
    """Ten copies of a session's request arrive together."""
    requests = target.shared(_Requests)
    responses = race(target, f"{requests.member.base}/auth/session", [requests.body()] * 10)
    requests.counter += 1
    one_wins(responses, "requests with one counter")


@server_probe("membership/server/session-length", LIVE)
def session_length(target: Target) -> None:
    """A session says that it ends within twelve hours, and waits no more than one for a request."""
    requests = target.shared(_Requests)
    reply = requests.accept(requests.body(), "an honest request").json
    latest = 1000 * time.time() + _CLOCKS_DIFFER
    times = [(requests.started, "ends", 12), (requests.started, "expires_at", 1), (reply, "expires_at", 1)]
    for said, name, hours in times:
        if not isinstance(said.get(name), int):
            raise Violation(f"a reply has no number `{name}`", ROUTES)
        if said[name] > latest + hours * _HOUR:
            raise Violation(f"{name} is more than {hours} h away")
