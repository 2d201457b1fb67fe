"""Whether the stores take writes, found out without letting a stranger make them write at will."""

import asyncio
import logging
import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from threading import Lock

from zkauth_service.errors import Unavailable
from zkauth_service.stores.deadlines import in_background

FRESH = 1.0
"""Seconds for which a write that succeeded answers for its store."""
PATIENCE = 2.0
"""Seconds after which a store that has not answered counts as unavailable."""

log = logging.getLogger("zkauth")


class Probe:
    """One store's check. It runs once at a time, in a thread of its own, as those of requests may all be stuck."""

    def __init__(self, check: Callable[[], None], clock: Callable[[], float] = time.monotonic) -> None:
        self._check = check
        self._clock = clock
        self._lock = Lock()
        self._latest: Future[bool] | None = None
        self._passed_at = -math.inf
        self._cause = ""

    def verdict(self) -> Future[bool]:
        """That of the check that is running or has just passed, or else of a new one."""
        with self._lock:
            if self._latest is None or (self._latest.done() and self._clock() - self._passed_at >= FRESH):
                self._latest = in_background(self._run)
            return self._latest

    def _run(self) -> bool:
        try:
            self._check()
        except Unavailable as error:
            if str(error) != self._cause:  # Nor may a stranger fill the log.
                log.error("%s", error)
            self._cause = str(error)
            return False
        self._cause = ""
        self._passed_at = self._clock()
        return True


async def all_pass(probes: Sequence[Probe]) -> bool:
    verdicts = [probe.verdict() for probe in probes]
    running = [asyncio.wrap_future(verdict) for verdict in verdicts if not verdict.done()]
    if running:
        await asyncio.wait(running, timeout=PATIENCE)
    return all(verdict.done() and verdict.result() for verdict in verdicts)
