"""What the service refuses although the reference would take it: whom it works for, and how much it keeps."""

import json
from collections.abc import Collection
from typing import Any

from zkauth.conventions import implements
from zkauth.profiles import oidc
from zkauth.profiles.oidc import login, token
from zkauth.profiles.oidc.wallet import LONGEST_LIFE, SHORTEST_LIFE
from zkauth_service.http.messages import Refusal
from zkauth_service.oidc.issuers import Issuers

MAX_EPHEMERAL_KEYS = 512
"""A wallet's factors, live or removed. Each is forgotten when it expires."""
MAX_STANDING_KEYS = 128
"""A wallet's seed-phrase and recovery keys that have signed, past or present. None is ever forgotten."""
LEEWAY = 60
"""Seconds by which an issuer's clock may be behind ours."""


@implements("http.trusted-issuer")
def check_issuer(trust: oidc.Trust, issuer: str) -> None:
    """A wallet is to get this canonical issuer. With `Issuers`, that needs no key and so survives an outage."""
    moduli = trust.moduli
    trusted = issuer in moduli if isinstance(moduli, Issuers) else len(moduli(issuer)) > 0
    if not trusted:
        raise Refusal(403, "UNTRUSTED_ISSUER", "This server does not trust the issuer")


def check_room(wallet: oidc.Wallet, operation: str) -> None:
    """`wallet` is the state after the operation.

    Only two operations can make a wallet grow without end. No other is refused, so a full one can still be defended.
    """
    ephemeral_keys = {*wallet.factors, *wallet.removed}
    standing_keys = wallet.sequences.keys() - ephemeral_keys
    if operation == "add-factor" and len(ephemeral_keys) > MAX_EPHEMERAL_KEYS:
        raise Refusal(403, "WALLET_FULL", f"The wallet remembers {MAX_EPHEMERAL_KEYS} unexpired factors")
    if operation == "accept-seed-key" and len(standing_keys) > MAX_STANDING_KEYS:
        raise Refusal(403, "WALLET_FULL", f"The wallet remembers {MAX_STANDING_KEYS} standing keys")


@implements("http.prove-lifetime")
def check_lifetime(max_epoch: int, now: int) -> None:
    """A proof that no wallet would take is not worth minutes of work. Times are in seconds."""
    if not SHORTEST_LIFE < max_epoch - now < LONGEST_LIFE:
        raise _unproven(
            f"max_epoch must be more than {SHORTEST_LIFE} seconds and less than 180 days from now"
        )


def modulus_for(trust: oidc.Trust, id_token: str) -> int:
    """The trusted key that a token names. It is 0, under which no signature holds, if there is none."""
    header, _, rest = id_token.partition(".")
    payload = rest.partition(".")[0]
    claims = token.json_object(token.base64url_decode(payload)) or {}
    kid = login.key_id_of(header)
    issuer = login.canonical_issuer(str(claims.get("iss")))
    return trust.moduli(issuer).get(kid, 0)


def account_served(id_token: str, audiences: Collection[str], now: int) -> str:
    """The account of a token that satisfies the relation, if the proof service works for that token."""
    payload = token.base64url_decode(id_token.split(".")[1])
    claims: dict[str, Any] = json.loads(payload, parse_int=float)
    if audiences and claims["aud"] not in audiences:
        raise _unproven("The token's audience is not served")
    if "exp" in claims:
        _check_expiry(claims["exp"], now)
    return repr((login.canonical_issuer(claims["iss"]), claims["sub"]))


def _check_expiry(expiry: object, now: int) -> None:
    """The relation ignores `exp`. But here the token is what pays for the work, and it should not for months."""
    if not isinstance(expiry, float):
        raise _unproven("The token's exp is no number")
    if expiry + LEEWAY <= now:
        raise _unproven("The token has expired")


def _unproven(reason: str) -> Refusal:
    return Refusal(400, "INVALID_ENCODING", reason)
