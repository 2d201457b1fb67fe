"""Benchmarks. Each `bench_*.py` has `measure()`, which yields rows."""

import json
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent
ORDER = (
    "runner",
    "schnorr",
    "stark",
    "browser",
    "service",
    "flood",
    "groth16",
    "oidc",
    "membership",
    "snapshot",
    "attributes",
)


@dataclass
class Row:
    what: str
    value: float
    unit: str
    target: str = ""
    met: bool | None = None
    peer: str = ""
    peer_value: float | None = None

    @classmethod
    def beside(cls, what, ms, peer, peer_ms, factor):
        return cls(what, ms, "ms", f"{factor:g}×", ms <= factor * peer_ms, peer, peer_ms)


def median_ms(function, repeats, clock=time.perf_counter):
    function()
    times = []
    for _ in range(repeats):
        started = clock()
        function()
        times.append((clock() - started) * 1000)
    return statistics.median(times)


def node(script, *arguments):
    done = subprocess.run(["node", HERE / script, *arguments], capture_output=True, check=True, text=True)
    return json.loads(done.stdout.splitlines()[-1])
