"""Logins against one `zkauth serve` on SQLite, from four connections on the same machine.

Proofs are made beforehand, and their challenges put back between rounds.
Each timed login makes all the requests of a real one.
"""

import json
import os
import random
import sqlite3
import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from secrets import token_bytes

from support import stored_input
from support.servers import in_process

from benchmarks import Row, median_ms
from zkauth_conformance.live.servers.actors import member
from zkauth_conformance.operations.stark.proof import verify
from zkauth_conformance.runner.target import Target

SIZES, CONNECTIONS, ROUNDS = (1000, 100_000), 4, 11
PER_ROUND = {"schnorr-argon2id": 400, "stark-sha256": 60}
PROOF = stored_input("stark/verify/sha256/login")


def fill(database, suite, count):
    profile, size = suite.partition("-")[0], 32 if "schnorr" in suite else 93
    rows = [
        (profile, f"zkauth-test-{token_bytes(8).hex()}".encode(), suite, token_bytes(size))
        for _ in range(count)
    ]
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.executemany(
            "INSERT INTO accounts (profile, username, suite, credential) VALUES (?, ?, ?, ?)", rows
        )


def script_of(user):
    login = ("POST", user.path("login"), json.dumps(user.request()).encode())
    if user.profile == "schnorr":
        return [("POST", user.path("challenge"), json.dumps({"userId": user.name}).encode()), login]
    return [("GET", f"/stark/api/p2/salt/{user.name}", None), ("GET", user.path("nonce"), None), login]


def play(target, scripts):
    times = []
    with closing(target.connect()) as connection:
        for script in scripts:
            started = time.perf_counter()
            for request in script:
                connection.request(*request, {"Content-Type": "application/json"})
                reply = connection.getresponse()
                assert (reply.status, bool(reply.read())) == (200, True)
            times.append(1000 * (time.perf_counter() - started))
    return times


def one_round(target, database, scripts, challenges):
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("DELETE FROM challenges")
        connection.executemany(
            "INSERT INTO challenges (profile, key, expiry) VALUES (?, ?, ?)",
            [(*row[:2], 2**60) for row in challenges],
        )
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        started = time.perf_counter()
        parts = list(
            pool.map(play, [target] * CONNECTIONS, [scripts[i::CONNECTIONS] for i in range(CONNECTIONS)])
        )
        return len(scripts) / (time.perf_counter() - started), [ms for part in parts for ms in part]


def prepare(stack, suite, size):
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    target, database = Target(stack.enter_context(in_process(folder)).url), folder / "zkauth.db"
    with ProcessPoolExecutor() as provers:
        users = list(provers.map(member, [target] * 10, [suite] * 10))
        scripts = list(provers.map(script_of, random.choices(users, k=PER_ROUND[suite])))
    fill(database, suite, size - len(users))
    with closing(sqlite3.connect(database)) as connection:
        return target, database, scripts, connection.execute("SELECT * FROM challenges").fetchall()


def bare_rate(_):
    return 1000 / median_ms(lambda: verify(PROOF), 30)


def measure():
    for suite in PER_ROUND:
        rates, times, bare = {size: [] for size in SIZES}, {size: [] for size in SIZES}, []
        with ExitStack() as stack:
            servers = {size: prepare(stack, suite, size) for size in SIZES}
            for size in SIZES * ROUNDS:  # In turns, so that the machine's moods affect both alike.
                rate, latencies = one_round(*servers[size])
                rates[size].append(rate)
                times[size] += latencies
                with ProcessPoolExecutor() as cores:
                    bare.append(sum(cores.map(bare_rate, range(os.cpu_count()))))
        few, many = (statistics.median(rates[size]) for size in SIZES)
        yield Row(f"`{suite}` logins, 1,000 accounts", few, "a second")
        yield Row(
            f"`{suite}` logins, 100,000 accounts", many, "a second", "falls by under 10%", many > 0.9 * few
        )
        for size in SIZES:
            yield Row(f"`{suite}` p99, {size:,} accounts", statistics.quantiles(times[size], n=100)[-1], "ms")
    limit = statistics.median(bare)
    yield Row(
        "`stark-sha256` logins, at worst",
        min(few, many),
        "a second",
        "60%",
        min(few, many) >= 0.6 * limit,
        "Bare verification on all cores",
        limit,
    )
