"""A target is a parser, valid inputs to start from, and the kinds of error that it may raise."""

import json
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from zkauth import Rejected
from zkauth_conformance.errors import UsageError


@dataclass
class Target:
    parse: Callable[[bytes], object]
    seeds: Callable[[], list[bytes]]
    runs: int = 20_000
    """Those of the short run."""
    errors: tuple = (Rejected,)

    def __call__(self, data):
        with suppress(*self.errors):
            self.parse(data)


def as_json(*documents):
    return [json.dumps(each).encode(encoding) for each in documents for encoding in ("utf-8", "utf-16")]


def in_file(read, seeds, runs=5000):
    folder = cache(tempfile.TemporaryDirectory)

    def parse(data):
        (path := Path(folder().name, "file")).write_bytes(data)
        read(path)

    return Target(parse, seeds, runs, (Rejected, UsageError))
