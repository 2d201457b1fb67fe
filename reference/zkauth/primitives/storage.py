"""The state a server keeps, and the rules that every profile applies to it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from threading import Lock, RLock
from typing import Protocol, cast

from zkauth.conventions import require
from zkauth.primitives.binding import NONCE_BYTES
from zkauth.primitives.randomness import Randomness

__all__ = ["Account", "MemoryRecords", "MemoryStore", "Records", "Store"]


@dataclass(frozen=True)
class Account:
    """A user name, its suite, and the credential in that suite's encoding."""

    username: str
    suite: str
    credential: bytes = field(repr=False)


class Store(Protocol):
    """One profile's accounts and challenges. Each method is atomic."""

    def get_account(self, username: str) -> Account | None:
        """The account of that name, if there is one."""

    def add_account(self, account: Account) -> bool:
        """Store the account unless its name is taken; say whether it was stored."""

    def replace_account(self, old: Account, new: Account) -> bool:
        """Store `new` if the store still holds `old`; say whether it did."""

    def put_challenge(self, owner: str, nonce: bytes, expiry: int) -> None:
        """Keep a challenge, which may be forgotten from its expiry on."""

    def take_challenge(self, owner: str, nonce: bytes) -> int | None:
        """Remove the challenge and return its expiry. Of several callers, one alone gets it."""


class MemoryStore:
    """The simplest `Store`, for tests and examples. It never forgets an unused challenge."""

    def __init__(self) -> None:
        self._accounts: dict[str, Account] = {}
        self._challenges: dict[tuple[str, bytes], int] = {}
        self._lock = Lock()

    def get_account(self, username: str) -> Account | None:
        return self._accounts.get(username)

    def add_account(self, account: Account) -> bool:
        with self._lock:
            free = account.username not in self._accounts
            self._accounts.setdefault(account.username, account)
            return free

    def replace_account(self, old: Account, new: Account) -> bool:
        with self._lock:
            current = self._accounts.get(old.username) == old
            if current:
                self._accounts[old.username] = new
            return current

    def put_challenge(self, owner: str, nonce: bytes, expiry: int) -> None:
        self._challenges[owner, nonce] = expiry

    def take_challenge(self, owner: str, nonce: bytes) -> int | None:
        return self._challenges.pop((owner, nonce), None)


class Records(Protocol):
    """Values that one profile keeps for good. Each method is atomic."""

    def get(self, key: bytes) -> bytes | None:
        """The value under that key, if there is one."""

    def put(self, key: bytes, value: bytes) -> None:
        """Store the value, in place of any other."""

    def add(self, key: bytes, value: bytes) -> bool:
        """Store the value unless the key has one; say whether it was stored."""

    def atomically(self) -> AbstractContextManager[object]:
        """A block that runs alone, and changes nothing if it raises."""


class MemoryRecords:
    """The simplest `Records`, for tests and examples."""

    def __init__(self) -> None:
        self._values: dict[bytes, bytes] = {}
        self._lock = RLock()

    def get(self, key: bytes) -> bytes | None:
        with self._lock:
            return self._values.get(key)

    def put(self, key: bytes, value: bytes) -> None:
        with self._lock:
            self._values[key] = value

    def add(self, key: bytes, value: bytes) -> bool:
        with self._lock:
            free = key not in self._values
            self._values.setdefault(key, value)
            return free

    @contextmanager
    def atomically(self) -> Iterator[None]:
        with self._lock:
            kept, self._values = self._values, dict(self._values)
            try:
                yield
                kept = self._values
            finally:
                self._values = kept


def issue_challenge(store: Store, owner: str, expiry: int, randomness: Randomness) -> bytes:
    nonce = randomness(NONCE_BYTES)
    store.put_challenge(owner, nonce, expiry)
    return nonce


def spend_challenge(store: Store, owner: str, nonce: bytes, now: int) -> None:
    expiry = store.take_challenge(owner, nonce)
    require(
        expiry is not None,
        "challenge.single-use",
        found="a challenge that is spent, unknown or another's",
        allowed="a pending challenge",
    )
    if expiry is not None:
        require(now < expiry, "challenge.expiry", found=now, allowed=f"a time before {expiry}")


def create_account(store: Store, account: Account) -> None:
    added = store.add_account(account)
    require(added, "account.name-free", found="a name that has an account", allowed="a free name")


def confirm_account(account: Account | None) -> Account:
    """The last step of a login, whose proof may have been checked against a stand-in."""
    require(
        account is not None, "account.exists", found="a name with no account", allowed="a registered name"
    )
    return cast(Account, account)


def change_account(store: Store, old: Account | None, new: Account) -> None:
    """`old` is the account as it was when the proof was checked."""
    require(
        old is not None,
        "account.current",
        "exists",
        found="a name with no account",
        allowed="a registered name",
    )
    if old is not None:
        replaced = store.replace_account(old, new)
        require(
            replaced,
            "account.current",
            "unchanged",
            found="a credential that has changed meanwhile",
            allowed="the one that the proof was checked against",
        )
