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
LIFETIME = 3600


class Session(Body):
    """Who is logged in. A name is unique only within its profile."""

    profile: str
    username: str


@implements("http.session-cookie", "http.session-token")
def start_session(service: Service, profile: str, account: Account, response: Response) -> None:
    """`account` is the one that the proof was checked against, so a change meanwhile ends this session too."""
    now, id = service.now(), token_urlsafe(16)
    issued = now // 1000
    record = _version(service, profile, account)
    service.volatile.put(key_of("session", id), record, 1000 * (issued + LIFETIME), now)
    claims = {"sub": account.username, "iat": issued, "exp": issued + LIFETIME}
    token = jwt.encode(
        claims | {"aud": profile, "iss": service.realm, "jti": id}, service.secrets.jwt_key, "HS256"
    )
    response.set_cookie(COOKIE, token, LIFETIME, **_flags(service))


@implements("http.session-required", "http.session-ends")
def current_session(service: Service, profile: str, request: Request) -> Session | None:
    """The request's live session in that profile, if it has one."""
    claims = _claims(service, profile, request)
    record = service.volatile.get(key_of("session", claims["jti"]), service.now()) if claims else None
    account = service.store(profile).get_account(claims["sub"]) if record else None
    if not record or not account:
        return None
    if not record.startswith(_version(service, profile, account)):
        return None
    return Session(profile=profile, username=account.username)


def end_session(service: Service, profile: str, request: Request, response: Response) -> None:
    if claims := _claims(service, profile, request):
        service.volatile.drop(key_of("session", claims["jti"]))
        response.delete_cookie(COOKIE, **_flags(service))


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


def _claims(service: Service, profile: str, request: Request) -> dict[str, Any]:
    """The times are left to the session's record, which expires with the token and by the service's clock."""
    for key in service.secrets.verifying_keys(service.now()):
        with suppress(jwt.PyJWTError):
            return jwt.decode(
                request.cookies.get(COOKIE, ""),
                key,
                ["HS256"],
                {"require": ["sub", "jti"], "verify_exp": False, "verify_iat": False},
                audience=profile,
                issuer=service.realm,
            )
    return {}
