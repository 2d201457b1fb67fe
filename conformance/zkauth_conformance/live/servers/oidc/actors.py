"""The owner of a wallet, with all of its keys."""

import time
from collections import Counter
from collections.abc import Sequence
from secrets import token_bytes

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles import oidc
from zkauth.profiles.oidc.keys import signing_key
from zkauth.proofs import schnorr
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.issuing import base64url, compact
from zkauth_conformance.live.servers.judging import granted, has_status, refused
from zkauth_conformance.live.servers.oidc.configuration import ISSUER, proof_of, rsa_key
from zkauth_conformance.runner.probes import Inconclusive, Violation
from zkauth_conformance.runner.target import Response, Target
from zkauth_conformance.wire import Json

ROUTES = "http.oidc-routes"
DAY = 86_400


class UntrustedIssuer(Inconclusive):
    """The server refuses a wallet for this issuer, as it has to unless it trusts it."""


def some_key() -> KeyPair:
    return signing_key(token_bytes(32))


def some_element() -> bytes:
    return F.encode(*F.draw(token_bytes, 1))


def creation_of(seed: KeyPair, recovery: KeyPair, issuer: str = ISSUER) -> Json:
    return {
        "issuer": issuer,
        "zk_id": some_element().hex(),
        "seed_key": seed.public_key.hex(),
        "recovery_key": recovery.public_key.hex(),
        "recovery_salt": token_bytes(16).hex(),
    }


def base_of(target: Target) -> str:
    return target.base("oidc", "/wallets", {})


def header_of(**members: str) -> str:
    return base64url(compact({"alg": "RS256", "kid": rsa_key().kid} | members).encode())


def run_of(issuer: str) -> str:
    """The base64 that covers the claim `iss`, where that starts a group of three bytes."""
    return base64url(f'"iss":"{issuer}",'.encode())


def arguments_of(statement: oidc.Statement, proof: bytes = b"") -> list[bytes]:
    """Those of `add-factor`, by default with a valid proof of the statement."""
    return [
        statement.max_epoch.to_bytes(8),
        statement.header.encode(),
        statement.iss_base64.encode(),
        bytes([statement.index_mod_4]),
        proof or proof_of(statement),
    ]


class Owner:
    def __init__(self, target: Target, issuer: str = ISSUER) -> None:
        self.target = target
        self.base = base_of(target)
        self.seed = some_key()
        self.recovery = some_key()
        self.creation = creation_of(self.seed, self.recovery, issuer)
        self.zk_id = bytes.fromhex(self.creation["zk_id"])
        salt = bytes.fromhex(self.creation["recovery_salt"])
        keys = self.seed.public_key, self.recovery.public_key
        self.id = oidc.create(target.realm, issuer, self.zk_id, *keys, salt).id
        created = target.send(f"{self.base}/wallets", self.creation)
        if created.status == 403:
            raise UntrustedIssuer(f"could not test: the server creates no wallet for the issuer {issuer}")
        if created.hex("id", 32, ROUTES) != self.id:
            raise Violation("the wallet's id is not the specified one for this realm", "oidc.wallet-id")
        self.path = f"{self.base}/wallets/{self.id.hex()}"
        self.sequences: Counter[bytes] = Counter()

    def draft(self, key: KeyPair, operation: str, arguments: Sequence[bytes]) -> oidc.Message:
        """The key's next message, not yet signed."""
        expiry = int(time.time()) + 200
        return oidc.Message(key.public_key, self.sequences[key.public_key], expiry, operation, arguments)

    def signed(self, message: oidc.Message, key: KeyPair, wallet_id: bytes = b"") -> Json:
        signature = schnorr.prove(key.secret_key, message.digest(wallet_id or self.id), token_bytes)
        return {
            "signer": message.signer.hex(),
            "sequence": message.sequence,
            "expiry": message.expiry,
            "operation": message.operation,
            "arguments": [argument.hex() for argument in message.arguments],
            "signature": signature.hex(),
        }

    def message(self, key: KeyPair, operation: str, *arguments: bytes) -> Json:
        return self.signed(self.draft(key, operation, arguments), key)

    def send(self, body: Json) -> Response:
        return self.target.send(f"{self.path}/messages", body)

    def state(self) -> Json:
        return granted(self.target.send(self.path), "a question for the state", ROUTES).json

    def accept(self, body: Json, what: str, requirement: str = ROUTES) -> Json:
        """Returns the new state."""
        state = granted(self.send(body), what, requirement).json
        self.sequences[bytes.fromhex(body["signer"])] += 1
        return state

    def act(self, key: KeyPair, operation: str, *arguments: bytes) -> Json:
        return self.accept(self.message(key, operation, *arguments), f"an honest {operation}")

    def refuse(self, body: Json, what: str, requirement: str | None = None) -> None:
        has_status(refused(self.send(body), what, requirement), 403, what, ROUTES)

    def statement(self, key: KeyPair, life: int = DAY) -> oidc.Statement:
        """That of a login to this wallet's identity, in the test configuration."""
        max_epoch = int(time.time()) + life
        run = run_of(self.creation["issuer"])
        return oidc.Statement(key.public_key, max_epoch, self.zk_id, header_of(), run, 0, rsa_key().modulus)

    def add_factor(self, life: int = DAY) -> KeyPair:
        key = some_key()
        self.act(key, "add-factor", *arguments_of(self.statement(key, life)))
        return key


def takes_factors(target: Target) -> bool:
    """Whether the server is in the test configuration: it grants a valid login, and so its refusals mean something."""
    owner = Owner(target)
    key = some_key()
    return owner.send(owner.message(key, "add-factor", *arguments_of(owner.statement(key)))).ok


def need_factors(target: Target) -> None:
    if not target.shared(takes_factors):
        raise Inconclusive("could not test: the server refuses a valid login of the test configuration")
