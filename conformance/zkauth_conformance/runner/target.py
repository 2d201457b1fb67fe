"""A server under test. Requests go to the URL that the user gave and nowhere else: no redirect, no proxy."""

import json
import re
import ssl
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException, HTTPMessage, HTTPSConnection, IncompleteRead
from ipaddress import ip_address
from typing import Any, TypeVar, cast
from urllib.parse import quote, urlsplit

from zkauth import Rejected
from zkauth.primitives.binding import check_realm
from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.runner.probes import Inconclusive, Unsupported, Violation
from zkauth_conformance.wire import Json
from zkauth_service import strict_json

T = TypeVar("T")


class Dropped(Violation):
    """The connection ended, or timed out, without a reply."""


@dataclass(frozen=True)
class Response:
    status: int
    headers: HTTPMessage
    content: bytes

    @property
    def ok(self) -> bool:
        return 200 <= self.status < 300

    @property
    def json(self) -> Json:
        """Empty if the body is no JSON object."""
        try:
            members = strict_json.loads(self.content.decode())
        except ValueError:
            return {}
        return members if isinstance(members, dict) else {}

    @property
    def code(self) -> object:
        error = self.json.get("error")
        return (error if isinstance(error, dict) else self.json).get("code")

    @property
    def cookies(self) -> list[str]:
        return self.headers.get_all("Set-Cookie") or []

    def hex(self, name: str, length: int, requirement: str) -> bytes:
        value = self.json.get(name)
        if not (self.ok and isinstance(value, str) and re.fullmatch(f"[0-9a-f]{{{2 * length}}}", value)):
            raise Violation(f"expected {name}, {length} bytes of lower-case hex, but got {self}", requirement)
        return bytes.fromhex(value)

    def __str__(self) -> str:
        return printable(f"{self.status} {self.content[:400].decode(errors='replace')}", 200)


class Target:
    def __init__(self, url: str, timeout: float | None = None) -> None:
        try:
            parts = urlsplit(url)
            self._host, self._port = (parts.hostname or "").encode("idna").decode(), parts.port
            self.realm = "localhost" if _is_loopback(self._host) else self._host.removesuffix(".")
            check_realm(self.realm)
        except (ValueError, Rejected):
            parts = urlsplit("")
        if parts.scheme not in ("http", "https") or parts.username or parts.query or parts.fragment:
            raise UsageError("--url needs the form https://HOST/PATH or http://127.0.0.1:PORT")
        self._tls = ssl.create_default_context() if parts.scheme == "https" else None
        self._path, self._timeout = quote(parts.path.rstrip("/"), safe="/%"), timeout or 30
        self._shared: dict[tuple[object, ...], object] = {}

    def connect(self) -> HTTPConnection:
        connection = (
            HTTPSConnection(self._host, self._port, timeout=self._timeout, context=self._tls)
            if self._tls
            else HTTPConnection(self._host, self._port, timeout=self._timeout)
        )
        try:
            connection.connect()
        except OSError as error:
            raise Inconclusive(f"could not test: cannot connect ({error.strerror or error})") from None
        return connection

    def send(
        self,
        path: str,
        body: Json | bytes | None = None,
        headers: Mapping[str, str] | None = None,
        connection: HTTPConnection | None = None,
    ) -> Response:
        """GET, or POST if there is a body. A reply that says nothing about the request ends the test."""
        connection = connection or self.connect()
        content = json.dumps(body).encode() if isinstance(body, dict) else body
        sent = {} if body is None else {"Content-Type": "application/json"}
        try:
            with suppress(BrokenPipeError, ConnectionResetError):  # It may have answered before the end.
                connection.request(
                    "GET" if body is None else "POST", path, content, sent | dict(headers or {})
                )
            reply = connection.getresponse()
            response = Response(reply.status, reply.headers, reply.read(2**22))
            if reply.length and len(response.content) < 2**22:
                raise IncompleteRead(response.content)
        except (OSError, HTTPException) as error:
            raise Dropped(f"no reply to {printable(path, 80)}: {type(error).__name__}") from None
        finally:
            connection.close()
        if reason := {429: "rate-limited", 503: "unavailable"}.get(response.status):
            raise Inconclusive(f"could not test: the server is {reason} ({response.status})")
        if 300 <= response.status < 400:
            raise Inconclusive("could not test: the server redirects; give the final URL")
        return response

    def base(self, profile: str, path: str, body: Json | None = None) -> str:
        """Where a profile's routes are, found by one harmless request: under its name, or at the URL itself."""
        if (key := ("base", profile)) not in self._shared:
            bases = [f"{self._path}/{profile}", self._path]
            self._shared[key] = next(
                (b for b in bases if self.send(b + path, body).status not in (404, 405)), None
            )
        if self._shared[key] is None:
            raise Unsupported
        return str(self._shared[key])

    def shared(self, collect: Callable[..., T], *arguments: Any) -> T:
        """`collect(self, *arguments)`, computed once for all the tests that ask. A violation is kept too."""
        key = (collect, *arguments)
        if key not in self._shared:
            try:
                self._shared[key] = collect(self, *arguments)
            except Violation as violation:
                self._shared[key] = violation
        found = self._shared[key]
        if isinstance(found, Violation):
            raise found
        return cast(T, found)

    def forget(self, collect: Callable[..., object], *arguments: Any) -> None:
        """Have `shared` compute this value again, because the server may no longer agree with it."""
        self._shared.pop((collect, *arguments), None)


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return False
