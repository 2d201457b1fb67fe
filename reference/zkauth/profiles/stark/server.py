"""The server's side of registration, login and a change of password."""

import hmac
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import call
from typing import Any

from zkauth.conventions import implements, require
from zkauth.primitives import storage
from zkauth.primitives.argon2id import FLOOR, Costs, check_costs
from zkauth.primitives.binding import Binding, check_realm, check_username
from zkauth.primitives.encoding import frame
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.storage import Account, Store
from zkauth.profiles.stark.client import credential_context
from zkauth.profiles.stark.credential import PATTERNS, SALT_BYTES, Claim, Settings, check_pepper, commit
from zkauth.profiles.stark.statement import SOUND_SUITES, verify

CHALLENGE_LIFETIME = 300_000

_PLAIN_HASH = re.compile(
    rb"\$2b\$12\$[./A-Za-z0-9]{53}"
    rb"|\$argon2id\$v=19\$m=[1-9]\d{4,6},t=[1-9]\d?,p=[1-9]\d?(\$[+/A-Za-z0-9]{42}[AEIMQUYcgkosw048]){2}"
)


@dataclass(frozen=True)
class Record:
    pattern: int
    settings: Settings
    commitment: bytes = field(repr=False)

    def encode(self) -> bytes:
        return bytes([self.pattern]) + self.settings.encode() + self.commitment

    @classmethod
    def decode(cls, credential: bytes) -> "Record":
        settings = Settings.decode(credential[1:-32])
        return cls(credential[0], settings, credential[-32:])


