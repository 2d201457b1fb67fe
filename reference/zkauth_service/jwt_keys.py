"""JWT keys that have been replaced. For a while they still verify tokens, and they sign none."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from zkauth_service.errors import ConfigurationError

CURRENT = "ZKAUTH_JWT_KEY"
PREVIOUS = "ZKAUTH_PREVIOUS_JWT_KEYS"

_ENTRY = re.compile("([0-9]{1,12}):((?:[0-9a-fA-F]{2}){32,})")


@dataclass(frozen=True)
class PreviousKey:
    """`until` is in seconds since 1970."""

    until: int
    key: bytes = field(repr=False)

    def holds_at(self, now: int) -> bool:
        """`now` is in milliseconds."""
        return now < 1000 * self.until


def parse(text: object) -> tuple[PreviousKey, ...]:
    """From the value of `PREVIOUS`: entries `UNTIL:HEX`, with commas between."""
    if not isinstance(text, str):
        raise ConfigurationError(f"{PREVIOUS} must be a string")
    keys = []
    for entry in filter(None, text.split(",")):
        match = _ENTRY.fullmatch(entry.strip())
        if not match:
            raise ConfigurationError(f"{PREVIOUS} must list SECONDS:HEX, with keys of at least 32 bytes")
        keys.append(PreviousKey(int(match[1]), bytes.fromhex(match[2])))
    return tuple(keys)


def encode(keys: Iterable[PreviousKey]) -> str:
    return ",".join(f"{each.until}:{each.key.hex()}" for each in keys)
