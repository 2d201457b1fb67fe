"""A wallet as JSON: what its route returns, and what the database holds."""

from collections.abc import Mapping
from typing import Any

from zkauth.profiles.oidc import Wallet

REMOVED = "removed"
"""The suite of the row that a removed wallet leaves, so that its id is never free again."""

_BYTES = ("id", "zk_id", "seed_key", "recovery_key", "recovery_salt", "proposal", "proposer")
_MAPS = ("factors", "removed", "sequences")


def to_json(wallet: Wallet) -> dict[str, Any]:
    members = {name: getattr(wallet, name).hex() for name in _BYTES}
    members |= {name: {key.hex(): n for key, n in sorted(getattr(wallet, name).items())} for name in _MAPS}
    return members | {"issuer": wallet.issuer, "transferred": str(wallet.transferred)}


def from_json(members: Mapping[str, Any]) -> Wallet:
    fields: dict[str, Any] = {name: bytes.fromhex(members[name]) for name in _BYTES}
    fields |= {name: {bytes.fromhex(key): n for key, n in members[name].items()} for name in _MAPS}
    return Wallet(**fields, issuer=members["issuer"], transferred=int(members["transferred"]))
