"""Each challenge's rank, which decides who gives way in a full table."""

from alembic import op
from sqlalchemy import BigInteger, Column

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("challenges", Column("rank", BigInteger, nullable=False, server_default="0"))
    op.create_index("challenges_by_rank", "challenges", ["profile", "rank", "expiry"])
