"""A client's connection to one profile of a server that it does not trust."""

import re
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from threading import Event, Thread
from typing import Any, TypeVar

import httpx
from pydantic import BaseModel, ValidationError

from zkauth import Rejected
from zkauth.conventions import implements
from zkauth.primitives.binding import check_realm
from zkauth_service import strict_json
from zkauth_service.fields import MAX_BODY_BYTES

Model = TypeVar("Model", bound=BaseModel)
Listener = Callable[[str, Mapping[str, Any]], None]
"""Receives the path and the body of each POST, before it is sent."""

DEADLINE = 45.0
"""Seconds for one request and its whole reply, however steadily the bytes arrive."""

_NO_ROUTE = (404, 405)
_TRY_LATER = (408, 429)


class ServiceError(Exception):
    """A call did not succeed. `status` and `code` are those of the reply, or None if it is absent or malformed.

    If `refused`, the server judged the request and said no. If `unavailable`, nothing was judged, as far as the
    client can tell: try again, after `retry_after` seconds where that is known. If neither, the reply is unusable.
    """

    def __init__(
        self,
        message: str,
        status: int | None = None,
        code: str | None = None,
        *,
        refused: bool = False,
        unavailable: bool = False,
        retry_after: int | None = None,
    ) -> None:
        super().__init__(message)
        self.status = status
        self.code = code
        self.refused = refused
        self.unavailable = unavailable
        self.retry_after = retry_after


def realm_of(url: str) -> str:
    """The realm of a server's URL. Raises `ValueError` if that is no HTTP URL with a usable host."""
    try:
        parsed = httpx.URL(url)
        host = parsed.raw_host.decode().lower().removesuffix(".")
        with suppress(ValueError):
            address = ip_address(host)
            host = "localhost" if (getattr(address, "ipv4_mapped", None) or address).is_loopback else host
        check_realm(host)
    except (httpx.InvalidURL, UnicodeError, Rejected):
        raise ValueError("the URL needs the form https://HOST or http://127.0.0.1:PORT") from None
    if parsed.scheme not in ("http", "https") or "?" in url or "#" in url:
        raise ValueError("the URL must start with https:// or http://, and have no query or fragment")
    if parsed.port is not None and not 0 < parsed.port < 2**16:
        raise ValueError("the URL's port must be from 1 to 65535")
    return host


@dataclass(frozen=True)
class _Reply:
    status: int
    content: bytes
    retry_after: int | None


