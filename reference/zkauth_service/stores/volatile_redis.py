"""What expires, in Redis. A profile's challenges are one set sorted by expiry, and one sorted by rank."""

from typing import Any

from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from zkauth_service.errors import ConfigurationError, Unavailable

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
        try:
            # One retry replaces a connection that a restart broke. A repeated take finds nothing, which is safe.
            self._redis = Redis.from_url(
                url, socket_timeout=3, socket_connect_timeout=3, retry=Retry(NoBackoff(), 1)
            )
        except ValueError:
            raise ConfigurationError("the Redis URL must start with redis://, rediss:// or unix://") from None
        self._prefix = f"zkauth:{realm}:".encode()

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
        self._send("PING")

    def close(self) -> None:
        self._redis.close()

    def _on_challenges(self, script: str, profile: str, *arguments: bytes | int) -> Any:
        by_expiry = self._prefix + profile.encode()
        return self._send("EVAL", script, 2, by_expiry, by_expiry + b":ranks", *arguments)

    def _script(self, script: str, key: bytes, *arguments: bytes | int) -> Any:
        return self._send("EVAL", script, 1, self._prefix + key, *arguments)

    def _send(self, *command: str | bytes | int) -> Any:
        try:
            return self._redis.execute_command(*command)  # type: ignore[no-untyped-call]
        except RedisError as error:
            raise Unavailable(f"Redis is unavailable: {type(error).__name__}") from None
