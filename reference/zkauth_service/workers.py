"""Verifying in other processes, so that a proof holds up neither the event loop nor the other cores."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from zkauth_service.callers import CALLER
from zkauth_service.errors import Unavailable

T = TypeVar("T")


class Workers:
    """With a count of 0, work is done in the calling thread. Processes start when they are first needed.

    One address has at most `share` jobs running or queued, unless that is 0. The queue is first come, first
    served, so addresses take turns.
    """

    def __init__(self, count: int = 0, share: int = 0) -> None:
        self._count = count
        self._lock = threading.Lock()
        self._pool: ProcessPoolExecutor | None = None
        self.share = share
        self._shares: WeakValueDictionary[str, threading.Semaphore] = WeakValueDictionary()

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a function that can be pickled, once it is the turn of the present request's address."""
        caller = CALLER.get()
        if caller is None or not self.share:
            return self._run(function, *arguments)
        with self._lock:
            share = self._shares.setdefault(caller.address, threading.Semaphore(self.share))
        with share:
            return self._run(function, *arguments)

    def _run(self, function: Callable[..., T], *arguments: Any) -> T:
        if not self._count:
            return function(*arguments)
        with self._lock:
            pool = self._pool = self._pool or ProcessPoolExecutor(
                self._count, multiprocessing.get_context("spawn"), follow_parent
            )
        try:
            return pool.submit(function, *arguments).result()
        except BrokenExecutor:
            with self._lock:
                self._pool = None if self._pool is pool else self._pool
            raise Unavailable("a worker process died; new ones will be started") from None

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)


def follow_parent() -> None:
    """A worker leaves an interrupt to its server, and ends with it even if that is killed."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
