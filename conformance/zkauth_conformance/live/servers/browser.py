"""A client that keeps cookies between requests to several profiles."""

from http.client import HTTPMessage
from http.cookiejar import CookieJar
from typing import Any
from urllib.request import Request

from zkauth_conformance.live.servers.actors import User
from zkauth_conformance.runner.target import Response
from zkauth_conformance.wire import Json


class _Received:
    """A reply, in the form that the jar reads."""

    def __init__(self, response: Response) -> None:
        self._headers = HTTPMessage()
        for cookie in response.cookies:
            # All requests go to one host, so the domain decides nothing.
            parts = [part for part in cookie.split(";") if not part.strip().lower().startswith("domain=")]
            self._headers["Set-Cookie"] = ";".join(parts)

    def info(self) -> HTTPMessage:
        return self._headers


class Browser:
    """The standard library's jar applies each cookie's path and lifetime."""

    def __init__(self) -> None:
        self._jar = CookieJar()

    def cookies_for(self, path: str) -> str:
        """The Cookie header of a request to that path."""
        request = _label(path)
        self._jar.add_cookie_header(request)
        return request.get_header("Cookie", "")

    def send(self, user: User, action: str, body: Json | None = None) -> Response:
        path = user.path(action)
        response = user.send(action, body, Cookie=self.cookies_for(path))
        received: Any = _Received(response)
        self._jar.extract_cookies(received, _label(path))
        return response


def _label(path: str) -> Request:
    """It tells the jar the path, and is never sent."""
    return Request(f"https://server.invalid{path}")
