"""The server's side of registration, login and a change of password."""

from dataclasses import dataclass

from zkauth.conventions import implements
from zkauth.primitives import storage
from zkauth.primitives.binding import Binding
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.storage import Account, Store
from zkauth.primitives.text import is_prepared
from zkauth.profiles.schnorr.client import bound_challenge, check_suite, credential_context, login_challenge
from zkauth.profiles.schnorr.keys import ARGON2ID, PBKDF2, check_unprepared_username
from zkauth.proofs.schnorr import decode_public_key, verify

CHALLENGE_LIFETIME = 60_000

STAND_IN_KEY = bytes.fromhex("27b34a5923171baa15e447737cef77c5384866c43a8fb1d58fad681aabe47399")
"""A point that comes from a hash: nobody knows its logarithm, and no library has a short cut for it."""


@dataclass(frozen=True)
class Server:
    """Each method returns if the request is granted and raises `Rejected` if not. `now` is in ms."""

    realm: str
    store: Store
    suites: tuple[str, ...] = (ARGON2ID,)

    @implements("schnorr.challenge-lifetime")
    def challenge(self, username: str, now: int, randomness: Randomness) -> bytes:
        """A fresh nonce for `username`, who need not exist."""
        check_unprepared_username(username)
        return storage.issue_challenge(self.store, username, now + CHALLENGE_LIFETIME, randomness)

    @implements("schnorr.stored-key")
    def register(self, username: str, public_key: bytes, nonce: bytes, proof: bytes, now: int) -> None:
        """Create a `schnorr-argon2id` account."""
        check_suite(ARGON2ID, self.suites)
        storage.spend_challenge(self.store, username, nonce, now)
        binding = Binding(self.realm, username, "register", nonce, credential_context(public_key))
        verify(public_key, bound_challenge(binding), proof)
        storage.create_account(self.store, Account(username, ARGON2ID, public_key))

    def register_pbkdf2(self, username: str, public_key: bytes) -> None:
        """Create a `schnorr-pbkdf2` account, for which ZKP Auth's clients send no proof."""
        check_suite(PBKDF2, self.suites)
        check_unprepared_username(username)
        decode_public_key(public_key)
        storage.create_account(self.store, Account(username, PBKDF2, public_key))

    def login(self, username: str, nonce: bytes, proof: bytes, now: int) -> Account:
        """The account of `username`, if the sender holds its key."""
        storage.spend_challenge(self.store, username, nonce, now)
        account = self.store.get_account(username)
        stand_in = self._stand_in(username)
        claimed = account or stand_in
        challenges = {}
        for suite in sorted({stand_in.suite, claimed.suite}):  # So that the time does not tell the suite.
            challenges[suite] = login_challenge(suite, self.realm, username, nonce)
        verify(claimed.credential, challenges[claimed.suite], proof)
        return storage.confirm_account(account)

    def change(self, username: str, new_public_key: bytes, nonce: bytes, proof: bytes, now: int) -> None:
        """Replace the account's key with a `schnorr-argon2id` one."""
        storage.spend_challenge(self.store, username, nonce, now)
        decode_public_key(new_public_key)
        account = self.store.get_account(username)
        binding = Binding(self.realm, username, "change", nonce, credential_context(new_public_key))
        public_key = account.credential if account else STAND_IN_KEY
        verify(public_key, bound_challenge(binding), proof)
        storage.change_account(self.store, account, Account(username, ARGON2ID, new_public_key))

    def _stand_in(self, username: str) -> Account:
        """An account such as this name would most likely have."""
        could_be_bound = ARGON2ID in self.suites and is_prepared(username)
        return Account(username, ARGON2ID if could_be_bound else PBKDF2, STAND_IN_KEY)
