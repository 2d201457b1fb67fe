"""How long a call waits for a store. The time is kept on our side, since a frozen store keeps none."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from zkauth_service.errors import Unavailable

T = TypeVar("T")

CALL = 5.0
"""Seconds for one call, with its waits for a connection and for locks."""
LONG_CALL = 600.0
"""Seconds for one statement of a migration, a backup or a restore."""
BEHIND_SCOUT = 0.25
"""Seconds that a call waits to hear that a stalled store is back."""

_patient: ContextVar[bool] = ContextVar("patient", default=False)
_end: ContextVar[float | None] = ContextVar("deadline", default=None)


class Stalled(Unavailable):
    """A store gave no answer in time, not even a refusal."""


def is_patient() -> bool:
    return _patient.get()


def remaining() -> float:
    """The seconds that are left to the present call. Outside one, those that a new call would get."""
    end = _end.get()
    if end is None:
        return LONG_CALL if is_patient() else CALL
    return max(end - time.monotonic(), 0)


@contextmanager
def one_call() -> Iterator[None]:
    """All waits in the block share one deadline."""
    token = _end.set(time.monotonic() + remaining())
    try:
        yield
    finally:
        _end.reset(token)


@contextmanager
def patiently() -> Iterator[None]:
    """Calls that start in the block get `LONG_CALL`."""
    token = _patient.set(True)
    try:
        yield
    finally:
        _patient.reset(token)


def in_background(work: Callable[[], T]) -> Future[T]:
    """Runs what cannot be interrupted in a thread that holds up neither its caller nor the process's exit."""
    future: Future[T] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


class Breaker:
    """While a store is stalled, one call at a time goes to see if it is back, and the others fail quickly.

    Otherwise each request would hold a thread for a whole deadline, and the rest would queue without one.
    """

    def __init__(self, store: str) -> None:
        self._store = store
        self._scout = threading.Lock()
        self._answering = threading.Event()
        self._answering.set()

    @contextmanager
    def attempt(self) -> Iterator[None]:
        is_scout = not self._answering.is_set() and self._scout.acquire(blocking=False)
        if not is_scout and not self._answering.wait(BEHIND_SCOUT):
            raise Unavailable(f"{self._store} is unavailable: it has stopped answering")
        try:
            yield
        except Stalled:
            self._answering.clear()
            raise
        except Unavailable:
            self._answering.set()
            raise
        else:
            self._answering.set()
        finally:
            if is_scout:
                self._scout.release()
