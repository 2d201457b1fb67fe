"""The snapshot: its chunks at the server, and reading them at the client."""

import json
import random
from threading import Lock
from unittest.mock import patch

import httpx
import pytest
from support.membership import PASSWORD, Reply, behind_middleman
from support.servers import open_service

from zkauth.primitives.pasta import FP
from zkauth.primitives.storage import MemoryRecords
from zkauth.profiles.membership.registry import Member, Registry
from zkauth_conformance.live.snapshots import chunk_of
from zkauth_service.clients import MembershipClient, ServiceError, visit
from zkauth_service.clients.positions import position_in, trimmed
from zkauth_service.http import membership, snapshot
from zkauth_service.http.messages import Refusal
from zkauth_service.membership import chunks, entries
from zkauth_service.membership.authenticator import SoftwareAuthenticator
from zkauth_service.membership.chunks import Chunks


@pytest.fixture(autouse=True)
def small_chunks():
    with patch.object(snapshot, "CHUNK_EVENTS", 4), patch.object(entries, "_BATCH", 3):
        yield


def change(records, index, slot, leaf):
    registry = Registry(records)
    member = registry.member(f"u{index}") or Member(index, [], [])
    with records.atomically():
        return registry.set_device(f"u{index}", member, slot, leaf, b"id" if leaf else b"", 0)


def grown(records, size):
    for index in range(size):
        change(records, index, 0, 1000 + index)
    return records


def download(source):
    head, tree = source.head(), snapshot.Snapshot()
    for last, root in zip(snapshot.chunk_ends(head.version), head.roots, strict=True):
        tree.apply(source.named(last, root), last, root)
    return tree


@pytest.mark.full
def test_each_position_is_the_one_that_the_feed_gives():
    """The members are spread over the whole tree, and one has lost every device."""
    records, draw, followed = MemoryRecords(), random.Random(1), {}
    for leaf, index in enumerate([0, 1, 31, 32, 63, 64, 1023, 1024, 2**19, 2**20 - 1], 1):
        followed[leaf] = change(records, index, 0, leaf)
    for leaf in range(100, 115):
        index = draw.choice(list(followed.values())).index
        slots = len(Registry(records).member(f"u{index}").leaves)
        change(records, index, draw.randint(1, slots), draw.choice([0, leaf, leaf]))
    change(records, 2, 0, 999)
    version = change(records, 2, 0, 0).version
    events = [Registry(records).event(each) for each in range(1, version + 1)]
    source = Chunks(records)
    tree = download(source)
    assert tree.index_of(FP.encode(999)) is None
    for leaf, position in followed.items():
        assert trimmed(position_in(tree, FP.encode(leaf))) == trimmed(position.following(events))
    assert source.named(24, source.head().roots[5]) == chunk_of(events[20:24])


def test_a_chunk_is_made_once_and_a_full_chunk_outlives_a_restart(storage, tmp_path):
    with open_service(tmp_path, **storage) as service:
        records = grown(service.records("membership"), 10)
        source = Chunks(records)
        root = download(source).root
        for each, most in ((source, 2), (Chunks(records), 6)):  # The last root twice; all roots and the rest.
            with patch.object(entries, "_entry", wraps=entries._entry) as read:
                assert download(each).root == root
            assert read.call_count == most


def test_names_that_are_no_recent_chunks():
    records = grown(MemoryRecords(), 9)
    source = Chunks(records)
    roots = {version: FP.encode(Registry(records).event(version).nodes[-1]) for version in range(1, 10)}
    assert [last for last, root in roots.items() if source.named(last, root)] == [4, 5, 6, 7, 8, 9]
    assert [source.named(last, roots[9]) for last in (0, 4, 8, 10, 12)] == [None] * 5
    assert download(Chunks(MemoryRecords())).version == 0


def test_requests_do_not_pile_up_behind_one_that_is_making_a_chunk():
    source = Chunks(grown(MemoryRecords(), 1))
    source._reading = Lock()
    with source._reading, patch.object(chunks, "PATIENCE", 0), pytest.raises(Refusal) as refusal:
        download(source)
    assert refusal.value.status == 503


@pytest.fixture
def scene(tmp_path):
    with behind_middleman(tmp_path) as server, MembershipClient(server.url) as client:
        records = grown(server.service.records("membership"), 5)
        yield server, records, client, client.enrol("alice", PASSWORD, SoftwareAuthenticator())


def test_only_a_chunk_may_be_cached(scene):
    with httpx.Client(base_url=f"{scene[0].url}/membership/auth", trust_env=False) as http:
        head = http.get("/snapshot")
        names = [f"4/{head.json()['roots'][0]}", f"5/{'00' * 32}", "4/zz", f"{2**64}/{'00' * 32}"]
        replies = [head, *(http.get(f"/snapshot/{name}") for name in names)]
    assert [(reply.status_code, reply.headers["cache-control"]) for reply in replies] == [
        (200, "no-store"),
        (200, "public, max-age=31536000, immutable"),
        (404, "no-store"),
        (400, "no-store"),
        (400, "no-store"),
    ]


@pytest.mark.full
def test_members_enrol_during_the_download(scene):
    server, records, client, device = scene
    newcomers = iter(range(6, 99))

    def enrol_two(request, reply):
        for index in (next(newcomers), next(newcomers)):
            change(records, index, 0, 1000 + index)

    server.after = enrol_two
    client.login(device, PASSWORD)
    assert device.position.version == 6


@pytest.mark.full
@pytest.mark.parametrize("page", [2, 3, 6, 7])
def test_a_server_without_a_snapshot_is_read_from_page_0(scene, page):
    server, _, client, device = scene
    server.before = lambda request: Reply(404) if "/snapshot" in request.path else None
    with patch.object(membership, "PAGE", page):
        client.login(device, PASSWORD)
    pages = [int(request.path.rpartition("/")[2]) for request in server.requests if "/feed/" in request.path]
    assert pages == list(range(7 // page + 1))


@pytest.mark.full
def test_a_download_waits_out_a_rate_limit(scene):
    server, _, client, device = scene
    limited = [Reply(429, headers=[(b"retry-after", b"0")]) for _ in range(2)]
    server.before = lambda request: limited.pop() if limited and "/snapshot/6/" in request.path else None
    client.login(device, PASSWORD)
    assert not limited


@pytest.mark.full
@pytest.mark.parametrize(
    ("route", "content", "message"),
    [
        ("/snapshot", json.dumps({"version": visit.MOST_EVENTS + 1, "roots": []}).encode(), "reads at most"),
        ("/snapshot", b'{"version": 5, "roots": []}', "0 roots for 2 chunks"),
        ("/snapshot/4", bytes(4 * 68 - 1), "not 4 rows"),
        ("/snapshot/4", bytes(4 * 68 + 35), "not 4 rows"),
        ("/snapshot/4", b"\xff" * 4 * 68, "index"),
        ("/snapshot/4", bytes(4 * 68 + 36), "not the number"),
    ],
    ids=["huge", "few roots", "short", "ragged", "index", "node"],
)
def test_a_malformed_snapshot_gets_a_clear_error(scene, route, content, message):
    server, _, client, device = scene
    server.before = lambda request: Reply(200, content) if route in request.path else None
    with pytest.raises(ServiceError, match=message):
        client.login(device, PASSWORD)
