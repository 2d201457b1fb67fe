"""What a service keeps only for a while: challenges, sessions and counts of requests."""

from hashlib import sha256
from typing import Protocol

from zkauth.primitives.encoding import frame


class Volatile(Protocol):
    """Each method is atomic across servers, and raises `Unavailable` if the store cannot be reached."""

    def put_challenge(
        self, profile: str, key: bytes, expiry: int, now: int, limit: int | None, rank: int = 0
    ) -> bool:
        """Keep a challenge, or give one that is pending its new expiry; say whether it was kept.

        If `limit` live ones are pending, it takes the place of one of the highest rank, if that is above its own.
        """

    def take_challenge(self, profile: str, key: bytes) -> int | None:
        """Remove a challenge and return its expiry."""

    def put(self, key: bytes, value: bytes, expiry: int, now: int) -> None:
        """Keep a value until its expiry, in place of any other under that key."""

    def get(self, key: bytes, now: int) -> bytes | None: ...

    def drop(self, key: bytes) -> None: ...

    def count(self, key: bytes, expiry: int, now: int) -> int:
        """Add one to a counter and return it. A key is not used again after its expiry."""

    def check(self) -> None: ...

    def close(self) -> None: ...


def name_bytes(name: str) -> bytes:
    return name.encode(errors="surrogatepass")


def key_of(*parts: str | bytes) -> bytes:
    return sha256(frame(*(name_bytes(part) if isinstance(part, str) else part for part in parts))).digest()
