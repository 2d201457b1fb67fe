"""The multi-factor wallet, as a pure state machine."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256
from operator import call
from typing import Any

from zkauth.conventions import implements, require
from zkauth.primitives.binding import check_realm
from zkauth.primitives.encoding import frame
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.text import utf8
from zkauth.profiles.oidc import login
from zkauth.profiles.oidc.hashing import Statement
from zkauth.profiles.oidc.login import Trust, canonical_issuer
from zkauth.proofs import groth16, schnorr

MAX_FACTORS = 10
SHORTEST_LIFE = 300
LONGEST_LIFE = 180 * 86_400
MAX_ARGUMENT = 512
NEVER = 2**64 - 1

OPERATIONS: dict[str, tuple[str, Sequence[int | None]]] = {
    "add-factor": ("anyone", [8, None, None, 1, 256]),
    "transfer": ("factor", [32, 16]),
    "leave": ("factor", []),
    "propose-seed-key": ("factor", [32]),
    "withdraw-proposal": ("factor", []),
    "accept-seed-key": ("recovery", [32]),
    "replace-identity": ("seed", [None, 32]),
    "replace-recovery-key": ("seed", [32, 16]),
    "remove-factor": ("seed", [32]),
}
"""The role of the signer, and the size of each argument."""


@dataclass(frozen=True)
class Wallet:
    """A wallet's whole state. All of it is public."""

    id: bytes
    issuer: str
    zk_id: bytes
    seed_key: bytes
    recovery_key: bytes
    recovery_salt: bytes
    factors: Mapping[bytes, int] = field(default_factory=dict)
    removed: Mapping[bytes, int] = field(default_factory=dict)
    proposal: bytes = b""
    proposer: bytes = b""
    sequences: Mapping[bytes, int] = field(default_factory=dict)
    transferred: int = 0


@implements("oidc.wallet-id")
def create(
    realm: str, issuer: str, zk_id: bytes, seed_key: bytes, recovery_key: bytes, recovery_salt: bytes
) -> Wallet:
    """A wallet with no factor."""
    check_realm(realm)
    require(len(recovery_salt) == 16, "oidc.recovery-salt", found=len(recovery_salt), allowed=16)
    issuer = _identity(utf8(issuer), zk_id)
    schnorr.decode_public_key(seed_key)
    framed = frame("zkauth/oidc/wallet", realm, issuer, zk_id, seed_key, recovery_key, recovery_salt)
    wallet = Wallet(sha256(framed).digest(), issuer, zk_id, seed_key, b"", recovery_salt)
    return replace(wallet, recovery_key=_new_key(wallet, recovery_key))


@dataclass(frozen=True)
class Message:
    """`expiry` is in seconds."""

    signer: bytes
    sequence: int
    expiry: int
    operation: str
    arguments: Sequence[bytes]
    signature: bytes = b""

    @implements("oidc.message-digest")
    def digest(self, wallet_id: bytes) -> bytes:
        """What the signature is on."""
        numbers = (number.to_bytes(8, "big") for number in (self.sequence, self.expiry))
        signed = frame(
            "zkauth/oidc/message", wallet_id, self.signer, *numbers, self.operation, *self.arguments
        )
        return sha256(signed).digest()


def sign(
    wallet: Wallet,
    key: schnorr.KeyPair,
    expiry: int,
    operation: str,
    arguments: Sequence[bytes],
    randomness: Randomness,
) -> Message:
    """The next message of `key` to `wallet`."""
    message = Message(key.public_key, wallet.sequences.get(key.public_key, 0), expiry, operation, arguments)
    return replace(message, signature=schnorr.prove(key.secret_key, message.digest(wallet.id), randomness))


@implements("oidc.effect")
def apply(
    wallet: Wallet, message: Message, now: int, trust: Trust, execute: Callable[..., Any] = call
) -> Wallet:
    """The state after `message`, at the time `now` in seconds. Raises `Rejected` if it is refused.

    `execute` calls the verifier with its arguments. A service may do that in another process.
    """
    wallet = _at(wallet, now)
    _check_operation(message)
    _check_role(wallet, message)
    sequence = wallet.sequences.get(message.signer, 0)
    require(message.sequence == sequence, "oidc.sequence", found=message.sequence, allowed=sequence)
    _check_expiry(wallet, message, now)
    schnorr.verify(message.signer, message.digest(wallet.id), message.signature)
    if message.operation == "add-factor":
        wallet = _add_factor(wallet, message, now, trust, execute)
    else:
        wallet = _operate(wallet, message)
    return replace(wallet, sequences={**wallet.sequences, message.signer: message.sequence + 1})


def _check_operation(message: Message) -> None:
    name = message.operation
    require(name in OPERATIONS, "oidc.operation", "known", found=name, allowed=", ".join(OPERATIONS))
    _, sizes = OPERATIONS.get(name, ("anyone", []))
    count = len(message.arguments)
    require(count == len(sizes), "oidc.operation", "argument-count", found=count, allowed=len(sizes))
    for i, (argument, size) in enumerate(zip(message.arguments, sizes, strict=False)):
        found = f"argument {i} of {name} has {len(argument)} bytes"
        if size is None:
            require(
                len(argument) <= MAX_ARGUMENT,
                "oidc.operation",
                "argument-limit",
                found=found,
                allowed=f"at most {MAX_ARGUMENT}",
            )
        else:
            require(len(argument) == size, "oidc.operation", "argument-size", found=found, allowed=size)


