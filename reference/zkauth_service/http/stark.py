"""The routes of the `stark` profile."""

from collections.abc import Sequence
from dataclasses import replace
from secrets import token_bytes
from typing import Literal

from fastapi import APIRouter, Request, Response

from zkauth.conventions import implements
from zkauth.primitives.argon2id import Costs
from zkauth.primitives.storage import Account
from zkauth.profiles.stark import Claim, Server, Settings
from zkauth.profiles.stark.statement import SOUND_SUITES
from zkauth_service.fields import Hex, Hex32, Name
from zkauth_service.http import messages
from zkauth_service.http.limits import Attempt
from zkauth_service.http.messages import (
    KIB,
    MALFORMED,
    PROOF_INVALID,
    UNSUPPORTED_SUITE,
    Body,
    Refusal,
    largest_body,
    refusing,
)
from zkauth_service.http.sessions import add_session_routes, start_session
from zkauth_service.service import Service

__all__ = ["router"]

PROFILE = "stark"
_REPLIES = {
    "challenge": (401, "CHALLENGE_EXPIRED", "The nonce has expired"),
    "account.name-free": messages.NAME_TAKEN,
    **dict.fromkeys(["stark.offered", "stark.account-suite"], UNSUPPORTED_SUITE),
    **dict.fromkeys(["binding", "text", "argon2id", "stark.salt-length", "stark.mimc-key"], MALFORMED),
}


class Argon2Params(Body):
    time: int
    mem: int
    parallelism: int
    hashLen: Literal[32] = 32


class SettingsBody(Body):
    salt: Hex
    mimc_key: Hex32
    argon2_params: Argon2Params

    @classmethod
    def of(cls, settings: Settings) -> "SettingsBody":
        costs = settings.costs
        given = Argon2Params(time=costs.time_cost, mem=costs.memory_cost, parallelism=costs.parallelism)
        return cls(salt=settings.salt, mimc_key=settings.mimc_key, argon2_params=given)

    def settings(self) -> Settings:
        given = self.argon2_params
        return Settings(self.salt, Costs(given.time, given.mem, given.parallelism), self.mimc_key)


class ClaimBody(Body):
    suite: str
    pattern: int
    output: Hex
    commitment: Hex = b""

    def claim(self) -> Claim:
        return Claim(self.suite, self.pattern, self.output, self.commitment)


class Login(Body):
    username: Name
    nonce: Hex32
    proof: Hex
    claim: ClaimBody


class Registration(Login):
    settings: SettingsBody


class Change(Login):
    new_settings: SettingsBody
    new_claim: ClaimBody


class Nonce(Body):
    nonce: Hex32


class Success(Body):
    success: Literal[True] = True


class Salt(SettingsBody, Success):
    pass


class Failure(Body):
    success: Literal[False] = False
    error: str
    code: str

    @classmethod
    def of(cls, refusal: Refusal) -> "Failure":
        return cls(error=refusal.message, code=refusal.code)


@implements("http.stark-routes")
def router(
    service: Service,
    *,
    suites: Sequence[str] = SOUND_SUITES,
    patterns: Sequence[int] = (2,),
    shared_pepper: bytes = b"",
) -> APIRouter:
    """The routes, to be mounted under any prefix. Pattern 1 needs the `shared_pepper` that its clients know."""
    routes = messages.profile_router(service, PROFILE, Failure)
    secrets = service.secrets
    offered = tuple(suites), tuple(patterns), shared_pepper
    server = Server(
        service.realm,
        service.store(PROFILE),
        secrets.pepper,
        secrets.key_secret,
        *offered,
        execute=service.workers.run,
    )

    def counting(attempt: Attempt) -> Server:
        return replace(server, store=attempt.counting(server.store))

    def authenticate(body: Login, request: Request) -> Account:
        attempt = Attempt.of(service, PROFILE, body.username, request)
        with refusing("stark login", _REPLIES, PROOF_INVALID):
            account = counting(attempt).login(
                body.username, body.claim.claim(), body.nonce, body.proof, attempt.now
            )
        attempt.granted()
        return account

    @routes.get("/api/nonce")
    def nonce() -> Nonce:
        """Issue a challenge."""
        return Nonce(nonce=server.challenge(service.now(), token_bytes))

    @routes.get("/api/p2/salt/{username:path}")
    def salt(username: str, name: str = "") -> Salt:
        """The settings of any name. `name` stands in for a path that cannot hold it."""
        with refusing("stark settings", {}, MALFORMED):
            return Salt(**dict(SettingsBody.of(server.settings(username or name))))

    @routes.post("/api/p2/register")
    @largest_body(512 * KIB)
    @messages.creates_account
    def register(body: Registration, request: Request) -> Success:
        """Create an account."""
        with refusing("stark registration", _REPLIES, PROOF_INVALID):
            new = body.settings.settings(), body.claim.claim()
            server.register(body.username, *new, body.nonce, body.proof, service.now())
        Attempt.of(service, PROFILE, body.username, request).granted()
        return Success()

    @routes.post("/api/p2/login")
    @largest_body(512 * KIB)
    def login(body: Login, request: Request, response: Response) -> Success:
        """Log in with pattern 2."""
        if body.claim.pattern != 2:
            raise Refusal(*UNSUPPORTED_SUITE)
        start_session(service, PROFILE, authenticate(body, request), request, response)
        return Success()

    @routes.post("/api/verify")
    @largest_body(512 * KIB)
    def verify(body: Login, request: Request) -> Success:
        """Check a login of any pattern that is offered, and start no session."""
        authenticate(body, request)
        return Success()

    @routes.post("/api/p2/change")
    @largest_body(512 * KIB)
    def change(body: Change, request: Request) -> Success:
        """Replace the credential, with a proof under the present one."""
        attempt = Attempt.of(service, PROFILE, body.username, request)
        with refusing("stark change", _REPLIES, PROOF_INVALID):
            claims = body.claim.claim(), body.new_settings.settings(), body.new_claim.claim()
            counting(attempt).change(body.username, *claims, body.nonce, body.proof, attempt.now)
        attempt.granted()
        return Success()

    add_session_routes(routes, service, PROFILE, "/api")
    return routes
