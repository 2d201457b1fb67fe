"""The limit on attempts to authenticate as one name."""

import hmac
from collections.abc import Callable
from dataclasses import dataclass

from fastapi import Request

from zkauth.primitives.storage import Store
from zkauth_service.admission import caller_of
from zkauth_service.http.messages import Refusal
from zkauth_service.service import Service
from zkauth_service.stores.views import Watched
from zkauth_service.stores.volatile import key_of

WINDOW = 60_000
FAMILIAR_ADDRESSES = 4
FAMILIAR_FOR = 30 * 86_400_000
_TAG_BYTES = 8


@dataclass(frozen=True)
class Attempt:
    """One request to authenticate. The profile's server must judge it at the same `now`."""

    service: Service
    profile: str
    username: str
    address: str
    now: int

    @classmethod
    def of(cls, service: Service, profile: str, username: str, request: Request) -> "Attempt":
        return cls(service, profile, username, caller_of(request).address, service.now())

    def counting(self, store: Store) -> Store:
        """The store, through which the first live challenge that is taken counts against the name."""
        return Watched(store, self.now, self.count)

    def count(self) -> None:
        """Use up one of the name's attempts, or refuse."""
        self._admit(self._take_place)

    def check_room(self) -> None:
        """Refuse if `count` would, and use nothing up."""
        self._admit(self._has_place)

    def granted(self) -> None:
        """The sender owns the account, so its address becomes familiar."""
        if not self.service.limits.per_account:
            return
        own = self.address_tag()
        others = [tag for tag in self._familiar_tags() if tag != own]
        latest = [own, *others][:FAMILIAR_ADDRESSES]
        self.service.volatile.put(self._familiar_key(), b"".join(latest), self.now + FAMILIAR_FOR, self.now)

    def _admit(self, has_place_in: Callable[[bytes], bool]) -> None:
        if not self.service.limits.per_account:
            return
        if has_place_in(self._budget("address", self.address_tag())):
            if has_place_in(self._budget("anyone")):
                return
            if self.address_tag() in self._familiar_tags() and has_place_in(self._budget("reserve")):
                return
        seconds_left = (self._window_end() - self.now + 999) // 1000
        raise Refusal(429, "RATE_LIMITED", "Too many requests", retry_after=seconds_left)

    def _take_place(self, budget: bytes) -> bool:
        """One atomic count, so concurrent attempts cannot share a place."""
        limit = self.service.limits.per_account
        place = self.service.volatile.count(budget, self._window_end(), self.now)
        if place == limit:
            self.service.volatile.put(key_of("used up", budget), b"1", self._window_end(), self.now)
        return place <= limit

    def _has_place(self, budget: bytes) -> bool:
        return self.service.volatile.get(key_of("used up", budget), self.now) is None

    def _budget(self, *whose: str | bytes) -> bytes:
        return key_of("attempts", str(self._window_end()), self.profile, self.username, *whose)

    def _window_end(self) -> int:
        return self.now - self.now % WINDOW + WINDOW

    def address_tag(self) -> bytes:
        """The address, in a form that a reader of the store can neither reverse nor match between names."""
        key = self.service.secrets.from_pepper("familiar addresses")
        return hmac.digest(key, key_of(self.profile, self.username, self.address), "sha256")[:_TAG_BYTES]

    def _familiar_key(self) -> bytes:
        return key_of("familiar", self.profile, self.username)

    def _familiar_tags(self) -> list[bytes]:
        joined = self.service.volatile.get(self._familiar_key(), self.now) or b""
        return [joined[start : start + _TAG_BYTES] for start in range(0, len(joined), _TAG_BYTES)]
