"""The routes of the `oidc` profile."""

import json
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter
from pydantic import Field

from zkauth.conventions import implements
from zkauth.primitives.storage import Account, create_account
from zkauth.profiles import oidc
from zkauth.profiles.oidc import token
from zkauth_service.errors import ConfigurationError, Full
from zkauth_service.fields import Counter, Hex, Hex32, Hex64, Name, hex_of
from zkauth_service.http import messages
from zkauth_service.http.messages import KIB, MALFORMED, Body, Refusal, largest_body, refusing
from zkauth_service.oidc import admission, state
from zkauth_service.oidc.jobs import Jobs
from zkauth_service.service import Service

__all__ = ["router"]

PROFILE = "oidc"
_REFUSED = (403, "REFUSED", "The message breaks {requirement}")


class Creation(Body):
    issuer: Name
    zk_id: Hex32
    seed_key: Hex32
    recovery_key: Hex32
    recovery_salt: Annotated[bytes, *hex_of(16)]


class MessageBody(Body):
    signer: Hex32
    sequence: Counter
    expiry: Counter
    operation: Name
    arguments: list[Hex] = Field(max_length=8)
    signature: Hex64


@implements("http.oidc-routes", "http.wallet-atomic")
def router(
    service: Service,
    trust: oidc.Trust,
    *,
    proving_key: Path | None = None,
    token_bytes: int = token.TOKEN_BYTES,
    audiences: Collection[str] = (),
    allow_test_setup: bool = False,
    on_transfer: Callable[[bytes, bytes, int], None] | None = None,
) -> APIRouter:
    """The wallet's routes and, with the `.zkey` of our circuit for `token_bytes`, the proof service's.

    If `audiences` are given, it proves for those alone.
    `on_transfer(wallet, recipient, amount)` runs within the transaction that records a transfer, and stops it by
    raising.
    """
    if trust.key.is_test and not allow_test_setup:
        raise ConfigurationError(
            "the oidc key is from a test setup, so its proofs can be forged; see --allow-test-setup"
        )
    if len(trust.key.ic) != 2:
        raise ConfigurationError("the oidc key must be one for a single public input")
    routes = messages.profile_router(service, PROFILE)
    store = service.store(PROFILE)

    def find(id: bytes) -> Account:
        account = store.get_account(id.hex())
        if account and account.suite != state.REMOVED:
            return account
        raise Refusal(404, "NOT_FOUND", "There is no such wallet")

    @routes.post("/wallets", status_code=201)
    @messages.creates_account
    def create(body: Creation) -> dict[str, Any]:
        """Create a wallet."""
        with refusing(
            "wallet creation", {"account": (409, "REGISTRATION_FAILED", "The wallet exists")}, MALFORMED
        ):
            wallet = oidc.create(service.realm, **dict(body))
            admission.check_issuer(trust, wallet.issuer)
            create_account(store, _stored(wallet))
        return state.to_json(wallet)

    @routes.get("/wallets/{id}")
    def read(id: Hex32) -> dict[str, Any]:
        """A wallet's state."""
        return dict(json.loads(find(id).credential))

    @routes.post("/wallets/{id}/messages")
    @largest_body(32 * KIB)
    def send(id: Hex32, body: MessageBody) -> dict[str, Any]:
        """Apply a signed message."""
        for _ in range(20):  # Verify outside any lock, and start over if another message came first.
            old = find(id)
            before = state.from_json(json.loads(old.credential))
            with refusing("wallet message", {}, _REFUSED):
                message = oidc.Message(**dict(body))
                wallet = oidc.apply(before, message, service.now() // 1000, trust, service.workers.run)
            if wallet.issuer != before.issuer:
                admission.check_issuer(trust, wallet.issuer)
            admission.check_room(wallet, body.operation)
            with service.database.transaction(f"wallet {id.hex()}"):
                if store.replace_account(old, _stored(wallet)):
                    if on_transfer and body.operation == "transfer":
                        on_transfer(id, body.arguments[0], int.from_bytes(body.arguments[1], "big"))
                    return state.to_json(wallet)
        raise Full

    if proving_key:
        if not audiences:
            messages.log.warning(
                "the proof service works for tokens of any application; name yours with --oidc-audience"
            )
        add_proof_routes(
            routes, service, trust, Jobs(service, proving_key, token_bytes), token_bytes, audiences
        )
    return routes


class ProofRequest(Body):
    token: str = Field(max_length=16_384, repr=False)
    ephemeral_key: Hex
    max_epoch: Counter
    randomness: Hex32 = Field(repr=False)
    salt: Hex32 = Field(repr=False)


class Job(Body):
    job: Hex32


class JobState(Body):
    status: Literal["queued", "running", "done", "failed"]
    percent: int
    stage: str
    proof: Hex | None = None


@implements("http.prove-checked")
def add_proof_routes(
    routes: APIRouter,
    service: Service,
    trust: oidc.Trust,
    jobs: Jobs,
    token_bytes: int,
    audiences: Collection[str],
) -> None:
    # `in` would look for a substring of a lone string.
    served = {audiences} if isinstance(audiences, str) and audiences else set(audiences)

    @routes.post("/proofs", status_code=202)
    @largest_body(32 * KIB)
    def start(body: ProofRequest) -> Job:
        """Check a witness, and queue its proof."""
        now = service.now() // 1000
        admission.check_lifetime(body.max_epoch, now)
        with refusing("proof request", {}, MALFORMED):
            witness = oidc.Witness(modulus=admission.modulus_for(trust, body.token), **dict(body))
            oidc.check(witness, token_bytes)
        account = admission.account_served(body.token, served, now)
        return Job(job=jobs.start(witness, account))

    @routes.get("/proofs/{job}", response_model_exclude_none=True)
    def poll(job: Hex32) -> JobState:
        """A job's progress, and at last its proof."""
        if found := jobs.state(job):
            return JobState(**found)
        raise Refusal(404, "NOT_FOUND", "There is no such job")


def _stored(wallet: oidc.Wallet) -> Account:
    return Account(wallet.id.hex(), oidc.V1, json.dumps(state.to_json(wallet)).encode())
