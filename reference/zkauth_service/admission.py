"""What one address may take of a server: requests, new accounts, memory and threads."""

import hmac
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager, nullcontext
from typing import TYPE_CHECKING

import anyio
from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from zkauth_service.callers import Caller, Tally
from zkauth_service.errors import Full, Unavailable
from zkauth_service.stores.volatile import key_of
from zkauth_service.turns import Turns

if TYPE_CHECKING:
    from zkauth_service.service import Service

MINUTE = 60_000
HOUR = 60 * MINUTE

OPEN_REQUESTS = 16
"""The requests of one address whose bodies are in memory."""
COUNTING_THREADS = 2
"""The threads in which one address's requests are being counted."""
MOST_THREADS = 8
"""The threads that work for one address, however many workers there are."""
COSTLY_THREADS = 24
"""Of the application's 40 threads, those that the routes with large bodies may hold together."""
OPEN_POLLS = 4
"""The polls of `/health` from one address that are being answered."""
FREE_POLLS = 300
"""The polls of `/health` from one address, in a minute, that are answered without a pause."""

MOST_PAUSED = 512
"""The requests of one address that wait in a pause. They stay there even if their sender hangs up."""
LARGE_BODY_PAUSES = 5
"""A request with a large body pauses so many times as long."""

# In seconds.
PATIENCE = 30
STORE_PATIENCE = 5
PAUSE = 0.02
POLL_PAUSE = 0.05

_COUNTED = "zkauth.counted"


def caller_of(request: Request) -> Caller:
    return Caller.at(request.client.host if request.client else "")


def _store_is_slow() -> Unavailable:
    return Unavailable(f"the store has kept requests waiting for {STORE_PATIENCE} seconds")


class Admission:
    """With `limits.per_address` at 0, it lets everything through at once."""

    def __init__(self, service: "Service") -> None:
        self._service = service
        self._is_on = service.limits.per_address > 0
        self._secret = service.secrets.from_pepper("addresses")
        self._over_the_limit = Tally(MINUTE)
        self._polls = Tally(MINUTE)
        self._counting = Turns(COUNTING_THREADS, STORE_PATIENCE, _store_is_slow)
        self._polling = Turns(OPEN_POLLS)
        self._pausing = Turns(1)
        self._open = Turns(OPEN_REQUESTS, PATIENCE)
        threads = max(service.workers.share, 1) + 1  # One more, for the requests that need no worker.
        self._working = Turns(min(threads, MOST_THREADS), PATIENCE)
        self._costly = Turns(COSTLY_THREADS, PATIENCE)

    async def count(self, request: Request) -> None:
        """Count a request, once, before a byte of its body is read. Raises `Full` beyond the limit."""
        if not self._is_on or request.scope.get(_COUNTED):
            return
        request.scope[_COUNTED] = True
        address = caller_of(request).address
        await self._pause(address, self._pause_for(request, address))
        async with self._counting.take(address):
            now = self._service.now()
            if not await self._is_within_limit(address, now):
                raise Full("Too many requests", _seconds_left(MINUTE, now))

    async def count_new_account(self, caller: Caller) -> None:
        """Count an attempt to create an account, in any profile. Raises `Full` beyond the limit."""
        limit = self._service.limits.new_accounts
        if not self._is_on or not limit:
            return
        now = self._service.now()
        if await self._add_one("new accounts", caller.address, HOUR, now) > limit:
            raise Full("Too many new accounts from this address", _seconds_left(HOUR, now))

    def holding_a_body(self, caller: Caller) -> AbstractAsyncContextManager[None]:
        """The block in which a request is read and handled."""
        return self._open.take(caller.address) if self._is_on else nullcontext()

    @asynccontextmanager
    async def working(self, caller: Caller, *, costly: bool) -> AsyncIterator[None]:
        """The block in which a request is parsed, and holds a thread."""
        async with AsyncExitStack() as turns:
            if self._is_on:
                await turns.enter_async_context(self._working.take(caller.address))
            if self._is_on and costly:
                await turns.enter_async_context(self._costly.take("all"))
            yield

    @asynccontextmanager
    async def polling(self, caller: Caller) -> AsyncIterator[None]:
        """The block in which `/health` is answered. A load balancer would take a 429 for an outage."""
        async with AsyncExitStack() as turns:
            if self._is_on:
                if self._polls.add(caller.address, self._service.now()) > FREE_POLLS:
                    await self._pause(f"poll {caller.address}", POLL_PAUSE)
                await turns.enter_async_context(self._polling.take(caller.address))
            yield

    def _pause_for(self, request: Request, address: str) -> float:
        """A client within its limit, which waits for each reply before it asks again, gets no pause."""
        in_flight = sum(turns.length(address) for turns in (self._pausing, self._counting, self._open))
        if self._over_the_limit.get(address, self._service.now()):
            pause = PAUSE
        elif in_flight:
            usual_interval = 60 / self._service.limits.per_address
            pause = min(PAUSE, usual_interval / 10)
        else:
            pause = 0
        return pause * LARGE_BODY_PAUSES if _has_large_body(request) else pause

    async def _is_within_limit(self, address: str, now: int) -> bool:
        """Once the store has said no, it is not asked again in that minute."""
        if self._over_the_limit.get(address, now):
            return False
        if await self._add_one("requests", address, MINUTE, now) <= self._service.limits.per_address:
            return True
        self._over_the_limit.add(address, now)
        return False

    async def _add_one(self, what: str, address: str, window: int, now: int) -> int:
        """The counter's name needs the pepper: a plain hash of an IPv4 address is undone by trying them all."""
        end = now - now % window + window
        key = hmac.digest(self._secret, key_of(what, str(end), address), "sha256")
        return await run_in_threadpool(self._service.volatile.count, key, end, now)

    async def _pause(self, key: str, seconds: float) -> None:
        """Requests leave a pause one by one, so that a flood of cheap ones cannot fill the interpreter."""
        if not seconds:
            return
        if self._pausing.length(key) >= MOST_PAUSED:
            raise Full
        async with self._pausing.take(key):
            await anyio.sleep(seconds)


def _has_large_body(request: Request) -> bool:
    """Whether 100,000 bytes or more may follow, which the server has to receive and drop."""
    digits = len(request.headers.get("content-length", ""))
    return digits > 5 or "transfer-encoding" in request.headers


def _seconds_left(window: int, now: int) -> int:
    return (window - now % window + 999) // 1000
