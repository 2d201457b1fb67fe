"""The RSA keys of the issuers that an operator trusts: when they are read, and who waits for that."""

import logging
import math
import time
from collections.abc import Callable, Iterator, Mapping
from threading import Event, Lock, Semaphore, Thread

from zkauth.profiles.oidc.login import canonical_issuer
from zkauth_service.errors import Unavailable
from zkauth_service.oidc import key_sets

__all__ = ["Issuers"]

FRESH, USABLE = 60, 3600
"""Seconds after which a key set is read again, and for which it outlives a failing source."""
RETRY = 10
"""The fewest seconds between two readings for want of a key, however many requests want one."""
GRACE = 0.5
"""Seconds that a request gives a reading if it can do without, or if too many are waiting already."""
MAX_WAITING = 16
"""Requests that may wait for a whole reading. Each holds one of the server's threads."""


class Issuers:
    """Each issuer's source is a JWKS file, a JWKS URL, or empty to use OpenID discovery. Call it for the moduli.

    Looking up a `kid` that the moduli lack reads the source again, at a bounded rate.
    """

    def __init__(self, sources: Mapping[str, str], clock: Callable[[], float] = time.monotonic) -> None:
        seats = Semaphore(MAX_WAITING)
        self._caches: dict[str, _Cache] = {}
        for spelling, source in sources.items():
            issuer = canonical_issuer(spelling)
            self._caches[issuer] = _Cache(issuer, source, clock, seats)

    def __contains__(self, issuer: str) -> bool:
        """Whether the operator trusts this canonical issuer, whatever the state of its keys."""
        return issuer in self._caches

    def __call__(self, issuer: str) -> Mapping[str, int]:
        if issuer not in self._caches:
            return {}
        return self._caches[issuer].current()


class _Cache:
    """One issuer's keys. One thread at a time reads the source, and holds no lock while it does."""

    def __init__(self, issuer: str, source: str, clock: Callable[[], float], seats: Semaphore) -> None:
        self._issuer = issuer
        self._source = source
        self._clock = clock
        self._seats = seats
        self._lock = Lock()
        self._moduli: dict[str, int] = {}
        self._read_at = -math.inf
        self._tried_at = -math.inf
        self._missed_at = -math.inf
        self._idle = Event()
        self._idle.set()

    def current(self) -> Mapping[str, int]:
        """The keys for one request. Raises `Unavailable` if none were read within the last hour."""
        with self._lock:
            usable = self._usable()
            due = self._clock() - self._tried_at >= (FRESH if usable else RETRY)
            started = due and self._start_reading()
        if not usable:
            self._wait_for_reading()
        elif started:
            # If the source is prompt, even the first request after a quiet hour sees that a key was withdrawn.
            self._idle.wait(key_sets.DEADLINE if key_sets.is_file(self._source) else GRACE)
        with self._lock:
            if not self._usable():
                raise Unavailable(f"the keys of {self._issuer} are unavailable")
            return _Moduli(self._moduli, self._awaited if started or not usable else self._read_again)

    def _read_again(self) -> dict[str, int]:
        """The keys after a `kid` was not among them: the issuer may just have begun to use a new one."""
        with self._lock:
            now = self._clock()
            if now - self._missed_at >= RETRY and self._start_reading():
                self._missed_at = now
        return self._awaited()

    def _awaited(self) -> dict[str, int]:
        self._wait_for_reading()
        return self._moduli

    def _usable(self) -> bool:
        return self._clock() - self._read_at < USABLE

    def _start_reading(self) -> bool:
        """False if a reading is under way. The caller holds the lock."""
        if not self._idle.is_set():
            return False
        self._tried_at = self._clock()
        self._idle = Event()
        try:
            Thread(target=self._read, args=(self._tried_at, self._idle), daemon=True).start()
        except RuntimeError:  # The process is out of threads; a later request tries again.
            self._idle.set()
        return True

    def _wait_for_reading(self) -> None:
        if not self._seats.acquire(blocking=False):
            self._idle.wait(GRACE)
            return
        try:
            self._idle.wait(key_sets.DEADLINE + GRACE)
        finally:
            self._seats.release()

    def _read(self, began: float, done: Event) -> None:
        try:
            moduli = key_sets.read_moduli(self._issuer, self._source)
            with self._lock:
                self._moduli = moduli
                self._read_at = began
        except Exception as error:  # Whatever a source does, the keys that were read before stay.
            logging.getLogger("zkauth").warning("cannot read the keys of %s: %.300r", self._issuer, error)
        finally:
            done.set()


class _Moduli(Mapping[str, int]):
    """One request's view of an issuer's keys. The first `kid` that it lacks makes it ask for newer ones."""

    def __init__(self, moduli: dict[str, int], newer: Callable[[], dict[str, int]]) -> None:
        self._moduli = moduli
        self._newer = newer
        self._asked = False

    def __getitem__(self, kid: str) -> int:
        if kid not in self._moduli and not self._asked:
            self._asked = True
            self._moduli = self._newer()
        return self._moduli[kid]

    def __iter__(self) -> Iterator[str]:
        return iter(self._moduli)

    def __len__(self) -> int:
        return len(self._moduli)

    def __repr__(self) -> str:
        return repr(self._moduli)
