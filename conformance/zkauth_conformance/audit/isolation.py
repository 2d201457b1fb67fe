"""Running weakened code where it can do no harm."""

import gc
import os
import pickle
import resource
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")

_CPU_SECONDS = 120
_MEMORY_BYTES = 6 * 2**30


def in_child(work: Callable[[], T]) -> T | None:
    """The result of `work` in a copy of this process, or None if that copy dies.

    Without a check, a bad input may cost any amount of time or memory, and may leave bad values in caches.
    """
    reading, writing = os.pipe()
    pid = os.fork()
    if pid == 0:
        try:
            gc.freeze()  # A collection would touch, and so copy, every page of the parent.
            _limit(resource.RLIMIT_CPU, _CPU_SECONDS)
            _limit(resource.RLIMIT_AS, _MEMORY_BYTES)
            _limit(resource.RLIMIT_CORE, 0)
            with os.fdopen(writing, "wb") as pipe:
                pipe.write(pickle.dumps(work()))
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        pickled = pipe.read()
    os.waitpid(pid, 0)
    result: T | None = pickle.loads(pickled) if pickled else None
    return result


def _limit(kind: int, most: int) -> None:
    """A system that refuses a limit, or has a lower one already, keeps its own."""
    with suppress(ValueError, OSError):
        resource.setrlimit(kind, (most, most))
