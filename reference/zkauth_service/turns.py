"""Waiting in the event loop, where a request holds no thread."""

import math
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass

import anyio

from zkauth_service.errors import Full


@dataclass
class _Line:
    places: anyio.Semaphore
    length: int = 0


def _name_of(key: str) -> tuple[int, str]:
    """A semaphore serves one event loop, and each loop has a thread of its own."""
    return threading.get_ident(), key


class Turns:
    """For each key, `width` tasks at a time, in the order in which they came.

    A task that has waited for `patience` seconds gets the error `too_long()`.
    """

    def __init__(
        self, width: int, patience: float = math.inf, too_long: Callable[[], Exception] = Full
    ) -> None:
        self._width = width
        self._patience = patience
        self._too_long = too_long
        self._lines: dict[tuple[int, str], _Line] = {}

    def length(self, key: str) -> int:
        """How many tasks have a turn under that key, or wait for one."""
        line = self._lines.get(_name_of(key))
        return line.length if line else 0

    @asynccontextmanager
    async def take(self, key: str) -> AsyncIterator[None]:
        """Wait for a turn, and keep it for the length of the block."""
        name = _name_of(key)
        if name not in self._lines:
            self._lines[name] = _Line(anyio.Semaphore(self._width))
        line = self._lines[name]
        line.length += 1
        try:
            await self._enter(line)
            try:
                yield
            finally:
                line.places.release()
        finally:
            line.length -= 1
            if line.length == 0:
                del self._lines[name]

    async def _enter(self, line: _Line) -> None:
        with anyio.move_on_after(self._patience):
            await line.places.acquire()
            return
        raise self._too_long()
