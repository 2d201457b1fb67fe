"""Testing a server's state through one operation: a list of events, put to a server that starts empty."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from zkauth import Rejected
from zkauth.conventions import Observer
from zkauth.primitives.storage import Store
from zkauth_conformance.wire import Hex, Model, Text

E = TypeVar("E")

GRANTED = b"\1"
REFUSED = b"\0"


class StoredAccount(Model):
    username: Text
    suite: str
    credential: Hex


class Accounts(Model):
    accounts: list[StoredAccount]
    """Every account at the end, in the order in which the events first name them."""


def replay(events: Sequence[E], handle: Callable[[E], object], observe: Observer) -> None:
    """The verdict is that of the last event. Earlier ones may be refused, and keep any effect they had."""
    for i, event in enumerate(events):
        try:
            handle(event)
        except Rejected:
            observe(f"event[{i}]", REFUSED)
            if i == len(events) - 1:
                raise
        else:
            observe(f"event[{i}]", GRANTED)


def is_event(step: str) -> bool:
    """Whether a step is the verdict on one event."""
    return step.startswith("event[")


def accounts_of(store: Store, usernames: Sequence[str]) -> Accounts:
    found = filter(None, map(store.get_account, dict.fromkeys(usernames)))
    return Accounts(accounts=[StoredAccount(**vars(account)) for account in found])
