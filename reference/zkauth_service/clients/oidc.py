"""The client of the `oidc` profile."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from secrets import token_bytes

from zkauth import Rejected
from zkauth.profiles import oidc
from zkauth.proofs.groth16 import Proof
from zkauth.proofs.schnorr import KeyPair
from zkauth_service.clients.base import Client
from zkauth_service.http.client import Connection, Listener, ServiceError
from zkauth_service.http.oidc import Job, JobState, MessageBody
from zkauth_service.oidc import receipts

ATTEMPTS = 3
"""How often a request is made while its replies get lost."""


@dataclass(frozen=True)
class _Sent:
    """A signed message, and the state for which it was signed."""

    message: oidc.Message
    before: oidc.Wallet

    def asks_for(self, operation: str, arguments: Sequence[bytes]) -> bool:
        return self.message.operation == operation and list(self.message.arguments) == list(arguments)

    def is_applied_in(self, wallet: oidc.Wallet) -> bool:
        return receipts.is_applied(self.message, self.before, wallet)


class OidcClient(Client):
    """`url` is the server's root, or the profile's base. Signing in at the issuer is the caller's business."""

    def __init__(self, url: str, *, listener: Listener | None = None) -> None:
        self._connection = Connection(url, "oidc", {}, listener)
        self._in_doubt: dict[tuple[bytes, bytes], _Sent] = {}
        """By wallet and signer, the last message if the server may have taken it unseen."""

    def create(
        self, issuer: str, zk_id: bytes, seed_key: bytes, recovery_key: bytes, recovery_salt: bytes
    ) -> bytes:
        """Create a wallet, and return its id."""
        parts = {
            "zk_id": zk_id,
            "seed_key": seed_key,
            "recovery_key": recovery_key,
            "recovery_salt": recovery_salt,
        }
        expected = oidc.create(self._connection.realm, issuer, **parts)
        body = {"issuer": issuer} | {name: part.hex() for name, part in parts.items()}
        try:
            created = self._state(expected.id, "/wallets", body)
        except ServiceError as error:
            if not _may_have_arrived(error):
                raise
            try:
                created = self.wallet(expected.id)
            except ServiceError:
                raise error from None
        if created != expected:
            raise ServiceError("the reply is not the state of the new wallet")
        return expected.id

    def wallet(self, id: bytes) -> oidc.Wallet:
        """A wallet's state."""
        return self._state(id, f"/wallets/{id.hex()}")

    def send(self, id: bytes, key: KeyPair, operation: str, arguments: Sequence[bytes] = ()) -> oidc.Wallet:
        """Sign and send a message that is good for a minute, and return a state that shows its effect.

        A lost reply does not apply it twice. If the outcome stays unknown, this raises; repeating the call on this
        client then settles that message, and sends another only if the first was not applied.
        """
        wallet = self.wallet(id)
        sender = id, key.public_key
        earlier = self._in_doubt.pop(sender, None)
        if earlier and earlier.asks_for(operation, arguments) and earlier.is_applied_in(wallet):
            return wallet

        soon = int(time.time()) + 60
        expiry = min(soon, wallet.factors.get(key.public_key, soon))
        sent = _Sent(oidc.sign(wallet, key, expiry, operation, arguments, token_bytes), wallet)
        try:
            return self._deliver(sent)
        except ServiceError as error:
            if _may_have_arrived(error):
                self._in_doubt[sender] = sent
            raise

    def add_factor(self, id: bytes, key: KeyPair, statement: oidc.Statement, proof: Proof) -> oidc.Wallet:
        """Make the statement's ephemeral key a factor."""
        texts = statement.header.encode(), statement.iss_base64.encode(), bytes([statement.index_mod_4])
        return self.send(
            id, key, "add-factor", [statement.max_epoch.to_bytes(8, "big"), *texts, proof.encode()]
        )

    def prove(
        self, witness: oidc.Witness, progress: Callable[[int, str], None] | None = None, timeout: float = 3600
    ) -> Proof:
        """Hand the token and the salt to the proof service, and wait."""
        secret = {name: getattr(witness, name).hex() for name in ("ephemeral_key", "randomness", "salt")}
        job = self._connection.call(
            Job, "/proofs", {"token": witness.token, "max_epoch": witness.max_epoch, **secret}
        ).job
        deadline = time.monotonic() + timeout
        while time.monotonic() < deadline:
            found = self._job_state(job)
            if progress:
                progress(found.percent, found.stage)
            if found.status == "failed":
                raise ServiceError("the proof service failed")
            if found.status == "done":
                return _proof_in(found)
            time.sleep(1)
        raise ServiceError("the proof service took too long")

    def _job_state(self, job: bytes) -> JobState:
        """Minutes of the server's work are not given up for one lost reply."""
        path = f"/proofs/{job.hex()}"
        for _ in range(ATTEMPTS - 1):
            try:
                return self._connection.call(JobState, path)
            except ServiceError as error:
                if not error.unavailable:
                    raise
            time.sleep(1)
        return self._connection.call(JobState, path)

    def _deliver(self, sent: _Sent) -> oidc.Wallet:
        """The same bytes can safely be sent again, since the wallet takes a sequence number once."""
        for attempt in range(ATTEMPTS):
            try:
                return self._post(sent)
            except ServiceError as error:
                failure = error
            # A later copy is refused if the first one has arrived after all.
            if attempt == 0 and not _may_have_arrived(failure):
                break
            if applied := self._look_for(sent):
                return applied
            was_lost = failure.unavailable and failure.status is None
            if not was_lost:
                break
        raise failure

    def _post(self, sent: _Sent) -> oidc.Wallet:
        id = sent.before.id
        body = MessageBody.model_validate(vars(sent.message) | {"arguments": list(sent.message.arguments)})
        after = self._state(id, f"/wallets/{id.hex()}/messages", body.model_dump())
        if not sent.is_applied_in(after):
            raise ServiceError("the reply is a state in which the message was not applied")
        return after

    def _look_for(self, sent: _Sent) -> oidc.Wallet | None:
        """The wallet if it has taken the message, and None if it has not. Raises if there is no telling."""
        unknown = "it is not known whether the message was applied"
        try:
            wallet = self.wallet(sent.before.id)
        except ServiceError as error:
            raise ServiceError(f"{unknown}: {error}", unavailable=True) from None
        if sent.is_applied_in(wallet):
            return wallet
        if receipts.is_spent(sent.message, wallet):
            raise ServiceError(
                f"{unknown}: its sequence number is used, but the wallet does not show its effect"
            )
        return None

    def _state(self, id: bytes, path: str, body: Mapping[str, object] | None = None) -> oidc.Wallet:
        wallet = self._connection.call(receipts.WalletState, path, body).wallet()
        if wallet.id != id:
            raise ServiceError("the reply is another wallet's state")
        return wallet


def _may_have_arrived(error: ServiceError) -> bool:
    """Whether the server may have acted: no usable reply came, or an error that a proxy may send in its place."""
    return error.status is None or error.status >= 500


def _proof_in(done: JobState) -> Proof:
    try:
        return Proof.decode(done.proof or b"")
    except Rejected:
        raise ServiceError("the proof service is done, but its reply holds no well-formed proof") from None
