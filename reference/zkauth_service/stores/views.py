"""A `Store` as one request sees it. Each view differs from its store in `take_challenge` alone."""

from collections.abc import Callable
from dataclasses import dataclass

from zkauth.primitives.storage import Account, Store


@dataclass
class _View:
    store: Store

    def get_account(self, username: str) -> Account | None:
        return self.store.get_account(username)

    def add_account(self, account: Account) -> bool:
        return self.store.add_account(account)

    def replace_account(self, old: Account, new: Account) -> bool:
        return self.store.replace_account(old, new)

    def put_challenge(self, owner: str, nonce: bytes, expiry: int) -> None:
        self.store.put_challenge(owner, nonce, expiry)


@dataclass
class Watched(_View):
    """It calls `on_spend` when the first live challenge is taken, which is before any proof is verified."""

    now: int
    on_spend: Callable[[], None]
    spent: bool = False

    def take_challenge(self, owner: str, nonce: bytes) -> int | None:
        expiry = self.store.take_challenge(owner, nonce)
        is_live = expiry is not None and self.now < expiry
        if is_live and not self.spent:
            self.spent = True
            self.on_spend()
        return expiry


@dataclass
class Rehearsal(_View):
    """Every challenge seems live, and none is taken. Whoever uses it spends the challenge afterwards."""

    now: int

    def take_challenge(self, owner: str, nonce: bytes) -> int | None:
        return self.now + 1
