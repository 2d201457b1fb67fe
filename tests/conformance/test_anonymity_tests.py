"""The tests of the snapshot and of an anonymous login pass our code, and find each planted fault."""

from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

import pytest
from support.membership import behind_middleman, without_halo2

from zkauth import Rejected
from zkauth.conventions import unobserved
from zkauth_conformance.registry import Refused
from zkauth_conformance.runner.probes import Subject, all_probes
from zkauth_conformance.runner.target import Target
from zkauth_service.clients import MembershipClient, positions
from zkauth_service.clients import membership as client_module
from zkauth_service.clients.visit import Visit
from zkauth_service.http import snapshot
from zkauth_service.membership.chunks import Chunks

pytestmark = pytest.mark.full

PROBES = {probe.id: probe for probe in all_probes()}
ANONYMOUS, ROOT = "http.client-anonymous", "http.client-snapshot-root"
LOGIN, CHUNK, ENCODE = MembershipClient.login, Chunks.named, snapshot.encode_chunk


class InProcess(Subject):
    def accepts(self, operation, given):
        try:
            operation(given, unobserved)
        except (Refused, Rejected):
            return False
        return True


def judged(case):
    return PROBES[f"membership/client/{case}"].result(InProcess(None, b""))


def with_visit(alter):
    """`alter(client, device, visit)` changes the connection of each login."""

    def login(client, device, password):
        visit = Visit(client._visit.args[0], None)
        alter(client, device, visit)
        with patch.object(client, "_visit", lambda: visit):
            return LOGIN(client, device, password)

    return patch.object(MembershipClient, "login", login)


def keeps_cookies(client, device, visit):
    visit.connection.http.cookies = client._connection.http.cookies


def keeps_base(client, device, visit):
    visit.connection._bases = client._connection._bases


def keeps_socket(client, device, visit):
    visit.connection.http._transport = client._connection.http._transport
    visit.close = lambda: None


def sends_index(client, device, visit):
    visit.connection.http.headers["X-Shard"] = str(device.position.index)


def keeps_etag(client, device, visit):
    if hasattr(client, "etag"):
        visit.connection.http.headers["If-None-Match"] = client.etag
    visit.connection.http.event_hooks["response"].append(lambda r: setattr(client, "etag", r.headers["etag"]))


def looks_before_the_challenge(client, device, visit):
    download = visit.tree
    visit.tree = lambda: positions.position_in(download(), device.leaf)


def asks_from_its_version(client, device, visit):
    page = device.position.version // 256
    visit.connection.call(client_module.Feed, f"/auth/feed/{page}")


def sends_a_request_id(client, device, visit):
    visit.connection.http.headers["X-Request-Id"] = client_module.token_bytes(8).hex()


def never_syncs():
    return patch.object(MembershipClient, "login", lambda *given: LOGIN(*given, sync=False))


def trusts_its_path():
    return patch.object(client_module, "position_in", lambda tree, leaf: tree.position(tree.index_of(leaf)))


@pytest.mark.parametrize(
    ("fault", "case", "requirement", "words"),
    [
        (with_visit(keeps_cookies), "marked-members", ANONYMOUS, "a cookie"),
        (with_visit(keeps_base), "marked-members", ANONYMOUS, "only some logins"),
        (with_visit(keeps_socket), "marked-members", ANONYMOUS, "on a connection"),
        (with_visit(sends_index), "marked-members", ANONYMOUS, "x-shard"),
        (with_visit(keeps_etag), "marked-members", ANONYMOUS, "an ETag"),
        (with_visit(looks_before_the_challenge), "marked-members", ANONYMOUS, "found itself"),
        (with_visit(asks_from_its_version), "no-snapshot", ANONYMOUS, "/auth/feed/"),
        (never_syncs(), "marked-members", ROOT, "proves under"),
        (trusts_its_path(), "own-root", ROOT, "proves under"),
    ],
)
def test_a_clients_fault_is_found(fault, case, requirement, words):
    with without_halo2(), fault:
        result = judged(case)
    assert (result.status, result.requirements) == ("failed", (requirement,))
    assert words in result.detail


@pytest.mark.parametrize(
    ("case", "variant"),
    [
        ("marked-members", with_visit(sends_a_request_id)),
        ("no-snapshot", nullcontext()),
        ("own-root", nullcontext()),
    ],
)
def test_a_correct_client_passes(case, variant):
    with without_halo2(), variant:
        result = judged(case)
    assert result.status == "passed", result.detail


def test_our_client_logs_in_with_real_proofs_and_one_without_them_fails():
    assert judged("login").status == "passed"
    with without_halo2():
        assert judged("login").requirements == ("http.client-completes",)


def latest_chunk(chunks, last, root):
    head = chunks.head()
    return CHUNK(chunks, last, root) and CHUNK(chunks, head.version, head.roots[-1])


def without_device_leaves(entries):
    return ENCODE([replace(entry, leaf=bytes(32)) for entry in entries])


@pytest.mark.parametrize(
    ("fault", "case", "status"),
    [
        (nullcontext(), "snapshot", "passed"),
        (nullcontext(), "snapshot-while-enrolling", "passed"),
        (patch.object(snapshot, "add_routes", lambda *_: None), "snapshot", "unsupported"),
        (patch.object(snapshot, "encode_chunk", without_device_leaves), "snapshot", "failed"),
        (patch.object(snapshot, "UPPER_HEIGHT", 6), "snapshot", "failed"),
        (patch.object(Chunks, "_root", lambda *_: bytes(32)), "snapshot", "failed"),
        (patch.object(Chunks, "_version", lambda _: 1), "snapshot", "failed"),
        (
            patch.object(Chunks, "named", lambda c, last, _: CHUNK(c, last, c._root(last))),
            "snapshot",
            "failed",
        ),
        (patch.object(Chunks, "named", latest_chunk), "snapshot-while-enrolling", "failed"),
    ],
)
def test_a_servers_snapshot_is_judged(fault, case, status, tmp_path):
    with fault, behind_middleman(tmp_path) as server:
        result = PROBES[f"membership/server/{case}"].result(Target(server.url))
    assert (result.status, result.requirements) == (status, ("http.snapshot",)), result.detail