def _check_role(wallet: Wallet, message: Message) -> None:
    signer = message.signer
    role, _ = OPERATIONS.get(message.operation, ("anyone", []))
    if role == "factor":
        require(signer in wallet.factors, "oidc.role", "factor", found=signer, allowed="a live factor")
    elif role == "recovery":
        require(
            signer == wallet.recovery_key,
            "oidc.role",
            "recovery-key",
            found=signer,
            allowed=wallet.recovery_key,
        )
    elif role == "seed":
        require(signer == wallet.seed_key, "oidc.role", "seed-key", found=signer, allowed=wallet.seed_key)


def _check_expiry(wallet: Wallet, message: Message, now: int) -> None:
    expiry = message.expiry
    require(now < expiry, "oidc.message-expiry", "not-expired", found=expiry, allowed=f"after {now}")
    if message.operation == "add-factor":
        last = int.from_bytes(message.arguments[0], "big")
    else:
        last = wallet.factors.get(message.signer, NEVER)
    require(expiry <= last, "oidc.message-expiry", "within-factor", found=expiry, allowed=f"at most {last}")


def _operate(wallet: Wallet, message: Message) -> Wallet:
    match message.operation, *message.arguments:
        case "transfer", _, bytes(amount):
            return replace(wallet, transferred=wallet.transferred + int.from_bytes(amount, "big"))
        case "leave", *_:
            return _remove(wallet, [message.signer])
        case "propose-seed-key", bytes(key):
            return replace(wallet, proposal=_new_key(wallet, key), proposer=message.signer)
        case "withdraw-proposal", *_:
            return replace(wallet, proposal=b"", proposer=b"")
        case "accept-seed-key", bytes(key):
            require(key == wallet.proposal, "oidc.proposal-named", found=key, allowed=wallet.proposal)
            return replace(wallet, seed_key=key, proposal=b"", proposer=b"")
        case "replace-identity", bytes(issuer), bytes(zk_id):
            return replace(_remove(wallet, wallet.factors), issuer=_identity(issuer, zk_id), zk_id=zk_id)
        case "replace-recovery-key", bytes(key), bytes(salt):
            return replace(wallet, recovery_key=_new_key(wallet, key), recovery_salt=salt)
    return _remove(wallet, message.arguments)


def _add_factor(
    wallet: Wallet, message: Message, now: int, trust: Trust, execute: Callable[..., Any]
) -> Wallet:
    expiry, header, run, index, proof = message.arguments[:5]
    key = message.signer  # Its signature has shown that it is a valid public key.
    _check_unknown(wallet, key)
    max_epoch = int.from_bytes(expiry, "big")
    life = max_epoch - now
    require(
        SHORTEST_LIFE < life < LONGEST_LIFE,
        "oidc.factor-lifetime",
        found=f"a life of {life} seconds",
        allowed=f"more than {SHORTEST_LIFE} and less than {LONGEST_LIFE}",
    )
    count = len(wallet.factors) + 1
    require(count <= MAX_FACTORS, "oidc.factor-count", found=count, allowed=f"at most {MAX_FACTORS}")

    statement = Statement(key, max_epoch, wallet.zk_id, _text(header), _text(run), index[0], modulus=0)
    claim = statement.issuer_claim()
    issuer = login.issuer_in(claim)
    require(issuer == wallet.issuer, "oidc.wallet-issuer", found=issuer, allowed=wallet.issuer)
    modulus = login.trusted_modulus(trust, issuer, login.key_id_of(statement.header))
    execute(_verify, trust.key, replace(statement, modulus=modulus), claim, proof)
    return replace(wallet, factors={**wallet.factors, key: max_epoch})


def _verify(key: groth16.VerifyingKey, statement: Statement, claim: bytes, proof: bytes) -> None:
    public_input = statement.hash_with(claim)
    groth16.verify(key, [public_input], groth16.Proof.decode(proof))


@implements("oidc.factor-expiry")
def _at(wallet: Wallet, now: int) -> Wallet:
    dead = {key for key, expiry in {**wallet.factors, **wallet.removed}.items() if expiry <= now}
    wallet = _remove(wallet, dead)
    return replace(wallet, removed=_without(wallet.removed, dead), sequences=_without(wallet.sequences, dead))


def _remove(wallet: Wallet, keys: Collection[bytes]) -> Wallet:
    gone = {key: expiry for key, expiry in wallet.factors.items() if key in keys}
    wallet = replace(wallet, proposal=b"", proposer=b"") if wallet.proposer in gone else wallet
    return replace(wallet, factors=_without(wallet.factors, gone), removed={**wallet.removed, **gone})


def _without(entries: Mapping[bytes, int], keys: Collection[bytes]) -> dict[bytes, int]:
    return {key: value for key, value in entries.items() if key not in keys}


def _new_key(wallet: Wallet, key: bytes) -> bytes:
    schnorr.decode_public_key(key)
    _check_unknown(wallet, key)
    return key


def _check_unknown(wallet: Wallet, key: bytes) -> None:
    known = {
        wallet.seed_key,
        wallet.recovery_key,
        wallet.proposal,
        *wallet.factors,
        *wallet.removed,
        *wallet.sequences,
    }
    require(key not in known, "oidc.new-key", found=key, allowed="a key that the wallet does not know")


def _identity(issuer: bytes, zk_id: bytes) -> str:
    """Check an issuer and a zkID, and give the canonical issuer."""
    F.decode(zk_id)
    require(issuer != b"", "oidc.issuer-text", "not-empty", found="no issuer", allowed="an issuer")
    text = _text(issuer)
    require(text.encode() == issuer, "oidc.issuer-text", "utf-8", found=issuer, allowed="well-formed UTF-8")
    return canonical_issuer(text)


def _text(encoded: bytes) -> str:
    return encoded.decode(errors="replace")
