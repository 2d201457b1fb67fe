"""A hostile server marks each member, and compares all that their logins send."""

import time
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import count
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from support.membership import PASSWORD, Reply, behind_middleman

from zkauth import Rejected
from zkauth.primitives.pasta import FP
from zkauth.profiles.membership import tree
from zkauth_service.clients import MembershipClient, ServiceError
from zkauth_service.clients import membership as client_module
from zkauth_service.membership.authenticator import SoftwareAuthenticator

FRESH = ("challenge", "nullifier", "session_key")


@pytest.fixture
def server(tmp_path):
    with behind_middleman(tmp_path) as middleman, ExitStack() as middleman.clients:
        yield middleman


def enrol(server, name):
    """The client that enrolled is the one that logs in."""
    client = server.clients.enter_context(MembershipClient(server.url))
    return client, client.enrol(name, PASSWORD, SoftwareAuthenticator())


def seen_at_login(server, client, device):
    """All but the values that are fresh at each login. The server's minute may turn, so it is checked apart."""
    old_ports = {request.port for request in server.requests}
    start = len(server.requests)
    with suppress(ServiceError, Rejected):
        client.login(device, PASSWORD)
    seen = []
    for request in server.requests[start:]:
        body = {name: value for name, value in request.body.items() if name not in FRESH}
        if "timestamp" in body:
            body["timestamp"] = (body["timestamp"] % 60, abs(body["timestamp"] - time.time()) < 100)
        seen.append((request.path, request.headers, body, request.port in old_ports))
    return seen


def proofs(seen):
    return [body for path, _, body, _ in seen if path.endswith("/verify")]


def test_versions_that_hold_the_members_index_name_nobody(server):
    def hostile_feed(request):
        """It serves the true first page under each member's own page number."""
        if "/feed/" in request.path:
            request.shift = 256 * int(request.path.rpartition("/")[2])
            request.path = "/membership/auth/feed/0"

    def mark(request, reply):
        if request.path.endswith("/enrol"):
            reply.edit(lambda said: said.update(version=said["version"] + 256_000 * said["index"]))
        if "/feed/" in request.path:
            reply.edit(lambda said: [e.update(version=e["version"] + request.shift) for e in said["events"]])

    server.before, server.after = hostile_feed, mark
    members = [enrol(server, name) for name in "abcd"]
    logins = [seen_at_login(server, *member) for member in members]
    assert all(len(proofs(seen)) == 1 for seen in logins)
    pages = [getattr(request, "shift", 0) for request in server.requests]
    assert set(pages) == {0}
    assert all(seen == logins[0] for seen in logins)


@pytest.mark.full
@pytest.mark.parametrize(
    ("trick", "has_snapshot"),
    [
        *((trick, True) for trick in ("position", "cookie", "etag", "base", "clock", "devices")),
        *((trick, False) for trick in ("position", "base", "devices")),
    ],
)
def test_nothing_that_the_server_said_before_comes_back(server, trick, has_snapshot):
    serial = count()

    def before(request):
        return None if has_snapshot or "/snapshot" not in request.path else Reply(404)

    def mark(request, reply):
        value = b"%d" % next(serial)
        if trick == "cookie" and request.path.endswith(("/enrol", "/verify", "/session")):
            reply.headers.append((b"set-cookie", b"member=" + value + b"; Path=/"))
        if trick == "etag":
            reply.headers.append((b"etag", b'"' + value + b'"'))
        if trick == "position" and request.path.endswith("/enrol"):
            reply.edit(lambda said: said.update(version=10**6 * said["index"], index=7 + said["index"]))
            reply.edit(lambda said: said.update(siblings=[FP.encode(int(value)).hex()] * 20))

    def only_at_the_root(request):
        if request.path.startswith("/membership"):
            return Reply(404)
        request.path = "/membership" + request.path
        return None

    def at_both_bases(request):
        request.path = "/membership" + request.path.removeprefix("/membership")
        return before(request)

    server.after = mark
    alice = enrol(server, "alice")
    server.before = only_at_the_root if trick == "base" else before
    bob = enrol(server, "bob")
    asked = []
    server.before = lambda request: (asked.append(request.path), at_both_bases(request))[1]
    if trick == "devices":
        bob[0].add_device(replace(bob[1]), PASSWORD, SoftwareAuthenticator())
    bob[0].login(bob[1], PASSWORD)
    bob[0].request(b"an earlier session")

    asked.clear()
    of_alice = seen_at_login(server, *alice)
    slow = SimpleNamespace(time=lambda: time.time() - 200 * (trick == "clock"))
    with patch.object(client_module, "time", slow):
        of_bob = seen_at_login(server, *bob)
    assert of_alice == of_bob
    assert asked[: len(of_alice)] == asked[len(of_alice) :]
    assert len(proofs(of_alice)) == 1
    assert not any(old_connection for *_, old_connection in of_alice)

    bob[0].request()
    assert server.requests[-1].body["counter"] == 0


