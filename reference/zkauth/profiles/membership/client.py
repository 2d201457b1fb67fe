"""The proofs a client sends."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from zkauth.conventions import Observer, implements, unobserved
from zkauth.primitives.encoding import frame
from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.membership import circuit, hashing, relation
from zkauth.profiles.membership.relation import Statement, Witness
from zkauth.profiles.membership.tree import DEVICES, USERS, Path, Position
from zkauth.proofs import halo2


@dataclass(frozen=True, repr=False)
class Secret:
    """What a member knows on one device."""

    credential: int
    device_secret: int

    @property
    def leaf(self) -> bytes:
        """The device leaf, which is public."""
        return FP.encode(hashing.device_leaf(self.credential, self.device_secret))


def derive_secret(realm: str, username: str, password: str, prf_output: bytes) -> Secret:
    """From the password, and the 32 bytes that the authenticator's PRF gives."""
    return Secret(hashing.credential_of(realm, username, password), hashing.to_element(prf_output))


@dataclass(frozen=True)
class Evidence:
    """A proof, with the parts of its statement that the client chooses."""

    root: bytes
    challenge: bytes
    nullifier: bytes
    timestamp: int
    proof: bytes = field(default=b"", repr=False)


@dataclass(frozen=True)
class Change:
    """`authenticator` is the id of the new device's WebAuthn credential."""

    action: Literal["add", "revoke"]
    leaf: bytes
    authenticator: bytes = b""

    def encode(self) -> bytes:
        """The context of the proof."""
        return frame(self.action, self.leaf, self.authenticator)


@implements("membership.statement")
def login_statement(realm: str, evidence: Evidence, session_key: bytes) -> Statement:
    tag, scope = hashing.tag_of(session_key, evidence.nullifier), hashing.scope_of(realm, "", "login")
    return _statement(evidence, tag, scope, session_key)


def change_statement(realm: str, evidence: Evidence, username: str, change: Change) -> Statement:
    return _statement(evidence, bytes(32), hashing.scope_of(realm, username, "change", change.encode()), b"")


@implements("membership.unlinkable")
def prove_login(
    secret: Secret,
    position: Position,
    realm: str,
    challenge: bytes,
    timestamp: int,
    session_key: bytes,
    randomness: Randomness,
    *,
    observe: Observer = unobserved,
) -> Evidence:
    """The answer to the server's challenge. `session_key` is the public half of a fresh key."""
    statement_of = partial(login_statement, realm, session_key=session_key)
    return _evidence(secret, position, challenge, timestamp, statement_of, randomness, observe)


def prove_change(
    secret: Secret,
    position: Position,
    realm: str,
    challenge: bytes,
    timestamp: int,
    username: str,
    change: Change,
    randomness: Randomness,
    *,
    observe: Observer = unobserved,
) -> Evidence:
    """A proof of one of this member's own devices, good for this change and no other."""
    alone = replace(position, index=0, siblings=USERS.empty[:-1])
    statement_of = partial(change_statement, realm, username=username, change=change)
    return _evidence(secret, alone, challenge, timestamp, statement_of, randomness, observe)


def _statement(evidence: Evidence, tag: bytes, scope: int, session_key: bytes) -> Statement:
    root, nullifier = map(FP.decode, (evidence.root, evidence.nullifier))
    occasion = hashing.occasion_of(evidence.challenge, scope, session_key)
    return Statement(root, occasion, nullifier, evidence.timestamp, tag, scope)


def _evidence(
    secret: Secret,
    position: Position,
    challenge: bytes,
    timestamp: int,
    statement_of: Callable[[Evidence], Statement],
    randomness: Randomness,
    observe: Observer,
) -> Evidence:
    """The occasion does not depend on the nullifier, and the tag does."""
    blank = Evidence(FP.encode(position.root()), challenge, bytes(32), timestamp)
    nullifier = hashing.nullifier_of(secret.credential, secret.device_secret, statement_of(blank).challenge)
    claim = replace(blank, nullifier=FP.encode(nullifier))
    return replace(claim, proof=_prove(statement_of(claim), secret, position, randomness, observe))


def _prove(
    statement: Statement, secret: Secret, position: Position, randomness: Randomness, observe: Observer
) -> bytes:
    slot = {leaf: slot for slot, leaf in enumerate(position.devices)}.get(FP.decode(secret.leaf), 0)
    witness = Witness(
        secret.credential,
        secret.device_secret,
        DEVICES.path(position.devices, slot),
        Path(position.index, position.siblings),
    )
    statement.report(observe)
    relation.check(statement, witness)
    return halo2.prove(
        circuit.keys(),
        [statement.instance()],
        [circuit.advice_of(statement, witness)],
        randomness,
        observe=observe,
    )
