"""Sessions of the password profiles."""

import hmac
import json
import re
from base64 import urlsafe_b64decode
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import log2

from zkauth.profiles.schnorr import ARGON2ID
from zkauth.profiles.stark import SHA256
from zkauth_conformance.issuing import base64url
from zkauth_conformance.live.servers import unpredictability
from zkauth_conformance.live.servers.actors import User, member
from zkauth_conformance.live.servers.browser import Browser
from zkauth_conformance.live.servers.declaring import BOUND, SCHNORR, with_account
from zkauth_conformance.live.servers.judging import altered, granted, has_status, refused
from zkauth_conformance.runner.probes import Violation
from zkauth_conformance.runner.target import Response
from zkauth_conformance.wire import Json


def _cookie_of(login: Response) -> str:
    return "; ".join(cookie.partition(";")[0] for cookie in login.cookies)


def _session(user: User) -> str:
    """A Cookie header that the protected route accepts."""
    cookie = _cookie_of(user.login())
    if granted(user.send("me", None, Cookie=cookie), "a live session").json.get("username") != user.name:
        raise Violation("the protected route does not give the session's username", user.routes)
    return cookie


def _parts_of(cookie: str) -> tuple[str, str, str]:
    """The header, the claims and the signature of the session's token."""
    token = re.search(r"auth=([\w-]+)\.([\w-]+)\.([\w-]+)", cookie, re.ASCII)
    if not token:
        raise Violation("the cookie auth holds no JWT", "http.session-cookie")
    return token[1], token[2], token[3]


def _claims_of(cookie: str) -> Json:
    with suppress(ValueError, RecursionError):
        claims = json.loads(urlsafe_b64decode(_parts_of(cookie)[1] + "=="))
        if isinstance(claims, dict):
            return claims
    raise Violation("the token's claims are no JSON object", "http.session-token")


@with_account("http.session-cookie")
def cookie(user: User) -> None:
    """A login sets an HttpOnly, SameSite cookie, and a refusal none."""
    cookies = [cookie.lower() for cookie in user.login().cookies if cookie.startswith("auth=")]
    flags = (r";\s*httponly\s*(;|$)", r";\s*samesite=(strict|lax)")
    if not any(all(re.search(flag, cookie) for flag in flags) for cookie in cookies):
        raise Violation(
            "the cookie is not both HttpOnly and SameSite" if cookies else "a login sets no cookie auth"
        )
    refusal = user.send("login", user.request(proven=False))
    if not refusal.ok and any(re.match(r'auth=[^;"]', cookie) for cookie in refusal.cookies):
        raise Violation("a refused login sets the session cookie")


@with_account("http.session-token")
def token_claims(user: User) -> None:
    """The token names the user, the profile and the realm, and lasts an hour."""
    claims = _claims_of(_cookie_of(user.login()))
    for name, expected in {"sub": user.name, "aud": user.profile, "iss": user.target.realm}.items():
        if claims.get(name) not in (expected, [expected]):
            raise Violation(f"the claim {name} is {claims.get(name)!a:.80}, and not {expected!a}")
    issued, expires = claims.get("iat"), claims.get("exp")
    if not isinstance(issued, int) or expires != issued + 3600:
        raise Violation(f"the claims iat and exp are {issued!a:.40} and {expires!a:.40}, not an hour apart")


@with_account("http.session-token", suites=[ARGON2ID])
def session_ids(user: User) -> None:
    """The ids of 24 sessions differ, vary in more places than a counter or a clock would, and are no known hash."""

    def log_in(_: int) -> tuple[str, bytes]:
        return user.name, str(_claims_of(_cookie_of(user.login())).get("jti")).encode(errors="replace")

    samples = unpredictability.collect(log_in, 24)
    ids = [sample.value for sample in samples]
    if len(set(ids)) < len(ids):
        raise Violation(f"{len(ids)} sessions have only {len(set(ids))} ids")
    # An id of 96 random bits has 16 places or more that vary. They show about 70 bits or more in 24 draws.
    variety = sum(log2(len(set(place))) for place in zip(*ids, strict=False))
    if variety < 44:
        raise Violation(f"the ids of {len(ids)} sessions vary in only about {variety:.0f} bits")
    if all(re.fullmatch(rb"([0-9a-f]{2})+", id) for id in ids):
        decoded = [replace(sample, value=bytes.fromhex(sample.value.decode())) for sample in samples]
        unpredictability.check_guesses(decoded)


