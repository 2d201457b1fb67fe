"""Who is asking, so that what is scarce can be shared out. Nothing here is ever stored."""

from collections import Counter
from contextvars import ContextVar
from dataclasses import dataclass
from ipaddress import IPv6Address, IPv6Network, ip_address
from threading import Lock

SUBSCRIBER_PREFIX = 64
SITE_PREFIX = 48
MOST_TALLIED = 200_000


@dataclass(frozen=True)
class Caller:
    """An IPv4 address is its own `address` and `site`. For IPv6 they are its /64 and its /48."""

    address: str
    site: str

    @classmethod
    def at(cls, host: str) -> "Caller":
        """All hosts that are no IP address are one caller, so that no new spelling gives a new allowance."""
        if host.count(":") == 1:  # Some proxies report the port too.
            host = host.partition(":")[0]
        try:
            parsed = ip_address(host)
        except ValueError:
            return cls("unknown", "unknown")
        if isinstance(parsed, IPv6Address) and parsed.ipv4_mapped is None:
            return cls(_network(parsed, SUBSCRIBER_PREFIX), _network(parsed, SITE_PREFIX))
        plain = str(parsed.ipv4_mapped if isinstance(parsed, IPv6Address) else parsed)
        return cls(plain, plain)


def _network(address: IPv6Address, prefix: int) -> str:
    return str(IPv6Network((int(address), prefix), strict=False))


CALLER: ContextVar[Caller | None] = ContextVar("caller", default=None)
"""The sender of the request that is being handled. It follows the request into its thread."""


class Tally:
    """Counts in this process's memory, all of which are forgotten when a window of `length` ms ends."""

    def __init__(self, length: int) -> None:
        self._length = length
        self._window = 0
        self._counts: Counter[str] = Counter()
        self._lock = Lock()

    def add(self, key: str, now: int) -> int:
        """Add one to the key's count, and return that. Keys beyond `MOST_TALLIED` share one count."""
        with self._lock:
            self._move_to(now)
            if key not in self._counts and len(self._counts) >= MOST_TALLIED:
                key = ""
            self._counts[key] += 1
            return self._counts[key]

    def get(self, key: str, now: int) -> int:
        with self._lock:
            self._move_to(now)
            return self._counts[key]

    def _move_to(self, now: int) -> None:
        window = now // self._length
        if window != self._window:
            self._window = window
            self._counts.clear()
