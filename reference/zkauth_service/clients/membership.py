"""The client of the `membership` profile."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from secrets import token_bytes
from typing import Any, TypeVar

from zkauth.primitives.binding import Binding
from zkauth.primitives.ed25519 import L
from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import draw_below
from zkauth.primitives.text import prepare_username
from zkauth.profiles import membership
from zkauth.profiles.membership import Change, Event, Evidence, Position, Secret, Session
from zkauth.profiles.membership.hashing import PRF_INPUT
from zkauth.proofs.schnorr import KeyPair
from zkauth_service.clients.base import Client
from zkauth_service.clients.positions import position_after, position_in, trimmed
from zkauth_service.clients.signed_session import SignedSession
from zkauth_service.clients.visit import Visit
from zkauth_service.http.client import Connection, Listener, ServiceError
from zkauth_service.http.membership import PAGE, Challenge, EvidenceBody, Feed, PositionBody, Started
from zkauth_service.http.snapshot import Snapshot
from zkauth_service.membership.authenticator import Authenticator
from zkauth_service.membership.passkeys import challenge_of, check_credential

T = TypeVar("T")

_CHANGE_ATTEMPTS = 3


@dataclass(repr=False)
class Device:
    """What a client keeps of one enrolled device. A login, a change and `sync` move its position on."""

    username: str
    authenticator: Authenticator
    leaf: bytes
    position: Position


class MembershipClient(Client):
    """`url` is the server's root, or the profile's base.

    Each login, with its session, has a connection of its own, which no request that names the member uses.
    """

    def __init__(self, url: str, *, listener: Listener | None = None) -> None:
        self._connection = Connection(url, "membership", {}, listener)
        # A socket that stayed open would later close together with a session's, and so name it.
        self._connection.http.headers["Connection"] = "close"
        self._realm = self._connection.realm
        self._visit = partial(Visit, url, listener)
        self._session: SignedSession | None = None

    def close(self) -> None:
        """Release the connections."""
        self._drop_session()
        super().close()

    def enrol(
        self, username: str, password: str, authenticator: Authenticator, invitation: bytes | None = None
    ) -> Device:
        """Become a member, with a first device. If the reply is lost, the tree shows whether that worked."""
        name = prepare_username(username)
        challenge = self._challenge()
        credential = self._create(name, authenticator, challenge)
        leaf = self._secret(name, password, authenticator).leaf
        body = {"username": name, "challenge": challenge.hex(), "leaf": leaf.hex(), "credential": credential}
        if invitation:
            body["invitation"] = invitation.hex()
        try:
            position = self._connection.call(PositionBody, "/auth/enrol", body).position()
        except ServiceError as error:
            if not _may_have_worked(error):
                raise
            tree = self._tree_after(error)
            if tree.index_of(leaf) is None:
                raise
            position = trimmed(position_in(tree, leaf))
        return Device(name, authenticator, leaf, position)

    def recover(self, username: str, password: str, authenticator: Authenticator) -> Device:
        """The `Device` of an authenticator that is enrolled, for a client that never got it or has lost it."""
        name = prepare_username(username)
        leaf = self._secret(name, password, authenticator).leaf
        return Device(name, authenticator, leaf, trimmed(position_in(self._tree(), leaf)))

    def sync(self, device: Device, pages: int = 10_000) -> None:
        """Follow the feed. The first page that it asks for can tell the server which device this is."""
        first, events = device.position.version // PAGE, list[Event]()
        for page in range(first, first + pages):
            events[:-1] = []
            events += (event.event() for event in self._connection.call(Feed, f"/auth/feed/{page}").events)
            device.position = device.position.following(events)
            if (device.position.version + 1) // PAGE == page:
                break

    def login(self, device: Device, password: str, *, sync: bool = True) -> Session:
        """Start an anonymous session, under the root of a tree that is downloaded whole.

        With `sync=False` the root is that of the device's position, which can name the member.
        """
        secret = self._secret(device.username, password, device.authenticator)
        key = KeyPair.from_scalar(draw_below(token_bytes, L))
        with ExitStack() as unless_started:
            visit = unless_started.enter_context(self._visit())
            tree = visit.tree() if sync else None
            challenge, timestamp = visit.challenge()
            # All has been asked for. From here on, what happens may depend on the member.
            position = device.position if tree is None else position_in(tree, secret.leaf)
            evidence = membership.prove_login(
                secret, position, self._realm, challenge, timestamp, key.public_key, token_bytes
            )
            body = _members(evidence) | {"session_key": key.public_key.hex()}
            started = visit.connection.call(Started, "/auth/verify", body)
            unless_started.pop_all()
        device.position = trimmed(position)
        session = Session(started.session_token, key.public_key, started.ends)
        self._drop_session()
        self._session = SignedSession(visit.connection, session, key)
        return session

    def request(self, content: bytes = b"") -> None:
        """Sign and send the session's next request.

        After an error that is not a refusal, this request may or may not have counted, and the session goes on.
        """
        if not self._session:
            raise ValueError("log in first")
        self._session.request(content)

    def devices(self, device: Device) -> list[bytes]:
        """The leaves of the member's live devices as they are now, with those that another device has added."""
        device.position = trimmed(position_in(self._tree(), device.leaf))
        return [FP.encode(leaf) for leaf in device.position.devices if leaf]

    def add_device(
        self, device: Device, password: str, authenticator: Authenticator, new_password: str | None = None
    ) -> Device:
        """Enrol another authenticator, on the word of this one. It may have another password."""
        name = device.username
        secret = self._secret(name, password, device.authenticator)
        its_password = password if new_password is None else new_password

        def add() -> Device:
            challenge = self._challenge()
            credential = self._create(name, authenticator, challenge)
            leaf = self._secret(name, its_password, authenticator).leaf
            expected = challenge_of(Binding(self._realm, name, "register", challenge))
            change = Change("add", leaf, check_credential(credential, self._realm, expected).encode())
            self._change(device, secret, change, challenge, credential=credential)
            return Device(name, authenticator, leaf, device.position)

        return self._on_present_devices(device, secret, add)

    def revoke_device(self, device: Device, password: str, leaf: bytes) -> None:
        """Revoke the device that has this leaf. `devices` lists the leaves."""
        secret = self._secret(device.username, password, device.authenticator)

        def revoke() -> None:
            self._change(device, secret, Change("revoke", leaf), self._challenge())

        self._on_present_devices(device, secret, revoke)

    def _on_present_devices(self, device: Device, secret: Secret, change: Callable[[], T]) -> T:
        """A change is proved for the member's present devices, and again if another changed them meanwhile."""
        self._catch_up(device, secret)
        for _ in range(_CHANGE_ATTEMPTS - 1):
            proved_for = device.position.devices
            try:
                return change()
            except ServiceError as error:
                if error.code != "PROOF_INVALID":
                    raise
                self._catch_up(device, secret)
                if device.position.devices == proved_for:
                    raise
        return change()

    def _catch_up(self, device: Device, secret: Secret) -> None:
        """A device that is not in the tree stays as it is, and its change is refused."""
        tree = self._tree()
        if tree.index_of(secret.leaf) is not None:
            device.position = trimmed(position_in(tree, secret.leaf))

    def _change(
        self, device: Device, secret: Secret, change: Change, challenge: bytes, **more: object
    ) -> None:
        name = device.username
        evidence = membership.prove_change(
            secret, device.position, self._realm, challenge, _minute(), name, change, token_bytes
        )
        assertion = device.authenticator.get(
            self._realm, challenge_of(Binding(self._realm, name, "change", challenge, change.encode()))
        )
        body = _members(evidence) | {
            "username": name,
            "action": change.action,
            "leaf": change.leaf.hex(),
            "assertion": _without_secrets(assertion),
            **more,
        }
        try:
            device.position = self._connection.call(PositionBody, "/auth/devices", body).position()
        except ServiceError as error:
            if not _may_have_worked(error):
                raise
            after = position_after(change, device.position, self._tree_after(error))
            if after is None:
                raise
            device.position = after

    def _tree(self) -> Snapshot:
        with self._visit() as visit:
            return visit.tree()

    def _tree_after(self, failure: ServiceError) -> Snapshot:
        """The tree, to see whether a request took effect. If that fails too, the first failure is reported."""
        try:
            return self._tree()
        except ServiceError:
            raise failure from None

    def _drop_session(self) -> None:
        if self._session:
            self._session.connection.http.close()
        self._session = None

    def _challenge(self) -> bytes:
        return self._connection.call(Challenge, "/auth/challenge", {}).challenge

    def _create(self, name: str, authenticator: Authenticator, challenge: bytes) -> dict[str, Any]:
        expected = challenge_of(Binding(self._realm, name, "register", challenge))
        return _without_secrets(authenticator.create(self._realm, expected))

    def _secret(self, name: str, password: str, authenticator: Authenticator) -> Secret:
        return membership.derive_secret(self._realm, name, password, authenticator.prf(PRF_INPUT))


def _may_have_worked(error: ServiceError) -> bool:
    """A lost reply, or a proxy's error, leaves open what the server did."""
    return not error.refused and error.status != 429


def _without_secrets(credential: dict[str, Any]) -> dict[str, Any]:
    """The results of extensions can hold the PRF's output."""
    return {name: credential[name] for name in ("id", "rawId", "type", "response")}


def _members(evidence: Evidence) -> dict[str, Any]:
    return EvidenceBody(**vars(evidence)).model_dump()


def _minute() -> int:
    """The timestamp of a change. To the second, it would give away the error of the device's clock."""
    return round(time.time() / 60) * 60
