"""Sessions in which every request is signed."""

from dataclasses import dataclass
from hashlib import sha256

from zkauth.conventions import implements, require
from zkauth.primitives.encoding import frame
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.storage import Store
from zkauth.proofs import schnorr

IDLE, CAP = 3_600_000, 12 * 3_600_000


@dataclass(frozen=True)
class Session:
    """None of it is secret. `ends` is in milliseconds."""

    token: bytes
    key: bytes
    ends: int


@implements("membership.request-signature")
def request_digest(realm: str, token: bytes, counter: int, content: bytes) -> bytes:
    return sha256(
        frame("zkauth/membership/request", realm, token, counter.to_bytes(8, "big"), content)
    ).digest()


def sign_request(
    key: schnorr.KeyPair, realm: str, session: Session, counter: int, content: bytes, randomness: Randomness
) -> bytes:
    """The signature on a session's request number `counter`."""
    return schnorr.prove(key.secret_key, request_digest(realm, session.token, counter, content), randomness)


def expect_request(store: Store, session: Session, counter: int, now: int) -> int:
    """Returns the time until which it is expected."""
    expiry = min(now + IDLE, session.ends)
    store.put_challenge(_owner(session), counter.to_bytes(9, "big"), expiry)
    return expiry


def accept_request(
    store: Store, realm: str, session: Session, counter: int, content: bytes, signature: bytes, now: int
) -> int:
    schnorr.verify(session.key, request_digest(realm, session.token, counter, content), signature)
    expiry = store.take_challenge(_owner(session), counter.to_bytes(9, "big"))
    require(
        expiry is not None,
        "membership.session-live",
        "expected",
        found=f"an unknown session, or one whose next counter is not {counter}",
        allowed="the next counter of a session that the server started",
    )
    if expiry is not None:
        require(
            now < expiry, "membership.session-live", "in-time", found=now, allowed=f"a time before {expiry}"
        )
    return expect_request(store, session, counter + 1, now)


def _owner(session: Session) -> str:
    return f"{session.token.hex()} {session.key.hex()} {session.ends}"
