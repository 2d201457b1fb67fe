"""What an anonymous login costs before its proof, over HTTP on loopback, in CPU time of client and server together.

The made-up members all have one leaf, so that their tree is true and takes no hashing. One real member follows them.
"""

import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path

from support.servers import in_thread, open_service

from benchmarks import Row, median_ms
from zkauth.primitives.encoding import frame
from zkauth.primitives.pasta import FP
from zkauth.primitives.poseidon import pallas_hash
from zkauth.profiles.membership.hashing import user_leaf
from zkauth.profiles.membership.registry import _bytes, _node
from zkauth.profiles.membership.tree import DEVICES, USERS
from zkauth_service.clients import MembershipClient
from zkauth_service.clients.positions import position_in
from zkauth_service.clients.visit import Visit
from zkauth_service.membership.authenticator import SoftwareAuthenticator

SIZES = {"1,000": 1000, "2²⁰": 2**20}


def fill(folder, size):
    with open_service(folder):
        pass
    nodes = [user_leaf(DEVICES.root([1]))]
    for _ in range(USERS.depth):
        nodes.append(pallas_hash(USERS.domain, nodes[-1], nodes[-1]))
    elements = FP.encode(1, *nodes)

    def rows():
        yield frame("members"), _bytes(size)
        yield frame("version"), _bytes(size)
        for height in range(USERS.depth):
            if size >> height & 1:
                yield _node(height, size >> height ^ 1), FP.encode(nodes[height])
        for index in range(size):
            yield frame("event", _bytes(index + 1)), frame(_bytes(0), _bytes(index), _bytes(0), elements)

    with closing(sqlite3.connect(folder / "test.db")) as connection, connection:
        connection.execute("PRAGMA journal_mode = OFF")
        connection.executemany(
            "INSERT INTO records (profile, key, value) VALUES ('membership', ?, ?)", rows()
        )


def measure_at(name, size, folder):
    fill(folder, size - 1)
    with in_thread(folder) as url, MembershipClient(url) as client:
        device = client.enrol("alice", "correct horse", SoftwareAuthenticator())
        replies = []

        def find():
            replies.clear()
            with Visit(url, None) as visit:
                visit.connection.http.event_hooks["response"].append(replies.append)
                assert position_in(visit.tree(), device.leaf).index == size - 1

        started = time.process_time()
        find()
        first = time.process_time() - started
        later = median_ms(find, 3, time.process_time) / 1000
    downloaded = sum(int(reply.headers["content-length"]) for reply in replies)
    yield Row(f"Download, {name} members, in {len(replies)} requests", downloaded / 10**6, "MB")
    yield Row(f"For each of {name} members", downloaded / size, "bytes")
    yield Row(f"Getting a position, {name} members", later, "s")
    yield Row(f"The same when the server has yet to make every chunk, {name} members", first, "s")


def measure():
    for name, size in SIZES.items():
        with tempfile.TemporaryDirectory() as folder:
            yield from measure_at(name, size, Path(folder))
