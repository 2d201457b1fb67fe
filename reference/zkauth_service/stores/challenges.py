"""Sharing a bounded table of challenges, without storing who asked for any of them."""

from collections.abc import Callable

from zkauth_service.callers import CALLER, Tally
from zkauth_service.errors import Full
from zkauth_service.stores.volatile import Volatile

RANK_WINDOW = 300_000

SESSION_TABLES = ("membership sessions",)
"""Their entries are live sessions. Each has cost a valid proof, and to refuse its renewal would end it."""


class Challenges:
    """When a table is full, the challenges of those who ask most give way to those who ask less."""

    def __init__(self, volatile: Volatile, limit: int, now: Callable[[], int]) -> None:
        self._volatile = volatile
        self._limit = limit
        self._now = now
        self._asked = Tally(RANK_WINDOW)

    def put(self, table: str, key: bytes, expiry: int) -> None:
        """Raises `Full` if the table has no room, and no challenge of a higher rank."""
        now = self._now()
        if table in SESSION_TABLES:
            self._volatile.put_challenge(table, key, expiry, now, limit=None)
        elif not self._volatile.put_challenge(table, key, expiry, now, self._limit, self._next_rank(now)):
            raise Full

    def _next_rank(self, now: int) -> int:
        """0 for a site's first challenge in the window, 1 for its second, 2 for the next two, 3 for the next four…"""
        caller = CALLER.get()
        if caller is None:
            return 0
        earlier = self._asked.add(caller.site, now) - 1
        return earlier.bit_length()
