"""What a request must pass before a byte of its body is read."""

from contextlib import suppress
from ipaddress import IPv6Address, IPv6Network

from fastapi import Request

from zkauth_service.errors import Full
from zkauth_service.service import Service
from zkauth_service.stores.volatile import key_of

WINDOW = 60_000


def limit_address(service: Service, request: Request) -> None:
    """Count a request against its address."""
    if not service.limits.per_address:
        return
    address = request.client.host if request.client else ""
    with suppress(ValueError):
        parsed = IPv6Address(address)
        address = str(parsed.ipv4_mapped or IPv6Network((int(parsed), 64), strict=False))
    now = service.now()
    end = now - now % WINDOW + WINDOW
    if (
        service.volatile.count(key_of("rate", str(end), "address", address), end, now)
        > service.limits.per_address
    ):
        raise Full("Too many requests", retry_after=(end - now + 999) // 1000)
