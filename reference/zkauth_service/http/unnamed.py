"""Logins of `schnorr` that name no challenge, as ZKP Auth's clients send them."""

from dataclasses import replace
from secrets import token_bytes

from zkauth.conventions import implements
from zkauth.primitives.binding import NONCE_BYTES
from zkauth.primitives.storage import Account, spend_challenge
from zkauth.profiles.schnorr import Server
from zkauth.profiles.schnorr.server import CHALLENGE_LIFETIME
from zkauth_service.http.limits import Attempt
from zkauth_service.stores.views import Rehearsal
from zkauth_service.stores.volatile import key_of


def note_issued(asker: Attempt, nonce: bytes) -> None:
    """The challenge is now the name's latest, and the latest that this address has asked for."""
    for pointer in _pointers(asker):
        asker.service.volatile.put(pointer, nonce, asker.now + CHALLENGE_LIFETIME, asker.now)


def note_spent(attempt: Attempt, nonce: bytes) -> None:
    """The store cannot say whether a challenge is pending without taking it, so this is noted beside it."""
    attempt.service.volatile.put(key_of("spent", nonce), b"1", attempt.now + CHALLENGE_LIFETIME, attempt.now)


@implements("http.unnamed-spares", "http.unnamed-silent")
def login_unnamed(server: Server, attempt: Attempt, proof: bytes) -> Account:
    """Verify first, and spend the challenge only if the proof holds. All rejections must get one reply."""
    attempt.check_room()
    nonce = _claim_guess(attempt)
    if nonce is None:
        nonce = token_bytes(NONCE_BYTES)  # No proof answers it, and verifying takes as long.
    else:
        attempt.count()
    rehearsing = replace(server, store=Rehearsal(server.store, attempt.now))
    account = rehearsing.login(attempt.username, nonce, proof, attempt.now)
    spend_challenge(server.store, attempt.username, nonce, attempt.now)
    note_spent(attempt, nonce)
    return account


def _pointers(attempt: Attempt) -> tuple[bytes, bytes]:
    """Where the latest challenge is kept: that of this address, and that of any."""
    return key_of("latest", attempt.username, attempt.address_tag()), key_of("latest", attempt.username)


def _claim_guess(attempt: Attempt) -> bytes | None:
    """The challenge that the attempt answers, unless there is none or its guess is gone."""
    volatile = attempt.service.volatile
    own, anyones = _pointers(attempt)
    own_nonce = volatile.get(own, attempt.now)
    nonce = own_nonce or volatile.get(anyones, attempt.now)
    if nonce is None or volatile.get(key_of("spent", nonce), attempt.now):
        return None
    # The address that asked uses up the others' guess with its own. The others cannot use up the asker's.
    is_first = _is_first(attempt, "other addresses", nonce)
    if own_nonce:
        is_first = _is_first(attempt, "the asker", nonce)
    return nonce if is_first else None


def _is_first(attempt: Attempt, whose: str, nonce: bytes) -> bool:
    guess = key_of("unnamed guess", whose, nonce)
    return attempt.service.volatile.count(guess, attempt.now + CHALLENGE_LIFETIME, attempt.now) == 1
