"""A `membership` server that marks each member in every way it can, and records what comes back."""

import json
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from secrets import token_bytes, token_hex

from zkauth import Rejected
from zkauth.primitives.pasta import FP
from zkauth.primitives.storage import MemoryRecords, MemoryStore
from zkauth.profiles.membership import Event, Position, Server
from zkauth_conformance.live.clients.stage import Scripted
from zkauth_conformance.live.snapshots import chunk_of
from zkauth_conformance.operations.membership import EventFields, PositionFields
from zkauth_conformance.wire import Json

_VERSIONS_APART = 256_000
_OTHER_BASE = "/membership"
_NOT_FOUND = Scripted({"error": {"code": "NOT_FOUND", "message": "No such route"}}, 404)


@dataclass(frozen=True)
class Request:
    line: str
    """The method and the whole path."""
    headers: Sequence[str]
    body: bytes
    on_old_connection: bool
    """An earlier enrolment or login has used its connection."""
    old_marks: Sequence[str]
    """What it holds of the cookies, tags and challenges from earlier enrolments and logins."""


class Tree:
    """A true tree and its feed."""

    def __init__(self) -> None:
        self._server = Server("localhost", MemoryStore(), MemoryStore(), MemoryRecords())

    def add(self, leaf: bytes | None = None) -> Position:
        """Enrol that device, or a stranger's."""
        challenge = self._server.challenge(0, token_bytes)
        return self._server.enrol(token_hex(8), leaf or _some_element(), b"id", challenge, 0)

    def events(self) -> list[Event]:
        """All of them, which fit on the feed's first page."""
        return self._server.feed(1, 255)


@dataclass
class Tracker:
    """An *act* is one enrolment or one login."""

    offers_snapshot: bool
    members: Tree = field(default_factory=Tree)
    shown: Sequence[Event] = ()
    """The tree that a login gets."""
    has_other_base: bool = True
    """It also answers under the profile's name, which a client may remember."""
    act: int = 0
    requests: list[Request] = field(default_factory=list)
    """Those of the present act."""
    _marks: dict[str, tuple[int, str]] = field(default_factory=dict)

    def begin_act(self) -> None:
        """From now on, all that was given out is old."""
        self.act += 1
        self.requests = []

    def mark(self, what: str) -> str:
        """A value that this act alone gets."""
        value = _some_element().hex()
        self._marks[value] = self.act, what
        return value

    def old_marks_in(self, text: str) -> list[str]:
        """What each is."""
        return [what for value, (act, what) in list(self._marks.items()) if act < self.act and value in text]

    def reply_to(self, path: str, body: bytes) -> Scripted:
        """A login is granted unseen. The tests judge its proof."""
        route = path.partition("?")[0]
        if self.has_other_base:
            route = route.removeprefix(_OTHER_BASE)
        if route == "/auth/challenge":
            return Scripted({"challenge": self.mark("a challenge")})
        if route == "/auth/enrol":
            return self._enrol(body)
        if route == "/auth/verify":
            ends = 1000 * int(time.time() + 3600)
            return Scripted({"session_token": self.mark("a token"), "ends": ends, "expires_at": ends})
        if route.startswith("/auth/feed/"):
            events = self.shown if route == "/auth/feed/0" else []
            return Scripted({"events": [EventFields.of(event).dump() for event in events]})
        return self._snapshot(route) if self.offers_snapshot else _NOT_FOUND

    def _enrol(self, body: bytes) -> Scripted:
        try:
            position = self.members.add(bytes.fromhex(json.loads(body)["leaf"]))
        except (Rejected, LookupError, TypeError, ValueError):
            return Scripted({"error": {"code": "INVALID_ENCODING", "message": "No valid leaf"}}, 400)
        self.shown = self.members.events()
        marked = replace(position, version=position.version + _VERSIONS_APART * position.index)
        return Scripted(PositionFields.of(marked).dump())

    def _snapshot(self, route: str) -> Scripted:
        roots = [FP.encode(event.nodes[-1]).hex() for event in self.shown[-1:]]
        head: Json = {"version": len(self.shown), "roots": roots}
        if route == "/auth/snapshot":
            return Scripted(head)
        if route in [f"/auth/snapshot/{len(self.shown)}/{root}" for root in roots]:
            headers = {"Content-Type": "application/octet-stream", "Cache-Control": "public, max-age=600"}
            return Scripted(chunk_of(self.shown), headers=headers)
        return _NOT_FOUND


@contextmanager
def serving(tracker: Tracker) -> Iterator[str]:
    """Yields the base URL. Connections are kept alive, and each reply has a cookie and a tag of its own."""

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True
        timeout = 60
        first_act: int | None = None

        def do_GET(self) -> None:
            body = self._body()
            self._record(body)
            self._send(tracker.reply_to(self.path, body))

        do_POST = do_GET

        def _record(self, body: bytes) -> None:
            self.first_act = self.first_act or tracker.act
            headers = [f"{name.lower()}: {value}" for name, value in self.headers.items()]
            marks = tracker.old_marks_in(f"{self.path} {headers} {body!r}")
            line = f"{self.command} {self.path}"
            tracker.requests.append(Request(line, headers, body, self.first_act < tracker.act, marks))

        def _send(self, reply: Scripted) -> None:
            content = reply.body if isinstance(reply.body, bytes) else json.dumps(reply.body).encode()
            headers = {
                "Content-Type": "application/json",
                "Content-Length": str(len(content)),
                "Set-Cookie": f"visitor={tracker.mark('a cookie')}; Path=/; Max-Age=600",
                "ETag": f'"{tracker.mark("an ETag")}"',
                **reply.headers,
            }
            self.send_response(reply.status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

        def _body(self) -> bytes:
            if "chunked" not in self.headers.get("Transfer-Encoding", ""):
                return self.rfile.read(min(int(self.headers.get("Content-Length", 0)), 2**23))
            body = b""
            while len(body) < 2**23:
                size = int(self.rfile.readline(80).partition(b";")[0], 16)
                body += self.rfile.read(min(size, 2**23) + 2)[:-2]
                if size == 0:
                    break
            return body

        def handle(self) -> None:
            with suppress(OSError, ValueError):
                super().handle()

        def log_message(self, format: str, *arguments: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def _some_element() -> bytes:
    return FP.encode(*FP.draw(token_bytes, 1))
