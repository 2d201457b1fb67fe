"""Building a wallet's history."""

from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from typing import Any, Self

from zkauth import Rejected
from zkauth.primitives.ed25519 import L
from zkauth.primitives.encoding import frame
from zkauth.primitives.randomness import Randomness
from zkauth.profiles import oidc
from zkauth.profiles.oidc.login import canonical_issuer
from zkauth.proofs.schnorr import KeyPair, prove
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.generators.ed25519 import some_scalar
from zkauth_conformance.generators.oidc.world import DAY, NOW, World
from zkauth_conformance.operations.oidc.wallet import Creation, Event, History


class Story:
    """Keys are named, and made when first mentioned."""

    def __init__(self, randomness: Randomness) -> None:
        self.randomness, self.world, self.now = randomness, World(randomness), NOW
        self.keys: dict[str, KeyPair] = {}
        self.events: list[Event] = []
        self.creation = Creation(
            realm=f"{word(randomness)}.example",
            issuer=self.world.issuer.name,
            zk_id=self.world.zk_id,
            seed_key=self.key("seed"),
            recovery_key=self.key("recovery"),
            recovery_salt=randomness(16),
        )
        self._wallet = oidc.create(**dict(self.creation))
        self._pending: tuple[oidc.Message, int] | None = None

    @property
    def wallet(self) -> oidc.Wallet:
        """The state so far. A message is applied only when this is asked for, which for the last it seldom is."""
        if self._pending:
            message, now = self._pending
            self._pending = None
            with suppress(Rejected):
                self._wallet = oidc.apply(self._wallet, message, now, self.world.trust())
        return self._wallet

    def created_with(self, **changes: object) -> Self:
        """Start from another creation, as a wallet that checks nothing in it would."""
        self.creation = self.creation.but(**changes)
        fields = dict(self.creation.but(issuer=canonical_issuer(self.creation.issuer)))
        id = sha256(frame("zkauth/oidc/wallet", *fields.values())).digest()
        del fields["realm"]
        self._wallet = oidc.Wallet(id, **fields)
        return self

    def negated(self, name: str) -> str:
        """Name a key that differs from the named one only in its last byte."""
        self.key(name)
        secret = int.from_bytes(self.keys[name].secret_key, "little")
        self.keys[f"-{name}"] = KeyPair.from_scalar(L - secret)
        return f"-{name}"

    def key(self, name: str) -> bytes:
        if name not in self.keys:
            self.keys[name] = KeyPair.from_scalar(some_scalar(self.randomness))
        return self.keys[name].public_key

    def send(
        self, signer: str, operation: str, *arguments: bytes | str, wallet_id: bytes = b"", **changes: Any
    ) -> Self:
        """An argument that is text names a key. `changes` alter the message before it is signed."""
        key = self.key(signer)
        given = [self.key(each) if isinstance(each, str) else each for each in arguments]
        message = oidc.Message(key, self.wallet.sequences.get(key, 0), self.now + 1, operation, given)
        message = replace(message, **changes)
        digest = message.digest(wallet_id or self.wallet.id)
        message = replace(message, signature=prove(self.keys[signer].secret_key, digest, self.randomness))
        self.events.append(Event(now=self.now, **vars(message)))
        self._pending = message, self.now
        return self

    def tampered(self, **changes: Any) -> Self:
        """Alter the last message after it is signed, so that it is refused."""
        self.events[-1] = self.events[-1].but(**changes)
        self._pending = None
        return self

    def forged(self) -> Self:
        """Replace the last message's signature by a stranger's, on the same digest."""
        fields = dict(self.events[-1])
        del fields["now"]
        self.key("stranger")
        digest = oidc.Message(**fields).digest(self._wallet.id)
        return self.tampered(signature=prove(self.keys["stranger"].secret_key, digest, self.randomness))

    def statement(self, name: str, life: int = DAY) -> oidc.Statement:
        return oidc.check(self.world.witness(self.key(name), self.now + life))

    def add_as(self, name: str, statement: oidc.Statement) -> Self:
        """With a proof of any statement, be it false or malformed."""
        return self.send(name, "add-factor", *self.world.arguments_for(statement))

    def add(self, name: str, life: int = DAY, proved: str = "", **account: Any) -> Self:
        witness = self.world.witness(self.key(proved or name), self.now + life, **account)
        return self.send(name, "add-factor", *self.world.factor_arguments(witness))

    def transfer(self, signer: str, **changes: Any) -> Self:
        return self.send(signer, "transfer", b"\7" * 32, (2**70).to_bytes(16, "big"), **changes)

    def become(self, subject: str) -> Self:
        zk_id = oidc.zk_id_of(subject, self.world.audience, self.world.salt)
        return self.send("seed", "replace-identity", self.world.issuer.name.encode(), zk_id)

    def again(self, **changes: Any) -> Self:
        self.events.append(self.events[-1].but(now=self.now, **changes))
        return self

    def wait(self, seconds: int) -> Self:
        self.now += seconds
        return self

    def history(self) -> History:
        """A wallet that is sent no proof needs to trust no issuer."""
        history = History.parse({**self.world.trusting(), "creation": self.creation, "events": self.events})
        has_proof = any(event.operation == "add-factor" for event in self.events)
        return history if has_proof else history.but(trusted=[])
