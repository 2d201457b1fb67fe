"""Password stretching, between a floor and a ceiling."""

from base64 import b64encode
from dataclasses import dataclass

from argon2.low_level import Type, hash_secret_raw

from zkauth.conventions import implements, require
from zkauth.primitives.text import prepare_password

__all__ = ["Costs"]

VERSION = 0x13


@dataclass(frozen=True)
class Costs:
    """Argon2id's passes, memory in KiB, and lanes. The defaults are the floor."""

    time_cost: int = 3
    memory_cost: int = 65_536
    parallelism: int = 4


FLOOR = Costs()
CEILING = Costs(time_cost=16, memory_cost=2_097_152, parallelism=16)


def check_costs(costs: Costs) -> None:
    """Too little work exposes the password, and too much lets a server exhaust its client."""
    t = costs.time_cost
    m = costs.memory_cost
    p = costs.parallelism
    require(t >= FLOOR.time_cost, "argon2id.time-floor", found=t, allowed=f"at least {FLOOR.time_cost}")
    require(m >= FLOOR.memory_cost, "argon2id.memory-floor", found=m, allowed=f"at least {FLOOR.memory_cost}")
    require(
        p >= FLOOR.parallelism, "argon2id.parallelism-floor", found=p, allowed=f"at least {FLOOR.parallelism}"
    )
    require(t <= CEILING.time_cost, "argon2id.time-ceiling", found=t, allowed=f"at most {CEILING.time_cost}")
    require(
        m <= CEILING.memory_cost, "argon2id.memory-ceiling", found=m, allowed=f"at most {CEILING.memory_cost}"
    )
    require(
        p <= CEILING.parallelism,
        "argon2id.parallelism-ceiling",
        found=p,
        allowed=f"at most {CEILING.parallelism}",
    )


def stretch(password: str, salt: bytes, costs: Costs, length: int) -> bytes:
    check_costs(costs)
    secret = prepare_password(password).encode()
    t, m, p = costs.time_cost, costs.memory_cost, costs.parallelism
    return hash_secret_raw(secret, salt, t, m, p, length, Type.ID, VERSION)


@implements("argon2id.phc-string")
def phc_string(costs: Costs, salt: bytes, tag: bytes) -> str:
    encoded = "$".join(b64encode(part).decode().rstrip("=") for part in (salt, tag))
    return f"$argon2id$v={VERSION}$m={costs.memory_cost},t={costs.time_cost},p={costs.parallelism}${encoded}"
