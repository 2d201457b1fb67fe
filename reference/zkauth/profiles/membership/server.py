"""The server's side of enrolment, login and a change of devices."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import call
from typing import Any

from zkauth.conventions import implements, require
from zkauth.primitives import storage
from zkauth.primitives.binding import check_realm, check_username
from zkauth.primitives.encoding import frame
from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.storage import Account, Records, Store
from zkauth.profiles.membership import circuit, hashing, sessions
from zkauth.profiles.membership.client import Change, Evidence, change_statement, login_statement
from zkauth.profiles.membership.registry import Member, Registry
from zkauth.profiles.membership.relation import Statement
from zkauth.profiles.membership.sessions import Session
from zkauth.profiles.membership.tree import DEVICES, USERS, Event, Position
from zkauth.proofs import halo2
from zkauth.proofs.schnorr import decode_public_key

CHALLENGE_LIFETIME, SKEW = 300_000, 300_000


def verify(statement: Statement, proof: bytes) -> None:
    halo2.verify(circuit.keys().verifying_key, [statement.instance()], proof)


@dataclass(frozen=True)
class Server:
    """Each method returns if the request is granted and raises `Rejected` if not. `now` is in ms."""

    realm: str
    challenges: Store
    sessions: Store
    records: Records
    execute: Callable[..., Any] = call
    """Calls a verifier with its arguments. A service may do that in another process."""

    def __post_init__(self) -> None:
        check_realm(self.realm)

    @implements("membership.challenge")
    def challenge(self, now: int, randomness: Randomness) -> bytes:
        """A fresh challenge, which anyone may answer."""
        return storage.issue_challenge(
            self.challenges, "", now + CHALLENGE_LIFETIME, lambda _: FP.encode(*FP.draw(randomness, 1))
        )

    def enrol(
        self,
        username: str,
        leaf: bytes,
        authenticator: bytes,
        challenge: bytes,
        now: int,
        *,
        admit: Callable[[], None] = lambda: None,
    ) -> Position:
        """Add a member with one device, whose WebAuthn credential the caller has checked.

        `admit` is the caller's policy of enrolment. It runs within the atomic step, and refuses by raising.
        """
        storage.spend_challenge(self.challenges, "", challenge, now)
        check_username(username)
        with self.records.atomically():
            admit()
            registry = Registry(self.records)
            require(
                registry.member(username) is None,
                "account.name-free",
                found="a name that has an account",
                allowed="a free name",
            )
            newcomer = Member(registry.number("members"), [], [])
            return registry.set_device(username, newcomer, 0, self._new_leaf(leaf), authenticator, now)

    def feed(self, first: int, count: int) -> list[Event]:
        """Up to `count` events, from version `first` on."""
        registry = Registry(self.records)
        return list(
            filter(
                None, map(registry.event, range(first, min(first + count, registry.number("version") + 1)))
            )
        )

    def login(self, evidence: Evidence, session_key: bytes, now: int) -> Session:
        """Start a session for someone who is a member."""
        storage.spend_challenge(self.challenges, "", evidence.challenge, now)
        statement = login_statement(self.realm, evidence, session_key)
        decode_public_key(session_key)
        store = self._live_sessions()  # First, so that a removal during this login ends its session too.
        Registry(self.records).check_root(evidence.root, now)
        self._accept(statement, evidence, now)
        session = Session(
            hashing.token_of(statement.nullifier, statement.timestamp, statement.tag),
            session_key,
            now + sessions.CAP,
        )
        sessions.expect_request(store, session, 0, now)
        return session

    def request(self, session: Session, counter: int, content: bytes, signature: bytes, now: int) -> int:
        """Accept a session's next request. Returns the time by which the one after it has to come."""
        store = self._live_sessions()
        return sessions.accept_request(store, self.realm, session, counter, content, signature, now)

    def change(
        self,
        username: str,
        change: Change,
        signed_by: bytes,
        evidence: Evidence,
        now: int,
        *,
        record: bytes | None = None,
    ) -> Position:
        """Add or revoke a device. The caller has checked an assertion of the authenticator `signed_by`.

        `record` is what to keep of a new authenticator, if not the id that the change gives it.
        """
        storage.spend_challenge(self.challenges, "", evidence.challenge, now)
        statement = change_statement(self.realm, evidence, username, change)
        self._accept(statement, evidence, now)
        with self.records.atomically():
            registry = Registry(self.records)
            member = _owner(registry.member(username), signed_by, evidence.root)
            if change.action == "add":
                first_empty = [*member.leaves, 0].index(0)
                leaf = self._new_leaf(change.leaf)
                kept = record or change.authenticator
                return registry.set_device(username, member, first_empty, leaf, kept, now)
            slot = _slot_to_revoke(member, FP.decode(change.leaf))
            return registry.set_device(username, member, slot, 0, b"", now)

    def _live_sessions(self) -> Store:
        """Nobody knows which sessions are a removed member's, so a removal ends them all."""
        removal = Registry(self.records).last_removal()
        return _SessionsSince(removal, self.sessions) if removal else self.sessions

    def _new_leaf(self, encoded: bytes) -> int:
        """Record a device's leaf, so that it can never be enrolled again."""
        leaf = FP.decode(encoded)
        require(leaf != 0, "membership.new-leaf", "not-empty", found="the empty leaf, 0", allowed="any other")
        unused = self.records.add(frame("leaf", encoded), b"")
        require(
            unused,
            "membership.new-leaf",
            "unused",
            found="a leaf that a device has had",
            allowed="a new leaf",
        )
        return leaf

    def _accept(self, statement: Statement, evidence: Evidence, now: int) -> None:
        """The checks that every proof gets, whether of a login or of a change."""
        ahead = 1000 * statement.timestamp - now
        require(
            -SKEW < ahead < SKEW,
            "membership.timestamp",
            found=f"a timestamp {ahead:+} ms from now",
            allowed=f"less than {SKEW} ms either way",
        )
        self.execute(verify, statement, evidence.proof)
        unspent = self.records.add(frame("nullifier", evidence.nullifier), b"")
        require(
            unspent,
            "membership.nullifier-unspent",
            found=evidence.nullifier,
            allowed="a nullifier that has not been accepted before",
        )


