"""Invitations. A name has one that is valid, and withdrawing it makes the next one valid."""

import hmac

from zkauth.primitives.encoding import frame
from zkauth.primitives.storage import Records
from zkauth_service.keys import Secrets


def nth(secrets: Secrets, username: str, withdrawals: int) -> bytes:
    """The invitation of a prepared name, after so many have been withdrawn."""
    purpose = f"invitations after {withdrawals}" if withdrawals else "invitations"
    return hmac.digest(secrets.from_pepper(purpose), username.encode(), "sha256")


def current(secrets: Secrets, records: Records, username: str) -> bytes:
    """The invitation with which this name can enrol now. `records` are those of `membership`."""
    return nth(secrets, username, _withdrawals(records, username))


def withdraw(records: Records, username: str) -> None:
    """Call it within `records.atomically()`."""
    count = _withdrawals(records, username) + 1
    records.put(frame("withdrawals", username), count.to_bytes(8, "big"))


def _withdrawals(records: Records, username: str) -> int:
    return int.from_bytes(records.get(frame("withdrawals", username)) or b"", "big")
