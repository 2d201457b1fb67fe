"""Honest logins from 127.0.0.2, while 127.0.0.3 floods a `zkauth serve` that has its default limits.

All requests are made beforehand, and their challenges put back before each use. Each flood gets a new server, and
so a whole minute's allowance. `python -m benchmarks.bench_flood NAME…` prints some floods and records nothing.
"""

import json
import multiprocessing
import sqlite3
import statistics
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from itertools import cycle
from pathlib import Path
from urllib.parse import urlsplit

from support.servers import in_process

from benchmarks import Row
from benchmarks.bench_service import script_of
from zkauth_conformance.live.servers.actors import member
from zkauth_conformance.live.servers.attributes.actors import User
from zkauth_conformance.live.servers.membership.actors import Member
from zkauth_conformance.runner.target import Target
from zkauth_service.service import Limits

HONEST, HOSTILE = "127.0.0.2", "127.0.0.3"
CONNECTIONS = 16
LOGINS = {"schnorr-argon2id": 15, "stark-sha256": 9}
USERS = 3
ATTRIBUTES = ("--attributes-issuer", "test", "--allow-test-setup")


@dataclass
class Flood:
    """`status` is what its requests get within the limit. One that `outruns` the limit is measured beyond it too."""

    what: str
    requests: list
    status: set
    outruns: bool = False
    options: tuple = ()


def post(path, body):
    return "POST", path, body if isinstance(body, bytes) else json.dumps(body).encode()


def membership_proofs(target):
    someone = Member(target).enrol()
    requests = [post("/membership/auth/verify", someone.login(proven=False)) for _ in range(48)]
    return Flood("false `membership` proofs", requests, {401})


def attributes_proofs(target):
    """Every proof of a presentation is valid but the last, which fails only its pairing."""
    requests = []
    for user in [User(target) for _ in range(4)] * 12:
        drafts = user.drafts()
        drafts[-1].valid = False
        requests.append(post("/attributes/auth/verify", user.presentation(drafts)))
    return Flood("false `attributes` proofs", requests, {401}, options=ATTRIBUTES)


def large_bodies(_):
    def lists(size):
        return b"[" + b"[]," * (size // 3 - 2) + b"[]]"

    many_members = {str(i): 1 for i in range(2000)} | {"proof": "00" * 245_000}
    bodies = [lists(4 * 2**20), lists(512 * 2**10), many_members]
    return Flood("large bodies", [post("/stark/api/p2/login", body) for body in bodies], {400, 413}, True)


def challenges(_):
    return Flood("challenges", [post("/membership/auth/challenge", {})], {200}, True)


FLOODS = {"membership": membership_proofs, "attributes": attributes_proofs}
FLOODS |= {"bodies": large_bodies, "challenges": challenges}


def connect(url, source):
    return closing(HTTPConnection("127.0.0.1", urlsplit(url).port, timeout=60, source_address=(source, 0)))


def send(connection, request):
    connection.request(*request, {"Content-Type": "application/json"})
    reply = connection.getresponse()
    reply.read()
    return reply.status


def median_login(url, scripts, source=HONEST):
    times = []
    with connect(url, source) as connection:
        for script in scripts:
            started = time.perf_counter()
            statuses = [send(connection, request) for request in script]
            times.append(1000 * (time.perf_counter() - started))
            assert set(statuses) == {200}, statuses
    return statistics.median(times)


def send_for_ever(url, requests, statuses):
    """In a process of its own, so that it shares no interpreter with the honest client."""
    endless = cycle(requests)

    def over_one_connection():
        with connect(url, HOSTILE) as connection:
            while True:
                statuses.put(send(connection, next(endless)))

    for _ in range(CONNECTIONS):
        threading.Thread(target=over_one_connection).start()
    threading.Event().wait()


@contextmanager
def flooding(url, flood):
    """Yields the queue of the statuses that the flood gets."""
    context = multiprocessing.get_context("fork")
    statuses = context.SimpleQueue()
    process = context.Process(target=send_for_ever, args=(url, flood.requests, statuses))
    process.start()
    try:
        yield statuses
    finally:
        process.kill()
        process.join()


def drained(statuses):
    seen = Counter()
    while not statuses.empty():
        seen[statuses.get()] += 1
    return seen


class Site:
    """One database, with its users and every request prepared."""

    def __init__(self, folder, names):
        self.folder = folder
        with in_process(folder, *ATTRIBUTES) as server:
            target = Target(server.url)
            self.scripts = {}
            for suite, count in LOGINS.items():
                users = [member(target, suite) for _ in range(USERS)]
                self.scripts[suite] = [script_of(users[i % USERS]) for i in range(count)]
            self.honest_challenges = self.run("SELECT profile, key FROM challenges")
            self.floods = [FLOODS[name](target) for name in names]
            self.run("UPDATE challenges SET expiry = ?", [(2**50,)])

    def run(self, statement, rows=None):
        with closing(sqlite3.connect(self.folder / "zkauth.db", timeout=30)) as connection, connection:
            if rows is None:
                return connection.execute(statement).fetchall()
            return connection.executemany(statement, rows)

    def put_challenges_back(self):
        statement = f"INSERT OR IGNORE INTO challenges (profile, key, expiry) VALUES (?, ?, {2**50})"
        self.run(statement, self.honest_challenges)

    def medians(self, url):
        """By suite. The challenges are put back afterwards, so that the next measurement can start at once."""
        medians = {suite: median_login(url, scripts) for suite, scripts in self.scripts.items()}
        self.put_challenges_back()
        return medians

    def warm_up(self, url):
        """Two addresses at once, so that two workers start."""
        scripts = self.scripts["stark-sha256"]
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(median_login, [url] * 2, [scripts[:4], scripts[4:]], [HONEST, "127.0.0.1"]))
        median_login(url, self.scripts["schnorr-argon2id"][:3])
        self.put_challenges_back()


def rows(what, flooded, usual):
    for suite in LOGINS:
        yield Row.beside(f"`{suite}` login, {what}", flooded[suite], "No flood", usual[suite], 2)


def under(site, flood):
    site.run("DELETE FROM counters")
    with in_process(site.folder, "--rate-limit", Limits().per_address, *flood.options) as server:
        site.warm_up(server.url)
        usual = site.medians(server.url)
        with flooding(server.url, flood) as statuses:
            seen = Counter([statuses.get()])
            flooded = site.medians(server.url)
            seen += drained(statuses)
            assert set(seen) <= flood.status | ({429} if flood.outruns else set()), seen
            yield from rows(f"flood of {flood.what}", flooded, usual)
            if flood.outruns:
                while statuses.get() != 429:
                    pass
                yield from rows("the same beyond its limit", site.medians(server.url), usual)


def measure(names=tuple(FLOODS)):
    with tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder), names)
        for flood in site.floods:
            yield from under(site, flood)


if __name__ == "__main__":
    for row in measure(sys.argv[1:]):
        print(f"{row.what}: {row.value:.1f} ms, usually {row.peer_value:.1f}", flush=True)