@dataclass(frozen=True)
class _SessionsSince:
    """The part of a store that holds the sessions which began after one removal and before the next."""

    removal: int
    store: Store

    def put_challenge(self, owner: str, nonce: bytes, expiry: int) -> None:
        self.store.put_challenge(f"{owner} after {self.removal}", nonce, expiry)

    def take_challenge(self, owner: str, nonce: bytes) -> int | None:
        return self.store.take_challenge(f"{owner} after {self.removal}", nonce)

    def get_account(self, username: str) -> Account | None:
        return self.store.get_account(username)

    def add_account(self, account: Account) -> bool:
        return self.store.add_account(account)

    def replace_account(self, old: Account, new: Account) -> bool:
        return self.store.replace_account(old, new)


def _owner(stored: Member | None, signed_by: bytes, root: bytes) -> Member:
    """The member whose devices are to change, if both the authenticator and the proof's root are theirs."""
    require(
        stored is not None,
        "membership.live-authenticator",
        "member",
        found="a name with no account",
        allowed="a member's name",
    )
    member = stored or Member(0, [], [])
    live_authenticators = [each for each in member.authenticators if each]
    require(
        signed_by in live_authenticators,
        "membership.live-authenticator",
        "live",
        found="an authenticator that is revoked, unknown or another member's",
        allowed="that of one of the member's live devices",
    )
    own_root = FP.encode(USERS.root([hashing.user_leaf(DEVICES.root(member.leaves))]))
    require(
        root == own_root,
        "membership.own-devices",
        found=root,
        allowed="the root of the member's present devices",
    )
    return member


def _slot_to_revoke(member: Member, leaf: int) -> int:
    live_leaves = [each for each in member.leaves if each]
    require(
        leaf in live_leaves,
        "membership.revocable",
        "own",
        found="a leaf that is empty, revoked, unknown or another member's",
        allowed="that of one of the member's live devices",
    )
    require(
        len(live_leaves) > 1,
        "membership.revocable",
        "not-last",
        found="the member's last device",
        allowed="one of two or more",
    )
    return [*member.leaves, leaf].index(leaf)
