"""Receiving a request's body, within bounds on its size, its time and the work of parsing it."""

import re
from itertools import islice

import anyio
from fastapi import Request

KIB = 1024

GRACE = 10
"""The seconds in which any body may arrive."""
SLOWEST_RATE = 16 * KIB
"""A route allows one second more for each so many bytes of its largest body."""
MOST_TOKENS = 4096
"""Strings, brackets and commas. Parsing costs far more for each of these than for each byte."""

_TOKEN = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?|[\[\]{},]', re.DOTALL)


class TooLarge(Exception):
    """The message says which bound the body is over."""


async def receive(request: Request, largest: int) -> bytes:
    """The whole body. Raises `TooLarge` as soon as that is known, and `TimeoutError` at the deadline."""
    too_large = TooLarge(f"The body is larger than this route's limit of {largest // KIB} KiB")
    if _declares_more_than(request, largest):
        raise too_large
    content = bytearray()
    with anyio.fail_after(GRACE + largest / SLOWEST_RATE):
        async for chunk in request.stream():
            content += chunk
            if len(content) > largest:
                raise too_large
    return bytes(content)


def check_tokens(text: str) -> None:
    """Raises `TooLarge` for JSON of too many parts, having looked at no more than are allowed."""
    if sum(map(text.count, '"[]{},')) <= MOST_TOKENS:
        return
    beyond = islice(_TOKEN.finditer(text), MOST_TOKENS, None)
    if next(beyond, None):
        raise TooLarge(f"The body has more than the limit of {MOST_TOKENS:,} strings, brackets and commas")


def _declares_more_than(request: Request, largest: int) -> bool:
    try:
        return int(request.headers.get("content-length", "")) > largest
    except ValueError:
        return False
