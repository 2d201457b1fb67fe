"""Rate limits, in windows of one minute."""

from zkauth_service.http.messages import Refusal
from zkauth_service.service import Service
from zkauth_service.stores.volatile import key_of

WINDOW = 60_000


def limit_account(service: Service, profile: str, username: str) -> None:
    if service.limits.per_account:
        _count(service, service.limits.per_account, "account", profile, username)


def _count(service: Service, limit: int, *subject: str) -> None:
    now = service.now()
    end = now - now % WINDOW + WINDOW
    if service.volatile.count(key_of("rate", str(end), *subject), end, now) > limit:
        raise Refusal(429, "RATE_LIMITED", "Too many requests", retry_after=(end - now + 999) // 1000)
