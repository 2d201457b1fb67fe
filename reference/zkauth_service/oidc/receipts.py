"""What a client can tell from a wallet's state: whether a reply is one, and whether it shows a message's effect."""

from typing import Annotated

from pydantic import Field

from zkauth.profiles import oidc
from zkauth.profiles.oidc.login import canonical_issuer
from zkauth_service.fields import Hex, Hex32, hex_of
from zkauth_service.http.messages import Body

_ByKey = dict[Hex32, Annotated[int, Field(ge=0)]]


class WalletState(Body):
    """A reply that holds a wallet's state."""

    id: Hex32
    issuer: str
    zk_id: Hex32
    seed_key: Hex32
    recovery_key: Hex32
    recovery_salt: Annotated[bytes, *hex_of(16)]
    factors: _ByKey
    removed: _ByKey
    proposal: Hex
    proposer: Hex
    sequences: _ByKey
    transferred: str = Field(pattern=r"^[0-9]{1,100}$")

    def wallet(self) -> oidc.Wallet:
        members = dict(self)
        members["transferred"] = int(self.transferred)
        return oidc.Wallet(**members)


def is_spent(message: oidc.Message, wallet: oidc.Wallet) -> bool:
    """Whether the wallet has taken this message, or another of the signer's with its sequence number."""
    return wallet.sequences.get(message.signer, 0) > message.sequence


def is_applied(message: oidc.Message, before: oidc.Wallet, after: oidc.Wallet) -> bool:
    """Whether `after` shows the message as accepted. `before` is the state for which it was signed."""
    return is_spent(message, after) and _shows_effect(message, before, after)


def _shows_effect(message: oidc.Message, before: oidc.Wallet, after: oidc.Wallet) -> bool:
    match message.operation, *message.arguments:
        case "add-factor", bytes(max_epoch), *_:
            return after.factors.get(message.signer) == int.from_bytes(max_epoch, "big")
        case "transfer", _, bytes(amount):
            return after.transferred >= before.transferred + int.from_bytes(amount, "big")
        case "leave", *_:
            return message.signer not in after.factors
        case "propose-seed-key", bytes(key):
            return after.proposal == key
        case "withdraw-proposal", *_:
            return after.proposal == b""
        case "accept-seed-key", bytes(key):
            return after.seed_key == key
        case "replace-identity", bytes(issuer), bytes(zk_id):
            expected = canonical_issuer(issuer.decode(errors="replace")), zk_id
            return (after.issuer, after.zk_id) == expected
        case "replace-recovery-key", bytes(key), bytes(salt):
            return (after.recovery_key, after.recovery_salt) == (key, salt)
        case "remove-factor", bytes(key):
            return key not in after.factors
    return False