@dataclass(frozen=True)
class Server:
    """Each method returns if the request is granted and raises `Rejected` if not. `now` is in ms.

    The requirement tells an unknown name from a wrong password, so keep it from the client.
    """

    realm: str
    store: Store
    pepper: bytes = field(repr=False)
    key_secret: bytes = field(repr=False)
    suites: tuple[str, ...] = SOUND_SUITES
    patterns: tuple[int, ...] = (2,)
    shared_pepper: bytes = field(default=b"", repr=False)
    costs: Costs = FLOOR
    execute: Callable[..., Any] = call
    """Calls a verifier with its arguments. A service may do that in another process."""

    def __post_init__(self) -> None:
        check_realm(self.realm)
        check_costs(self.costs)
        check_pepper(self.pepper)
        check_pepper(self.key_secret)
        if 1 in self.patterns:
            check_pepper(self.shared_pepper)
        require(
            self.shared_pepper != self.pepper,
            "stark.peppers-differ",
            "pepper",
            found="the server's own pepper",
            allowed="another secret",
        )
        require(
            self.shared_pepper != self.key_secret,
            "stark.peppers-differ",
            "key-secret",
            found="the key secret",
            allowed="another secret",
        )

    @implements("stark.stand-in")
    def settings(self, username: str) -> Settings:
        """The settings of `username`, who need not exist."""
        return self._look_up(username)[1]

    @implements("stark.challenge-lifetime")
    def challenge(self, now: int, randomness: Randomness) -> bytes:
        """A fresh nonce, which anyone may answer."""
        return storage.issue_challenge(self.store, "", now + CHALLENGE_LIFETIME, randomness)

    def register(
        self, username: str, settings: Settings, claim: Claim, nonce: bytes, proof: bytes, now: int
    ) -> None:
        """Create an account."""
        storage.spend_challenge(self.store, "", nonce, now)
        new = self._new_account(username, self.settings(username), settings, claim)
        binding = Binding(self.realm, username, "register", nonce, credential_context(settings, claim))
        self._verify(binding, settings, claim, proof)
        storage.create_account(self.store, new)

    def login(self, username: str, claim: Claim, nonce: bytes, proof: bytes, now: int) -> Account:
        """The account of `username`, if the sender knows its password."""
        storage.spend_challenge(self.store, "", nonce, now)
        account, settings = self._look_up(username)
        return self._authenticate(
            Binding(self.realm, username, "login", nonce), account, settings, claim, proof
        )

    def change(
        self,
        username: str,
        claim: Claim,
        new_settings: Settings,
        new_claim: Claim,
        nonce: bytes,
        proof: bytes,
        now: int,
    ) -> None:
        """Replace the account's credential."""
        storage.spend_challenge(self.store, "", nonce, now)
        account, settings = self._look_up(username)
        new = self._new_account(username, settings, new_settings, new_claim)
        binding = Binding(self.realm, username, "change", nonce, credential_context(new_settings, new_claim))
        self._authenticate(binding, account, settings, claim, proof)
        storage.change_account(self.store, account, new)

    def _look_up(self, username: str) -> tuple[Account | None, Settings]:
        """The stand-in is computed for every name, so that both kinds take as long."""
        check_username(username)
        salt, key = (
            hmac.digest(self.key_secret, frame(tag, self.realm, username), "sha512")
            for tag in ("zkauth/stark/stand-in-salt", "zkauth/stark/mimc-key")
        )
        stand_in = Settings(salt[:SALT_BYTES], self.costs, F.encode(int.from_bytes(key, "big") % F.p))
        account = self.store.get_account(username)
        credential = account.credential if account else Record(2, stand_in, bytes(32)).encode()
        return account, Record.decode(credential).settings

    def _check_offered(self, claim: Claim) -> None:
        require(
            claim.suite in self.suites,
            "stark.offered",
            "suite",
            found=claim.suite,
            allowed=f"one of {list(self.suites)}",
        )
        require(
            claim.pattern in self.patterns,
            "stark.offered",
            "pattern",
            found=claim.pattern,
            allowed=f"one of {list(self.patterns)}",
        )
        require(
            claim.pattern in PATTERNS, "stark.offered", "defined", found=claim.pattern, allowed="0, 1, 2 or 3"
        )

    def _commitment(self, username: str, claim: Claim) -> bytes:
        """Check a claim, and compute what an account with its output would store."""
        self._check_offered(claim)
        if claim.pattern == 0:
            require(
                _PLAIN_HASH.fullmatch(claim.output) is not None,
                "stark.hash-form",
                found="an output of another form",
                allowed="a bcrypt string of cost 12, or a PHC string of Argon2id",
            )
        if claim.pattern == 1:
            commitment = commit(username, claim.pattern, claim.output, self.shared_pepper)
            require(
                hmac.compare_digest(claim.commitment, commitment),
                "stark.stated-commitment",
                "shared",
                found="another commitment",
                allowed="the commitment to the output under the shared pepper",
            )
        else:
            commitment = commit(username, claim.pattern, claim.output, self.pepper)
            require(
                len(claim.commitment) == 0,
                "stark.stated-commitment",
                "empty",
                found=f"{len(claim.commitment)} bytes",
                allowed="no bytes",
            )
        return commitment

    def _verify(self, binding: Binding, settings: Settings, claim: Claim, proof: bytes) -> None:
        if claim.pattern == 0:
            require(len(proof) == 0, "stark.no-proof", found=f"{len(proof)} bytes", allowed="no bytes")
        else:
            self.execute(verify, claim.suite, binding, settings.mimc_key, claim.output, proof)

    def _new_account(self, username: str, present: Settings, settings: Settings, claim: Claim) -> Account:
        commitment = self._commitment(username, claim)
        require(
            settings.mimc_key == present.mimc_key,
            "stark.mimc-key",
            found="another key",
            allowed="the key in the settings of that name",
        )
        return Account(username, claim.suite, Record(claim.pattern, settings, commitment).encode())

    def _authenticate(
        self, binding: Binding, account: Account | None, settings: Settings, claim: Claim, proof: bytes
    ) -> Account:
        commitment = self._commitment(binding.username, claim)
        self._verify(binding, settings, claim, proof)
        confirmed = storage.confirm_account(account)
        if account:
            record = Record.decode(account.credential)
            require(
                claim.suite == account.suite,
                "stark.account-mode",
                "suite",
                found=claim.suite,
                allowed="the account's suite",
            )
            require(
                claim.pattern == record.pattern,
                "stark.account-mode",
                "pattern",
                found=claim.pattern,
                allowed="the account's pattern",
            )
            require(
                hmac.compare_digest(commitment, record.commitment),
                "stark.commitment",
                found="an output with another commitment",
                allowed="the output that the account was made with",
            )
        return confirmed
