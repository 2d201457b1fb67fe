"""The routes of the `schnorr` profile."""

from collections.abc import Sequence
from secrets import token_bytes

from fastapi import APIRouter, Response
from pydantic import Field

from zkauth.conventions import implements
from zkauth.profiles.schnorr import ARGON2ID, PBKDF2, Server
from zkauth.profiles.schnorr.client import check_suite
from zkauth.profiles.schnorr.server import CHALLENGE_LIFETIME
from zkauth.proofs.schnorr import decode_public_key
from zkauth_service.fields import Hex32, Hex64, Name
from zkauth_service.http import messages
from zkauth_service.http.limits import limit_account
from zkauth_service.http.messages import MALFORMED, PROOF_INVALID, Body, Refusal, refusing
from zkauth_service.http.sessions import add_session_routes, start_session
from zkauth_service.service import Service
from zkauth_service.stores.volatile import key_of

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
@implements("http.challenges-coexist", "http.proof-verified")
def router(service: Service, *, suites: Sequence[str] = (ARGON2ID, PBKDF2)) -> APIRouter:
    """The routes, to be mounted under any prefix. `suites` are those offered at registration."""
    routes, server = (
        messages.profile_router(service, PROFILE),
        Server(service.realm, service.store(PROFILE), tuple(suites)),
    )

    @routes.post("/auth/challenge")
    def challenge(body: Named) -> Challenge:
        """Issue a challenge, to any name."""
        now = service.now()
        nonce = server.challenge(body.username, now, token_bytes)
        service.volatile.put(key_of("latest", body.username), nonce, now + CHALLENGE_LIFETIME, now)
        return Challenge(challengeHex=nonce)

    @routes.post("/auth/register", status_code=201)
    @messages.creates_account
    def register(body: Registration) -> Granted:
        """Create an account."""
        with refusing("schnorr registration", _AT_REGISTRATION, MALFORMED):
            check_suite(body.suite, suites)
            decode_public_key(body.public_key)
        with refusing("schnorr registration", _AT_REGISTRATION, PROOF_INVALID):
            if body.suite == PBKDF2:
                server.register_pbkdf2(body.username, body.public_key)
            elif body.nonce and body.proof:
                server.register(body.username, body.public_key, body.nonce, body.proof, service.now())
            else:
                raise Refusal(400, "MISSING_FIELD", "Missing required field: challengeHex or proofHex")
        return Granted(status="registered", userId=body.username, suite=body.suite)

    @routes.post("/auth/verify", response_model_exclude_none=True)
    def verify(body: Login, response: Response) -> Granted:
        """Log in."""
        limit_account(service, PROFILE, body.username)
        nonce = body.nonce or service.volatile.get(key_of("latest", body.username), service.now()) or b""
        with refusing("schnorr login", _AT_LOGIN, PROOF_INVALID):
            account = server.login(body.username, nonce, body.proof, service.now())
        start_session(service, PROFILE, account, response)
        return Granted(status="authenticated", userId=body.username)

    @routes.post("/auth/change", response_model_exclude_none=True)
    def change(body: Change) -> Granted:
        """Replace the key, with a proof under the present one."""
        limit_account(service, PROFILE, body.username)
        with refusing("schnorr change", {}, MALFORMED):
            decode_public_key(body.public_key)
        with refusing("schnorr change", _AT_LOGIN, PROOF_INVALID):
            server.change(body.username, body.public_key, body.nonce, body.proof, service.now())
        return Granted(status="changed", userId=body.username)

    add_session_routes(routes, service, PROFILE, "/auth")
    return routes
