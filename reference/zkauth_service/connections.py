"""Bounds on a connection, for what happens before a route sees a request and after it has refused one."""

import asyncio
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from ipaddress import ip_address
from typing import Any

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from zkauth_service.callers import Caller
from zkauth_service.proxies import Network

CONNECTIONS_PER_ADDRESS = 256
HEAD_DEADLINE = 10
"""The seconds that a request's line and headers may take, from the connection's start or the last reply."""
LARGEST_HEAD = 64 * 2**10
LONGEST_URL = 8 * 2**10
MOST_HEADERS = 200
MOST_PIPELINED = 16
MOST_SMALL_CHUNKS = 4096
SMALL_CHUNK = 256
MOST_DROPPED = 16 * 2**20
"""The bytes of a refused body that are still received, so that its sender gets to read the refusal."""

_SLICE = 16 * 2**10


@dataclass
class Census:
    """The open connections of each address. A `limit` of 0 is none, and proxies have none."""

    limit: int
    proxies: Sequence[Network]
    open: Counter[str] = field(default_factory=Counter)

    def enter(self, host: str) -> bool:
        """Count a new connection, and say whether it may stay."""
        address = Caller.at(host).address
        self.open[address] += 1
        if not self.limit or self.open[address] <= self.limit:
            return True
        return bool(host) and any(ip_address(host) in network for network in self.proxies)

    def leave(self, host: str) -> None:
        address = Caller.at(host).address
        self.open[address] -= 1
        if not self.open[address]:
            del self.open[address]


class BoundedProtocol(HttpToolsProtocol):
    """uvicorn's, which by itself keeps a head of any size and waits for it for ever.

    An error in one of the parser's `on_…` callbacks makes uvicorn answer 400 and close the connection.
    """

    census: Census

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._peer = ""
        self._head_timer: asyncio.TimerHandle | None = None
        self._bytes_outside_body = 0
        self._small_chunks = 0
        self._dropped = 0

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._peer = self.client[0] if self.client else ""
        self._expect_head()
        if not self.census.enter(self._peer):
            transport.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        self.census.leave(self._peer)
        self._stop_timer()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        """The parser tells nothing of a header until its end, so it is fed in slices that are counted."""
        for start in range(0, len(data), _SLICE):
            if self.transport.is_closing():
                return
            piece = data[start : start + _SLICE]
            self._bytes_outside_body += len(piece)
            super().data_received(piece)
            if self._bytes_outside_body > LARGEST_HEAD and not self.transport.is_closing():
                self.send_400_response("The request's head is too large.")

    def on_url(self, url: bytes) -> None:
        super().on_url(url)
        if len(self.url) > LONGEST_URL:
            raise ValueError("too long a URL")

    def on_header(self, name: bytes, value: bytes) -> None:
        if len(self.headers) >= MOST_HEADERS:
            raise ValueError("too many headers")
        super().on_header(name, value)

    def on_headers_complete(self) -> None:
        if len(self.pipeline) >= MOST_PIPELINED:
            raise ValueError("too many pipelined requests")
        self._stop_timer()
        self._bytes_outside_body = 0
        self._small_chunks = 0
        self._dropped = 0
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._bytes_outside_body -= len(body)
        if len(body) < SMALL_CHUNK:
            self._small_chunks += 1
        if self._small_chunks > MOST_SMALL_CHUNKS:
            raise ValueError("too many small chunks")
        if self.cycle.response_complete:
            self._dropped += len(body)
        if self._dropped > MOST_DROPPED:
            self.transport.close()
        super().on_body(body)

    def on_response_complete(self) -> None:
        if not self.pipeline:
            self._expect_head()
        super().on_response_complete()

    def _expect_head(self) -> None:
        self._stop_timer()
        self._head_timer = self.loop.call_later(HEAD_DEADLINE, self.transport.close)

    def _stop_timer(self) -> None:
        if self._head_timer:
            self._head_timer.cancel()


def bounded_protocol(census: Census) -> type[BoundedProtocol]:
    """The class of one server's connections."""
    return type("ServerProtocol", (BoundedProtocol,), {"census": census})
