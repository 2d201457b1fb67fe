"""The routes of the `schnorr` profile."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from secrets import token_bytes

from fastapi import APIRouter, Request, Response
from pydantic import Field

from zkauth.conventions import implements
from zkauth.profiles.schnorr import ARGON2ID, PBKDF2, Server
from zkauth.profiles.schnorr.client import check_suite
from zkauth.profiles.schnorr.server import CHALLENGE_LIFETIME
from zkauth.proofs.schnorr import decode_public_key
from zkauth_service.fields import Hex32, Hex64, Name
from zkauth_service.http import messages
from zkauth_service.http.limits import Attempt
from zkauth_service.http.messages import MALFORMED, PROOF_INVALID, Body, Refusal, refusing
from zkauth_service.http.sessions import add_session_routes, start_session
from zkauth_service.http.unnamed import login_unnamed, note_issued, note_spent
from zkauth_service.service import Service
from zkauth_service.stores.accounts import count_accounts
from zkauth_service.stores.names import hidden_character
from zkauth_service.stores.views import Watched

__all__ = ["router"]

PROFILE = "schnorr"
_AT_LOGIN = {"challenge": (400, "CHALLENGE_EXPIRED", "Challenge has expired")}
_AT_REGISTRATION = _AT_LOGIN | {
    "account.name-free": messages.NAME_TAKEN,
    "schnorr.suite": messages.UNSUPPORTED_SUITE,
    "binding": MALFORMED,
    "text": MALFORMED,
}


class Named(Body):
    username: Name = Field(alias="userId")


class Challenge(Body):
    status: str = "challenge_issued"
    challengeHex: Hex32
    expiresInMs: int = CHALLENGE_LIFETIME


class Registration(Named):
    public_key: Hex32 = Field(alias="publicKeyHex")
    suite: str = PBKDF2
    nonce: Hex32 | None = Field(None, alias="challengeHex")
    proof: Hex64 | None = Field(None, alias="proofHex")


class Login(Named):
    proof: Hex64 = Field(alias="proofHex")
    nonce: Hex32 | None = Field(None, alias="challengeHex")


class Change(Named):
    public_key: Hex32 = Field(alias="publicKeyHex")
    nonce: Hex32 = Field(alias="challengeHex")
    proof: Hex64 = Field(alias="proofHex")


class Granted(Body):
    status: str
    userId: str
    suite: str | None = None


@implements("http.schnorr-routes", "http.own-realm", "http.fresh-challenge", "http.challenge-atomic")
@implements("http.challenges-coexist", "http.proof-verified", "http.name-visible", "http.name-distinct")
def router(service: Service, *, suites: Sequence[str] = (ARGON2ID, PBKDF2)) -> APIRouter:
    """The routes, to be mounted under any prefix. `suites` are those offered at registration."""
    routes = messages.profile_router(service, PROFILE)
    server = Server(service.realm, service.store(PROFILE), tuple(suites))
    if PBKDF2 not in suites:
        _report_remaining(service)

    def counting(attempt: Attempt, nonce: bytes) -> Server:
        """The server for an attempt that names its challenge."""

        def on_spend() -> None:
            note_spent(attempt, nonce)
            attempt.count()

        return replace(server, store=Watched(server.store, attempt.now, on_spend))

    @routes.post("/auth/challenge")
    def challenge(body: Named, request: Request) -> Challenge:
        """Issue a challenge, to any name."""
        asker = Attempt.of(service, PROFILE, body.username, request)
        nonce = server.challenge(body.username, asker.now, token_bytes)
        note_issued(asker, nonce)
        return Challenge(challengeHex=nonce)

    @routes.post("/auth/register", status_code=201)
    @messages.creates_account
    def register(body: Registration, request: Request) -> Granted:
        """Create an account."""
        _check_new_name(body.username)
        attempt = Attempt.of(service, PROFILE, body.username, request)
        with refusing("schnorr registration", _AT_REGISTRATION, MALFORMED):
            check_suite(body.suite, suites)
            decode_public_key(body.public_key)
        with refusing("schnorr registration", _AT_REGISTRATION, PROOF_INVALID):
            if body.suite == PBKDF2:
                server.register_pbkdf2(body.username, body.public_key)
            elif body.nonce and body.proof:
                noting = Watched(server.store, attempt.now, partial(note_spent, attempt, body.nonce))
                replace(server, store=noting).register(
                    body.username, body.public_key, body.nonce, body.proof, attempt.now
                )
            else:
                raise Refusal(400, "MISSING_FIELD", "Missing required field: challengeHex or proofHex")
        attempt.granted()
        return Granted(status="registered", userId=body.username, suite=body.suite)

    @routes.post("/auth/verify", response_model_exclude_none=True)
    def verify(body: Login, request: Request, response: Response) -> Granted:
        """Log in."""
        attempt = Attempt.of(service, PROFILE, body.username, request)
        if body.nonce:
            with refusing("schnorr login", _AT_LOGIN, PROOF_INVALID):
                account = counting(attempt, body.nonce).login(
                    body.username, body.nonce, body.proof, attempt.now
                )
        else:
            with refusing("schnorr login", {}, PROOF_INVALID):
                account = login_unnamed(server, attempt, body.proof)
        attempt.granted()
        start_session(service, PROFILE, account, request, response)
        return Granted(status="authenticated", userId=body.username)

    @routes.post("/auth/change", response_model_exclude_none=True)
    def change(body: Change, request: Request) -> Granted:
        """Replace the key, with a proof under the present one."""
        attempt = Attempt.of(service, PROFILE, body.username, request)
        with refusing("schnorr change", {}, MALFORMED):
            decode_public_key(body.public_key)
        with refusing("schnorr change", _AT_LOGIN, PROOF_INVALID):
            counted = counting(attempt, body.nonce)
            counted.change(body.username, body.public_key, body.nonce, body.proof, attempt.now)
        attempt.granted()
        return Granted(status="changed", userId=body.username)

    add_session_routes(routes, service, PROFILE, "/auth")
    return routes


def _report_remaining(service: Service) -> None:
    """Turning the suite off takes nobody's account, so the operator is told that some remain."""
    if remaining := count_accounts(service.database, PROFILE, PBKDF2):
        messages.log.warning(
            "%s takes no new accounts; its present ones (%d) still log in", PBKDF2, remaining
        )


def _check_new_name(username: str) -> None:
    if character := hidden_character(username):
        cause = f"A new name may not have the control or invisible character U+{ord(character):04X}"
        raise Refusal(400, "INVALID_ENCODING", cause)
