"""The schema as it is after the last migration.

A user name is stored as bytes, so that no collation equates two and none is unstorable.
"""

from sqlalchemy import BigInteger, Column, Index, LargeBinary, MetaData, String, Table

metadata = MetaData()

settings = Table(
    "settings",
    metadata,
    Column("name", String, primary_key=True),
    Column("value", String, nullable=False),
)
accounts = Table(
    "accounts",
    metadata,
    Column("profile", String, primary_key=True),
    Column("username", LargeBinary, primary_key=True),
    Column("suite", String, nullable=False),
    Column("credential", LargeBinary, nullable=False),
    Column("generation", BigInteger, nullable=False, server_default="0"),
    Column("compared_name", LargeBinary),
    Index("accounts_by_compared_name", "profile", "compared_name"),
)
challenges = Table(
    "challenges",
    metadata,
    Column("profile", String, primary_key=True),
    Column("key", LargeBinary, primary_key=True),
    Column("expiry", BigInteger, nullable=False),
    Column("rank", BigInteger, nullable=False, server_default="0"),
    Index("challenges_by_expiry", "profile", "expiry"),
    Index("challenges_by_rank", "profile", "rank", "expiry"),
)
entries = Table(
    "entries",
    metadata,
    Column("key", LargeBinary, primary_key=True),
    Column("value", LargeBinary, nullable=False),
    Column("expiry", BigInteger, nullable=False),
)
counters = Table(
    "counters",
    metadata,
    Column("key", LargeBinary, primary_key=True),
    Column("count", BigInteger, nullable=False),
    Column("expiry", BigInteger, nullable=False),
)
records = Table(
    "records",
    metadata,
    Column("profile", String, primary_key=True),
    Column("key", LargeBinary, primary_key=True),
    Column("value", LargeBinary, nullable=False),
    sqlite_with_rowid=False,
)