@pytest.mark.full
def test_a_named_request_shares_nothing_with_the_session(server):
    cookies = {"enrol": b"named=1; Path=/", "verify": b"anonymous=1; Path=/"}

    def mark(request, reply):
        if cookie := cookies.get(request.path.rpartition("/")[2]):
            reply.headers.append((b"set-cookie", cookie))

    server.after = mark
    client, phone = enrol(server, "alice")
    client.login(phone, PASSWORD)
    client.add_device(phone, PASSWORD, SoftwareAuthenticator())
    client.request()
    named, session = server.requests[-2:]
    assert named.path.endswith("/devices")
    assert named.port != session.port
    assert dict(named.headers)[b"cookie"] == b"named=1"
    assert dict(named.headers)[b"connection"] == b"close"
    assert dict(session.headers)[b"cookie"] == b"anonymous=1"


@pytest.mark.full
@pytest.mark.parametrize("flaw", ["absent", "slot", "not an element"])
def test_a_snapshot_that_is_wrong_for_one_member_changes_only_whether_a_proof_comes(server, flaw):
    alice, bob = enrol(server, "alice"), enrol(server, "bob")
    place, leaf = (1024).to_bytes(4, "big"), bob[1].leaf
    wrong = {
        "absent": place + FP.encode(5),
        "slot": (1025).to_bytes(4, "big") + leaf,
        "not an element": place + b"\xff" * 32,
    }[flaw]
    server.after = lambda _, reply: setattr(reply, "content", reply.content.replace(place + leaf, wrong))
    kept = bob[1].position
    of_alice, of_bob = seen_at_login(server, *alice), seen_at_login(server, *bob)
    assert of_alice[:-1] == of_bob
    assert (len(proofs(of_alice)), proofs(of_bob)) == (1, [])
    assert bob[1].position is kept


@pytest.mark.full
def test_a_refused_login_is_not_tried_again(server):
    member = enrol(server, "alice")
    stale = Reply(401, b'{"error": {"code": "STALE_ROOT", "message": "Again"}}')
    server.before = lambda request: stale if request.path.endswith("/verify") else None
    seen = seen_at_login(server, *member)
    assert proofs(seen) == [seen[-1][2]]


@pytest.mark.full
def test_every_member_hashes_as_much(server):
    client, first = enrol(server, "first")
    for _ in range(2):
        client.add_device(first, PASSWORD, SoftwareAuthenticator())
    others = [client.enrol(f"u{index}", PASSWORD, SoftwareAuthenticator()) for index in range(1, 33)]
    counts = set()
    for device in (first, others[0], *others[-2:]):
        with patch.object(tree, "H", wraps=tree.H) as counted:
            client.login(device, PASSWORD)
        counts.add(counted.call_count)
    assert len(counts) == 1


@pytest.mark.full
def test_a_login_needs_no_date_from_the_server(server):
    client, device = enrol(server, "alice")
    server.after = lambda _, reply: reply.headers.append((b"date", b"soon"))
    assert client.login(device, PASSWORD).ends > 1000 * time.time()