@implements("http.client-confirmed")
@implements("http.client-completes", "http.client-secrets", "http.client-pins", "http.client-replies")
class Connection:
    """`pinned` holds the members that no reply may give another value."""

    def __init__(
        self, url: str, profile: str, pinned: Mapping[str, object], listener: Listener | None = None
    ) -> None:
        self.realm = realm_of(url)
        self._pinned = pinned
        self._listener = listener
        if self.realm != "localhost" and httpx.URL(url).scheme != "https":
            raise ValueError(
                "use https:// for any host but this machine: a proof lets its reader guess offline"
            )
        root = url.rstrip("/")
        names_profile = httpx.URL(root).path.endswith(f"/{profile}")
        self._bases = [root] if names_profile else [f"{root}/{profile}", root]
        try:
            self.http = httpx.Client(
                timeout=30, trust_env=self.realm != "localhost", headers={"Accept-Encoding": "identity"}
            )
        except (OSError, ImportError, httpx.InvalidURL) as error:
            raise ValueError(f"the environment's proxy or certificates cannot be used: {error}") from None

    def call(
        self,
        reply: type[Model],
        path: str,
        body: Mapping[str, Any] | None = None,
        headers: Mapping[str, str] | None = None,
        *,
        expect: Mapping[str, object] | None = None,
    ) -> Model:
        """GET, or POST if there is a body. `expect` holds the members by which this route says that it succeeded.

        Only a success shows which base the server uses, as anything in front of it can send an error.
        """
        if body is not None and self._listener:
            self._listener(path, body)
        stated_absence = None
        for base in self._bases:
            try:
                members = _members(self._exchange(base + path, body, headers), path)
                parsed = self._judge(members, reply, path, expect or {})
            except ServiceError as error:
                failure = error
                if error.status not in _NO_ROUTE:
                    break
                if error.refused:
                    stated_absence = error
            else:
                self._bases = [base]
                return parsed
        # "There is no such wallet" from one base says more than a stranger's page from the other.
        if stated_absence and failure.code is None:
            raise stated_absence
        raise failure

    def download(self, path: str) -> bytes:
        """GET a reply that is not JSON, from the base that an earlier call has found."""
        reply = self._exchange(self._bases[0] + path, None, None)
        if reply.status != 200:
            raise _failure(reply)
        return reply.content

    def _judge(
        self, members: dict[str, Any], reply: type[Model], path: str, expect: Mapping[str, object]
    ) -> Model:
        """The reply as its model, if it says that the route succeeded and contradicts no choice of the client's."""
        if members.get("error"):
            raise ServiceError(f"the reply to {path} has the status of a success, but holds an error")
        for flag in ("success", "valid"):
            if members.get(flag, True) is not True:
                raise ServiceError(f"the reply to {path} does not confirm it: {flag} is not true")
        for name, wanted in expect.items():
            if members.get(name) != wanted:
                raise ServiceError(f"the reply to {path} does not confirm it: {name} is not {wanted!r}")
        try:
            parsed = reply.model_validate(members)
        except ValidationError as error:
            member = ".".join(map(str, error.errors()[0]["loc"]))
            raise ServiceError(f"the reply to {path} has no valid {member or 'object'}") from None
        for name, own in self._pinned.items():
            if members.get(name, own) != own:
                raise ServiceError(f"the server asks for another {name} than {own}")
        return parsed

    def _exchange(self, url: str, body: object, headers: Mapping[str, str] | None) -> _Reply:
        """One request, under the deadline. httpx limits only each read, so a thread does the waiting."""
        outcome: Future[_Reply] = Future()
        abandoned = Event()

        def transfer() -> None:
            try:
                outcome.set_result(self._transfer(url, body, headers, abandoned))
            except BaseException as error:
                outcome.set_exception(error)

        Thread(target=transfer, daemon=True).start()
        try:
            return outcome.result(DEADLINE)
        except TimeoutError:
            raise _unreachable(f"no whole reply within {DEADLINE:g} seconds") from None
        finally:
            abandoned.set()

    def _transfer(
        self, url: str, body: object, headers: Mapping[str, str] | None, abandoned: Event
    ) -> _Reply:
        method = "GET" if body is None else "POST"
        content = bytearray()
        try:
            with self.http.stream(method, url, json=body, headers=headers) as response:
                for chunk in response.iter_raw():
                    content += chunk
                    if len(content) > MAX_BODY_BYTES:
                        raise ServiceError("the reply is larger than the limit of 4 MiB")
                    if abandoned.is_set():
                        break
        except httpx.HTTPError as error:
            raise _unreachable(str(error) or type(error).__name__) from None
        except (httpx.InvalidURL, UnicodeError) as error:
            raise ServiceError(f"a URL or a header is unusable: {error}") from None
        wait = response.headers.get("Retry-After", "")
        retry_after = int(wait) if re.fullmatch("[0-9]{1,9}", wait) else None
        return _Reply(response.status_code, bytes(content), retry_after)


def _unreachable(cause: str) -> ServiceError:
    message = f"cannot reach the server: {cause}; it is unavailable, try again later"
    return ServiceError(message, unavailable=True)


def _members(reply: _Reply, path: str) -> dict[str, Any]:
    """The JSON object of a reply that has the status of a success."""
    if not 200 <= reply.status < 300:
        raise _failure(reply)
    try:
        members = strict_json.loads(reply.content.decode())
    except ValueError:
        raise ServiceError(f"the reply to {path} is not well-formed JSON") from None
    if not isinstance(members, dict):
        raise ServiceError(f"the reply to {path} has no valid object")
    return members


def _failure(reply: _Reply) -> ServiceError:
    """Tell a refusal from an outage. An error that is not in the protocol's form is taken for a proxy's."""
    status = reply.status
    code, reason = _stated_error(reply.content)
    answered = f"the server answered {status}"
    if 300 <= status < 400:
        return ServiceError(f"{answered}: a redirect, which is not followed", status, code)
    if reason is None and status in _NO_ROUTE:
        return ServiceError(f"{answered}: it has no such route; check the URL, or try again later", status)
    is_outage = status >= 500 or status in _TRY_LATER
    if reason is not None and not is_outage:
        return ServiceError(f"{answered}: {reason}", status, code, refused=True)
    when = f"in {reply.retry_after} s" if reply.retry_after else "later"
    message = f"the server is unavailable, try again {when} ({answered}: {reason or 'no reason given'})"
    return ServiceError(message, status, code, unavailable=True, retry_after=reply.retry_after)


def _stated_error(content: bytes) -> tuple[str | None, str | None]:
    """The code and the message of an error, in the common form or in that of `stark`."""
    try:
        members = strict_json.loads(content.decode())
        error = members["error"]
        if isinstance(error, str):
            code = members.get("code")
            message = error
        else:
            code = error["code"]
            message = error["message"]
    except (ValueError, KeyError, TypeError):
        return None, None
    return code and str(code), str(message)[:200]
