"""Ties an access token to its account, in a way that only the server can read.

The token's id is the account's handle, encrypted under a fresh nonce. To a relying party it is a random string
of a fixed length. The token's signature covers it, so it needs no tag of its own.
"""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from secrets import token_bytes

from Crypto.Cipher import ChaCha20

from zkauth.primitives.encoding import frame
from zkauth.primitives.storage import Account, Records
from zkauth_service.keys import Secrets
from zkauth_service.stores.accounts import NO_GENERATION, generation_of
from zkauth_service.stores.volatile import key_of

NONCE_BYTES = 24
HANDLE_BYTES = 24
ID_CHARACTERS = (NONCE_BYTES + HANDLE_BYTES) * 4 // 3


def handle_of(account: Account | None) -> bytes:
    """Tells an account from every other, also from an earlier one of the same name."""
    if account is None:
        return bytes(HANDLE_BYTES)
    generation = generation_of(account) or NO_GENERATION
    return key_of(account.username, generation.to_bytes(8, "big"))[:HANDLE_BYTES]


def token_id(secrets: Secrets, handle: bytes) -> str:
    """The `jti` of a new token."""
    nonce = token_bytes(NONCE_BYTES)
    sealed = _cipher(secrets, nonce).encrypt(handle)
    return urlsafe_b64encode(nonce + sealed).decode()


def end_tokens(records: Records, account: Account) -> None:
    records.put(frame("removed", handle_of(account)), b"")


def has_ended(secrets: Secrets, records: Records, id: str) -> bool:
    """Whether the account of a token, whose signature holds, has been removed."""
    if len(id) != ID_CHARACTERS:  # The first release drew a shorter id, which names no account.
        return False
    decoded = urlsafe_b64decode(id)
    handle = _cipher(secrets, decoded[:NONCE_BYTES]).decrypt(decoded[NONCE_BYTES:])
    return records.get(frame("removed", handle)) is not None


def _cipher(secrets: Secrets, nonce: bytes) -> ChaCha20.ChaCha20Cipher:
    return ChaCha20.new(key=secrets.from_pepper("access tokens"), nonce=nonce)
