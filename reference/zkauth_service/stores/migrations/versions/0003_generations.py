"""Each account's generation, and its name as it is compared with those of other suites."""

from alembic import op
from sqlalchemy import BigInteger, Column, LargeBinary, text

from zkauth_service.stores.names import compared_name

revision = "0003"
down_revision = "0002"

_NAMES = text("SELECT profile, username FROM accounts")
_COMPARE_AS = text(
    "UPDATE accounts SET compared_name = :compared_name WHERE profile = :profile AND username = :username"
)


def upgrade() -> None:
    op.add_column("accounts", Column("generation", BigInteger, nullable=False, server_default="0"))
    op.add_column("accounts", Column("compared_name", LargeBinary))
    op.execute("UPDATE accounts SET compared_name = username")
    connection = op.get_bind()
    for profile, username in connection.execute(_NAMES).all():
        compared = compared_name(username.decode(errors="surrogatepass"))
        if compared != username:
            connection.execute(
                _COMPARE_AS, {"compared_name": compared, "profile": profile, "username": username}
            )
    op.create_index("accounts_by_compared_name", "accounts", ["profile", "compared_name"])
