"""One running service: its realm, stores, secrets and limits."""

import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from zkauth import Rejected
from zkauth.primitives.binding import check_realm
from zkauth.primitives.storage import Records, Store
from zkauth_service import keys
from zkauth_service.admission import Admission
from zkauth_service.errors import ConfigurationError, Unavailable
from zkauth_service.keys import Secrets
from zkauth_service.stores.accounts import ProfileStore
from zkauth_service.stores.challenges import Challenges
from zkauth_service.stores.database import ERA, Database
from zkauth_service.stores.locations import database_url
from zkauth_service.stores.records import ProfileRecords
from zkauth_service.stores.volatile import Volatile
from zkauth_service.stores.volatile_redis import RedisVolatile
from zkauth_service.stores.volatile_sql import SqlVolatile
from zkauth_service.workers import Workers

__all__ = ["Limits", "Service"]

log = logging.getLogger("zkauth")

_SECRETS_CAME_FIRST = "secrets came first"


@dataclass(frozen=True)
class Limits:
    """Requests a minute from one address, attempts a minute on one name, each profile's pending challenges,
    and new accounts an hour from one address. A rate of 0 is no limit, and `per_address=0` lifts every limit
    on an address.
    """

    per_address: int = 300
    per_account: int = 30
    pending_challenges: int = 50_000
    new_accounts: int = 300


def _clock() -> int:
    return time.time_ns() // 10**6


@dataclass(frozen=True)
class Service:
    """What the routers of all profiles share. Make one with `open`."""

    realm: str
    database: Database
    volatile: Volatile
    secrets: Secrets
    limits: Limits = field(default_factory=Limits)
    workers: Workers = field(default_factory=Workers)
    now: Callable[[], int] = _clock

    @classmethod
    def open(
        cls,
        *,
        realm: str = "localhost",
        database: str = "zkauth.db",
        redis: str | None = None,
        secrets: Secrets | Path = Path("zkauth-secrets.json"),
        limits: Limits | None = None,
        workers: int = 0,
    ) -> "Service":
        """Connect, migrate, and check that realm and pepper are the database's. Raises `ConfigurationError`.

        `workers` is the number of processes that verify; with 0, threads do.
        """
        # What can be refused is refused before a file is made.
        _check_realm(realm)
        database_url(database)
        origin = None
        if isinstance(secrets, Path):
            keys.check(secrets, os.environ)
            origin = keys.origin_of_pepper(secrets, os.environ)
        with _starting() as opened:
            cache = opened.enter_context(closing(RedisVolatile(redis, realm))) if redis else None
            durable = opened.enter_context(closing(Database(database)))
            is_new = durable.setting("pepper") is None
            if isinstance(secrets, Path):
                secrets = keys.load(secrets, os.environ, may_create=is_new)
            _pin(durable, realm, secrets)
            _warn_if_empty(durable, is_new, origin)
            if cache:
                _prepare(cache, durable)
        volatile = cache or SqlVolatile(durable)
        limits = limits or Limits()
        share = max(workers // 2, 1) if limits.per_address else 0
        return cls(realm, durable, volatile, secrets, limits, Workers(workers, share))

    @cached_property
    def admission(self) -> Admission:
        """What all routes count, and wait for, before they handle a request."""
        return Admission(self)

    @cached_property
    def _challenges(self) -> Challenges:
        return Challenges(self.volatile, self.limits.pending_challenges, self.now)

    def store(self, profile: str) -> Store:
        """The accounts and challenges of one profile."""
        return ProfileStore(profile, self.database, self.volatile, self._challenges)

    def records(self, profile: str) -> Records:
        """What one profile keeps for good, beside accounts."""
        return ProfileRecords(profile, self.database)

    def close(self) -> None:
        """Release the connections and the workers."""
        self.workers.close()
        self.volatile.close()
        self.database.close()


def _check_realm(realm: str) -> None:
    try:
        check_realm(realm)
    except Rejected:
        raise ConfigurationError("the realm must be a lower-case host name, without a port") from None


@contextmanager
def _starting() -> Iterator[ExitStack]:
    """What is opened in the block is closed again only if the start fails."""
    with ExitStack() as opened:
        try:
            yield opened
        except Unavailable as error:
            raise ConfigurationError(str(error)) from None
        opened.pop_all()


def _warn_if_empty(database: Database, is_new: bool, origin: str | None) -> None:
    """Secrets that were there before their database suggest that it has been lost, or is not the one meant.

    `origin` is where the pepper was found. The warning is repeated at each start, until someone registers.
    """
    if is_new and origin:
        database.pin(_SECRETS_CAME_FIRST, "yes")
    if origin and database.setting(_SECRETS_CAME_FIRST) and not database.holds_data():
        log.warning(
            "the database is empty, but the secrets in %s were there before it. Unless this is a new service, "
            "its accounts are missing: stop, and check --database or run `zkauth admin restore`",
            origin,
        )


def _prepare(cache: RedisVolatile, database: Database) -> None:
    if era := database.setting(ERA):
        cache.enter_era(era)
    if policy := cache.eviction_policy():
        log.warning(
            "Redis will evict keys when it is full (%s), which ends sessions and resets rate limits; "
            "set its maxmemory-policy to noeviction",
            policy,
        )


def _pin(database: Database, realm: str, secrets: Secrets) -> None:
    """With another realm or pepper, every login would fail as a wrong password does."""
    if (stored := database.pin("realm", realm)) != realm:
        raise ConfigurationError(f"the database belongs to the realm {stored}, not {realm}")
    fingerprint = secrets.from_pepper("fingerprint").hex()
    if database.pin("pepper", fingerprint) != fingerprint:
        raise ConfigurationError("the database was created with another pepper; no account would work")
