"""Operations of the Schnorr proof and the `schnorr` profile."""

from typing import Literal

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives.storage import MemoryStore
from zkauth.profiles.schnorr import client, keys
from zkauth.profiles.schnorr.server import Server
from zkauth.proofs import schnorr
from zkauth_conformance.histories import Accounts, accounts_of, replay
from zkauth_conformance.operations.argon2id import CostFields
from zkauth_conformance.operations.binding import BindingFields
from zkauth_conformance.operations.randomness import source
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Accepted, Hex, Model, Text

Suite = Literal["schnorr-argon2id", "schnorr-pbkdf2"]


class Credentials(CostFields):
    suite: Suite
    username: Text
    password: Text
    realm: Text | None = None
    """Required by `schnorr-argon2id`."""
    iterations: int | None = None
    """For `schnorr-pbkdf2`. Default: 600,000."""


class Keys(Model):
    secret_key: Hex
    """The scalar: 32 bytes, little-endian."""
    public_key: Hex


_KEY_STEPS = {
    "username": "text.username-mapping",
    "password": "text.password-mapping",
    "salt": "schnorr.argon2id-salt",
    "stretched": "schnorr.argon2id-key",
    "candidate": "schnorr.pbkdf2-key",
}


@operation("schnorr.derive_key", timeout=60, steps=_KEY_STEPS)
def derive_key(given: Credentials, observe: Observer) -> Keys:
    """Derive the key pair from a user name and a password."""
    if given.suite == keys.PBKDF2:
        iterations = keys.ITERATIONS if given.iterations is None else given.iterations
        key = keys.derive_pbkdf2_key(given.username, given.password, iterations, observe=observe)
    elif given.realm is None:
        raise ValueError(f"realm: required by {given.suite}")
    else:
        key = keys.derive_key(given.realm, given.username, given.password, given.costs(), observe=observe)
    return Keys(secret_key=key.secret_key, public_key=key.public_key)


class Challenge(Model):
    challenge: Hex


@operation("schnorr.bind", steps={"binding": "binding.encoding"})
def bind(given: BindingFields, observe: Observer) -> Challenge:
    """Compute the challenge of a bound proof."""
    return Challenge(challenge=client.bound_challenge(given.binding(), observe=observe))


class Witness(Model):
    secret_key: Hex
    """The scalar: 32 bytes, little-endian."""
    challenge: Hex
    randomness: Hex | None = None
    """A seed, with which the proof is exact. Without it the prover uses its own randomness."""


class Proof(Model):
    proof: Hex


_PROVER_STEPS = {
    "X": "schnorr.public-key",
    "r": "schnorr.nonce-seeded",
    "R": "schnorr.proof",
    "c": "schnorr.challenge-scalar",
    "s": "schnorr.proof",
}


def _check_proof(given: Witness, proved: Proof) -> None:
    pair = schnorr.KeyPair.from_scalar(schnorr.decode_secret_key(given.secret_key))
    schnorr.verify(pair.public_key, given.challenge, proved.proof)


@operation("schnorr.prove", steps=_PROVER_STEPS, check_proof=_check_proof)
def prove(given: Witness, observe: Observer) -> Proof:
    """Prove knowledge of a secret key."""
    randomness = source(given.randomness)
    return Proof(proof=schnorr.prove(given.secret_key, given.challenge, randomness, observe=observe))


class Claim(Model):
    public_key: Hex
    challenge: Hex
    proof: Hex


_VERIFIER_STEPS = {"c": "schnorr.challenge-scalar", "sG": "schnorr.equation", "R_plus_cX": "schnorr.equation"}


@operation("schnorr.verify", guard=True, steps=_VERIFIER_STEPS)
def verify(given: Claim, observe: Observer) -> Accepted:
    """Verify a proof."""
    schnorr.verify(given.public_key, given.challenge, given.proof, observe=observe)
    return Accepted()


class Event(Model):
    """A request that reaches the server."""

    action: Literal["challenge", "register", "login", "change"]
    now: int
    """The server's clock, in milliseconds."""
    username: Text
    nonce: Hex = b""
    """In `challenge`, what the server draws. Otherwise, the challenge that the request names."""
    suite: Suite | None = None
    """In `register`."""
    public_key: Hex = b""
    """In `register` and `change`: the new key."""
    proof: Hex = b""


class History(Model):
    realm: Text
    suites: list[Suite]
    """Those that the server offers at registration."""
    events: list[Event] = Field(min_length=1)


@operation("schnorr.serve", guard=True)
def serve(given: History, observe: Observer) -> Accounts:
    """Put the events, in order, to a server that starts empty. Reject if it refuses the last one."""
    server = Server(given.realm, MemoryStore(), tuple(given.suites))
    replay(given.events, lambda event: _handle(server, event), observe)
    return accounts_of(server.store, [event.username for event in given.events])


def _handle(server: Server, event: Event) -> None:
    match event.action:
        case "challenge":
            server.challenge(event.username, event.now, lambda _: event.nonce)
        case "register" if event.suite == keys.PBKDF2:
            server.register_pbkdf2(event.username, event.public_key)
        case "register":
            server.register(event.username, event.public_key, event.nonce, event.proof, event.now)
        case "login":
            server.login(event.username, event.nonce, event.proof, event.now)
        case "change":
            server.change(event.username, event.public_key, event.nonce, event.proof, event.now)
