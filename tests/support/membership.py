"""A `membership` service behind a middleman, and logins without their costly parts."""

import json
from contextlib import contextmanager
from dataclasses import dataclass, field
from hashlib import sha256
from types import SimpleNamespace
from unittest.mock import patch

from support.servers import in_thread
from zkauth.profiles.membership import client, hashing, server
from zkauth_service.app import create_app

PASSWORD = "correct horse"


@contextmanager
def without_halo2():
    """No proof is made or verified, and no password stretched. The client still checks the relation."""
    with (
        patch.object(client, "halo2", SimpleNamespace(prove=lambda *_, **__: b"proof")),
        patch.object(client, "circuit", SimpleNamespace(keys=list, advice_of=lambda *_: [])),
        patch.object(server, "verify", lambda *_: None),
        patch.object(
            hashing, "stretch", lambda password, salt, *_: sha256(password.encode() + salt).digest()
        ),
    ):
        yield


@dataclass
class Request:
    path: str
    headers: list
    body: dict
    port: int


@dataclass
class Reply:
    status: int
    content: bytes = b""
    headers: list = field(default_factory=list)

    def edit(self, change):
        members = json.loads(self.content)
        change(members)
        self.content = json.dumps(members).encode()


class Middleman:
    """`before(request)` may return a reply in the service's place. `after(request, reply)` may alter the service's.

    A reply of status 0 is cut short, as when a connection drops.
    """

    def __init__(self):
        self.requests = []
        self.before = lambda request: None
        self.after = lambda request, reply: None

    def around(self, service):
        self.service = service
        app = create_app(service)

        async def relay(scope, receive, send):
            if scope["type"] != "http":
                await app(scope, receive, send)
                return
            content, more = b"", True
            while more:
                message = await receive()
                content, more = content + message.get("body", b""), message.get("more_body")
            request = Request(
                scope["path"], scope["headers"], json.loads(content or "{}"), scope["client"][1]
            )
            self.requests.append(request)
            reply = self.before(request)
            if reply is None:
                reply = await _ask(app, scope | {"path": request.path}, content)
                self.after(request, reply)
            length = len(reply.content) + (reply.status == 0)
            headers = [*reply.headers, (b"content-length", b"%d" % length)]
            await send({"type": "http.response.start", "status": reply.status or 200, "headers": headers})
            await send({"type": "http.response.body", "body": reply.content, "more_body": reply.status == 0})

        return relay


async def _ask(app, scope, content):
    reply = Reply(500)

    async def receive():
        return {"type": "http.request", "body": content}

    async def send(message):
        if message["type"] == "http.response.start":
            reply.status = message["status"]
            reply.headers = [pair for pair in message["headers"] if pair[0] != b"content-length"]
        reply.content += message.get("body", b"")

    await app(scope, receive, send)
    return reply


@contextmanager
def behind_middleman(folder, **options):
    middleman = Middleman()
    with without_halo2(), in_thread(folder, middleman.around, **options) as middleman.url:
        yield middleman
