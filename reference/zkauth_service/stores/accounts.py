"""The specification's `Store`, for one profile."""

from dataclasses import dataclass, field
from secrets import randbelow

from sqlalchemy import text

from zkauth.primitives.storage import Account
from zkauth_service.stores.challenges import Challenges
from zkauth_service.stores.database import Database
from zkauth_service.stores.names import compared_name
from zkauth_service.stores.volatile import Volatile, key_of, name_bytes

NO_GENERATION = 0
"""That of an account which has not changed since schema 0002."""

_GET = text(
    "SELECT suite, credential, generation FROM accounts WHERE profile = :profile AND username = :username"
)
_RIVAL = text(
    "SELECT 1 FROM accounts WHERE profile = :profile AND compared_name = :compared_name AND suite <> :suite LIMIT 1"
)
_COUNT = text("SELECT count(*) FROM accounts WHERE profile = :profile AND suite = :suite")
_ADD = text("""
    INSERT INTO accounts (profile, username, suite, credential, generation, compared_name)
    VALUES (:profile, :username, :suite, :credential, :generation, :compared_name)
    ON CONFLICT DO NOTHING RETURNING 1
""")
_REPLACE = text("""
    UPDATE accounts SET suite = :new_suite, credential = :new_credential, generation = :new_generation
    WHERE profile = :profile AND username = :username AND suite = :suite AND credential = :credential
    AND generation = coalesce(:generation, generation)
    RETURNING 1
""")


@dataclass(frozen=True, eq=False)
class StoredAccount(Account):
    """An account as one statement read it. It equals the plain `Account` that was stored."""

    generation: int = field(repr=False)
    """Drawn anew whenever the credential is written, even if that stays the same."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Account) and _plain(self) == _plain(other)

    def __hash__(self) -> int:
        return hash(_plain(self))


def _plain(account: Account) -> Account:
    return Account(account.username, account.suite, account.credential)


def generation_of(account: Account) -> int | None:
    """None for an account that was not read from the database."""
    return account.generation if isinstance(account, StoredAccount) else None


def count_accounts(database: Database, profile: str, suite: str) -> int:
    return int(database.one(_COUNT, profile=profile, suite=suite))


def new_generation() -> int:
    """Random, since a count would start again when a name is removed and registered anew."""
    return 1 + randbelow(2**63 - 1)


@dataclass(frozen=True)
class ProfileStore:
    profile: str
    database: Database
    volatile: Volatile
    challenges: Challenges

    def get_account(self, username: str) -> Account | None:
        rows = self.database.run(_GET, profile=self.profile, username=name_bytes(username))
        return StoredAccount(username, *rows[0]) if rows else None

    def add_account(self, account: Account) -> bool:
        """A name is also taken if an account of another suite has it, once both are prepared."""
        compared = compared_name(account.username)
        row = self._row(account) | {"compared_name": compared}
        with self.database.transaction(f"name {self.profile} {compared.hex()}"):
            if self.database.run(_RIVAL, **row):
                return False
            return bool(self.database.run(_ADD, **row, generation=new_generation()))

    def replace_account(self, old: Account, new: Account) -> bool:
        replaced = self.database.run(
            _REPLACE,
            **self._row(old),
            generation=generation_of(old),
            new_suite=new.suite,
            new_credential=new.credential,
            new_generation=new_generation(),
        )
        return bool(replaced)

    def put_challenge(self, owner: str, nonce: bytes, expiry: int) -> None:
        self.challenges.put(self.profile, key_of(owner, nonce), expiry)

    def take_challenge(self, owner: str, nonce: bytes) -> int | None:
        return self.volatile.take_challenge(self.profile, key_of(owner, nonce))

    def _row(self, account: Account) -> dict[str, object]:
        return {**vars(_plain(account)), "profile": self.profile, "username": name_bytes(account.username)}