def _forgeries(cookie: str) -> Iterator[tuple[str, str]]:
    """Tokens that the server did not sign, made from one that it did."""
    header, claims, signature = _parts_of(cookie)
    signed = f"{header}.{claims}"
    yield "no token", ""
    yield "a false signature", f"{signed}.{'A' * len(signature)}"
    yield "an empty signature", f"{signed}."
    with suppress(ValueError):
        tag = urlsafe_b64decode(signature + "==")
        yield "half a signature", f"{signed}.{base64url(tag[: len(tag) // 2])}"
        yield "a signature with a wrong first byte", f"{signed}.{base64url(altered(tag, 0))}"
        yield "a signature with a wrong last byte", f"{signed}.{base64url(altered(tag, -1))}"
    unsigned = base64url(b'{"alg":"none","typ":"JWT"}')
    yield "an unsigned token", f"{unsigned}.{claims}."
    prolonged = base64url(json.dumps(_claims_of(cookie) | {"exp": 2**32}).encode())
    yield "a token with another expiry", f"{header}.{prolonged}.{signature}"
    empty_key_tag = hmac.digest(b"", signed.encode(), "sha256")
    yield "a token signed with the empty key", f"{signed}.{base64url(empty_key_tag)}"


@with_account("http.session-required")
def forged_token(user: User) -> None:
    """The protected route gets no token, tokens with other signatures or claims, and one whose algorithm is `none`."""
    for what, token in _forgeries(_session(user)):
        response = refused(user.send("me", None, Cookie=f"auth={token}"), what)
        has_status(response, 401, what, "http.session-required")


@with_account("http.session-ends")
def logout(user: User) -> None:
    """A copy of the token is used after the logout."""
    cookie = _session(user)
    granted(user.send("logout", {}, Cookie=cookie), "a logout")
    refused(user.send("me", None, Cookie=cookie), "a token after its logout")


@with_account("http.session-ends", suites=SCHNORR)
def logout_then_login(user: User) -> None:
    """A token stays dead when its user logs in again, and another user's session outlives the logout."""
    other = member(user.target, user.suite)
    others_cookie = _session(other)
    cookie = _session(user)
    granted(user.send("logout", {}, Cookie=cookie), "a logout")
    _session(user)
    refused(user.send("me", None, Cookie=cookie), "a token from before a logout and a new login")
    granted(other.send("me", None, Cookie=others_cookie), "another user's session", user.routes)


@with_account("http.session-ends", suites=BOUND)
def session_after_change(user: User) -> None:
    """The tokens of two sessions are used after the password has changed."""
    cookies = [_session(user), _session(user)]
    user.act("change")
    for cookie in cookies:
        refused(user.send("me", None, Cookie=cookie), "a token from before a change of password")


@with_account("http.session-ends", suites=[ARGON2ID])
def session_after_change_back(user: User) -> None:
    """A token is used after the password has changed, and has changed back."""
    cookie = _session(user)
    first = user.secret
    user.act("change")
    if user.send("change", user.request("change", new=first)).ok:
        refused(user.send("me", None, Cookie=cookie), "a token from before two changes of password")


@with_account("http.session-ends", suites=[ARGON2ID])
def session_after_same_password(user: User) -> None:
    """A token is used after the password has been changed to itself."""
    cookie = _session(user)
    if user.send("change", user.request("change", new=user.secret)).ok:
        refused(user.send("me", None, Cookie=cookie), "a token from before a change to the same password")


@with_account("http.sessions-coexist", suites=[SHA256])
def two_profiles(user: User) -> None:
    """One browser logs in to `schnorr` and then to `stark`, and logs out of `schnorr`."""
    first = member(user.target, ARGON2ID)
    browser = Browser()
    granted(browser.send(first, "login", first.request()), "an honest login", first.routes)
    copied = browser.cookies_for(first.path("me"))
    granted(browser.send(user, "login", user.request()), "an honest login", user.routes)
    granted(browser.send(first, "me"), "a session of schnorr, after a login to stark,")
    granted(browser.send(first, "logout", {}), "a logout")
    refused(first.send("me", None, Cookie=copied), "a token of schnorr after its logout")
    granted(browser.send(user, "me"), "a session of stark, after a logout from schnorr,")


@with_account("routes", suites=[SHA256])
def verify_starts_no_session(user: User) -> None:
    """`/api/verify` confirms a login and sets no cookie."""
    if granted(user.send("verify", user.request()), "an honest proof").cookies:
        raise Violation("/api/verify sets a cookie")
