"""Sessions: a JWT in a cookie, and a record that lets the server end it."""

from contextlib import suppress
from secrets import token_urlsafe
from typing import Any, Literal

import jwt
from fastapi import APIRouter, Request, Response

from zkauth.conventions import implements
from zkauth.primitives.storage import Account
from zkauth_service.http.messages import Body, Refusal
from zkauth_service.service import Service
from zkauth_service.stores.accounts import NO_GENERATION, generation_of
from zkauth_service.stores.volatile import key_of

__all__ = ["Session", "current_session"]

COOKIE = "auth"
"""It holds the latest login's token. Each profile also has a cookie of its own, which no other replaces."""
PROFILES = ("schnorr", "stark")
LIFETIME = 3600


class Session(Body):
    """Who is logged in. A name is unique only within its profile."""

    profile: str
    username: str


@implements("http.session-cookie", "http.session-token", "http.sessions-coexist")
def start_session(
    service: Service, profile: str, account: Account, request: Request, response: Response
) -> None:
    """`account` is the one that the proof was checked against, so a change meanwhile ends this session too."""
    now = service.now()
    id = token_urlsafe(16)
    issued = now // 1000
    record = _version(service, profile, account)
    service.volatile.put(key_of("session", id), record, 1000 * (issued + LIFETIME), now)
    claims = {"sub": account.username, "iat": issued, "exp": issued + LIFETIME}
    token = jwt.encode(
        claims | {"aud": profile, "iss": service.realm, "jti": id}, service.secrets.jwt_key, "HS256"
    )
    for cookie in (COOKIE, _own_cookie(profile)):
        response.set_cookie(cookie, token, LIFETIME, **_flags(service))
    for other in PROFILES:
        if other != profile:
            _keep_displaced(service, other, request, response)


@implements("http.session-required", "http.session-ends")
def current_session(service: Service, profile: str, request: Request) -> Session | None:
    """The request's live session in that profile, if it has one."""
    for claims in _presented(service, profile, request).values():
        if _is_live(service, profile, claims):
            return Session(profile=profile, username=claims["sub"])
    return None


def end_session(service: Service, profile: str, request: Request, response: Response) -> None:
    """End each session of that profile which the request has, and leave the cookies of the others."""
    for cookie, claims in _presented(service, profile, request).items():
        service.volatile.drop(key_of("session", claims["jti"]))
        response.delete_cookie(cookie, **_flags(service))


class LoggedOut(Body):
    status: Literal["logged_out"] = "logged_out"


def add_session_routes(routes: APIRouter, service: Service, profile: str, prefix: str) -> None:
    @routes.get(f"{prefix}/me")
    def me(request: Request) -> Session:
        """An example of a protected route."""
        if session := current_session(service, profile, request):
            return session
        raise Refusal(401, "NOT_AUTHENTICATED", "Log in first")

    @routes.post(f"{prefix}/logout")
    def logout(body: Body, request: Request, response: Response) -> LoggedOut:
        """End the session."""
        end_session(service, profile, request, response)
        return LoggedOut()


def _own_cookie(profile: str) -> str:
    return f"{COOKIE}_{profile}"


def _presented(service: Service, profile: str, request: Request) -> dict[str, dict[str, Any]]:
    """The claims of each token of that profile in the request, by the name of its cookie."""
    presented = {}
    for cookie in (COOKIE, _own_cookie(profile)):
        if claims := _claims(service, profile, request.cookies.get(cookie, "")):
            presented[cookie] = claims
    return presented


def _keep_displaced(service: Service, profile: str, request: Request, response: Response) -> None:
    """A token that is only in `auth`, as the first release left them, moves to its profile's own cookie."""
    if list(_presented(service, profile, request)) == [COOKIE]:
        response.set_cookie(_own_cookie(profile), request.cookies[COOKIE], LIFETIME, **_flags(service))


def _is_live(service: Service, profile: str, claims: dict[str, Any]) -> bool:
    record = service.volatile.get(key_of("session", claims["jti"]), service.now())
    if record is None:
        return False
    account = service.store(profile).get_account(claims["sub"])
    if account is None:
        return False
    return record.startswith(_version(service, profile, account))


def _version(service: Service, profile: str, account: Account) -> bytes:
    """What the record of a live session starts with."""
    credential = key_of(account.suite, account.credential)
    generation = generation_of(account) or NO_GENERATION
    if generation != NO_GENERATION:
        return credential + generation.to_bytes(8, "big")
    # A server of schema 0002 marked each change for an hour. The sessions that it ended so must stay ended.
    mark = service.volatile.get(key_of("changed", profile, account.username), service.now())
    return credential + (mark or b"")


def _flags(service: Service) -> dict[str, Any]:
    return {"httponly": True, "samesite": "strict", "secure": service.realm != "localhost"}


def _claims(service: Service, profile: str, token: str) -> dict[str, Any]:
    """The times are left to the session's record, which expires with the token and by the service's clock."""
    for key in service.secrets.verifying_keys(service.now()):
        with suppress(jwt.PyJWTError):
            return jwt.decode(
                token,
                key,
                ["HS256"],
                {"require": ["sub", "jti"], "verify_exp": False, "verify_iat": False},
                audience=profile,
                issuer=service.realm,
            )
    return {}
