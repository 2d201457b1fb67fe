"""What expires, in Redis. A profile's challenges are one set sorted by expiry, and one sorted by rank."""

import re
from typing import Any
from urllib.parse import urlsplit

from redis import Redis, RedisError
from redis import TimeoutError as RedisTimeout
from redis.backoff import NoBackoff
from redis.retry import Retry

from zkauth_service.errors import ConfigurationError, Unavailable
from zkauth_service.stores import deadlines
from zkauth_service.stores.deadlines import Breaker, Stalled

_SHARE_OF_A_CALL = 0.6
"""How much of a call's time Redis may stay silent for."""

_PUT_CHALLENGE = """
local by_expiry, by_rank = KEYS[1], KEYS[2]
local key, expiry, now, limit, rank = ARGV[1], ARGV[2], ARGV[3], tonumber(ARGV[4]), tonumber(ARGV[5])
local function forget(member)
    redis.call('ZREM', by_expiry, member)
    redis.call('ZREM', by_rank, member)
end
for _, expired in ipairs(redis.call('ZRANGEBYSCORE', by_expiry, '-inf', now, 'LIMIT', 0, 1000)) do
    forget(expired)
end
local is_new = not redis.call('ZSCORE', by_expiry, key)
if is_new and limit and redis.call('ZCOUNT', by_expiry, '(' .. now, '+inf') >= limit then
    local highest = redis.call('ZREVRANGEBYSCORE', by_rank, '+inf', '(' .. rank, 'LIMIT', 0, 1)[1]
    if not highest then return 0 end
    forget(highest)
end
redis.call('ZADD', by_expiry, expiry, key)
if is_new and rank > 0 then redis.call('ZADD', by_rank, rank, key) end
return 1
"""
_TAKE_CHALLENGE = """
local expiry = redis.call('ZSCORE', KEYS[1], ARGV[1])
redis.call('ZREM', KEYS[1], ARGV[1])
redis.call('ZREM', KEYS[2], ARGV[1])
return expiry
"""
_COUNT = """
local count = redis.call('INCR', KEYS[1])
redis.call('PEXPIRE', KEYS[1], ARGV[1])
return count
"""


class RedisVolatile:
    def __init__(self, url: str, realm: str) -> None:
        """Connects. Raises `ConfigurationError` for a bad URL, and `Unavailable` if Redis does not answer."""
        self._prefix = f"zkauth:{realm}:".encode()
        self._breaker = Breaker("Redis")
        try:
            self._redis = _client(url)
            self._send("PING")  # Options are first used when a connection is made.
        except (ValueError, TypeError, AttributeError, LookupError, OverflowError, OSError, RedisError):
            raise ConfigurationError(
                "the Redis URL is malformed; write redis://[:PASSWORD@]HOST[:PORT][/NUMBER], rediss://… or unix://…"
            ) from None

    def enter_era(self, era: str) -> None:
        """Use keys of the database's present era, and so see nothing from before it was restored."""
        self._prefix += f"{era}:".encode()

    def eviction_policy(self) -> str | None:
        """The policy by which Redis drops keys when it is full, if it does and lets us know."""
        try:
            memory = self._send("INFO", "memory")
        except Unavailable:
            return None
        policy = str(memory.get("maxmemory_policy", "noeviction"))
        return policy if memory.get("maxmemory") and policy != "noeviction" else None

    def put_challenge(
        self, profile: str, key: bytes, expiry: int, now: int, limit: int | None, rank: int = 0
    ) -> bool:
        bound = b"none" if limit is None else limit
        return bool(self._on_challenges(_PUT_CHALLENGE, profile, key, expiry, now, bound, rank))

    def take_challenge(self, profile: str, key: bytes) -> int | None:
        expiry = self._on_challenges(_TAKE_CHALLENGE, profile, key)
        return None if expiry is None else int(float(expiry))

    def put(self, key: bytes, value: bytes, expiry: int, now: int) -> None:
        self._send("SET", self._prefix + key, expiry.to_bytes(8, "big") + value, "PX", max(expiry - now, 1))

    def get(self, key: bytes, now: int) -> bytes | None:
        entry = self._send("GET", self._prefix + key)
        return bytes(entry[8:]) if entry and now < int.from_bytes(entry[:8], "big") else None

    def drop(self, key: bytes) -> None:
        self._send("DEL", self._prefix + key)

    def count(self, key: bytes, expiry: int, now: int) -> int:
        return int(self._script(_COUNT, key, max(expiry - now, 1)))

    def check(self) -> None:
        """Prove that Redis takes a write, and one larger than any that a login makes."""
        self._send("SET", self._prefix + b"health", bytes(2**14), "PX", 1)

    def close(self) -> None:
        self._redis.close()

    def _on_challenges(self, script: str, profile: str, *arguments: bytes | int) -> Any:
        by_expiry = self._prefix + profile.encode()
        return self._send("EVAL", script, 2, by_expiry, by_expiry + b":ranks", *arguments)

    def _script(self, script: str, key: bytes, *arguments: bytes | int) -> Any:
        return self._send("EVAL", script, 1, self._prefix + key, *arguments)

    def _send(self, *command: str | bytes | int) -> Any:
        with self._breaker.attempt():
            try:
                return self._redis.execute_command(*command)  # type: ignore[no-untyped-call]
            except RedisTimeout:
                raise Stalled("Redis is unavailable: no answer in time") from None
            except RedisError as error:
                raise Unavailable(f"Redis is unavailable: {type(error).__name__}") from None


def _client(url: str) -> Redis:
    """No command is sent twice: that could count a request double, or put back a challenge that is spent.

    The pool still replaces a connection that a restart has closed, before it is used.
    """
    parts = urlsplit(url)
    if parts.scheme != "unix" and not re.fullmatch(r"/*\d*/*", parts.path):
        raise ValueError("the client would ignore the path")
    if parts.port == 0 or parts.fragment:
        raise ValueError("the client would ignore the port, or all after a # in the password")
    seconds = _SHARE_OF_A_CALL * deadlines.CALL
    return Redis.from_url(
        url, socket_timeout=seconds, socket_connect_timeout=seconds, retry=Retry(NoBackoff(), 0)
    )
