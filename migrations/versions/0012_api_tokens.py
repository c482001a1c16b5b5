"""Personal tokens and idempotency keys."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"

INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "api_tokens",
        sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
        sa.Column("user_id", sa.BigInteger, sa.ForeignKey("users.id"), nullable=False, index=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("scopes", sa.ARRAY(sa.Text), nullable=False),
        sa.Column("token_hash", sa.Text, nullable=False, unique=True),
        sa.Column("ending", sa.Text, nullable=False),
        sa.Column("expires_at", INSTANT, nullable=False),
        sa.Column("revoked_at", INSTANT),
        sa.Column("created_at", INSTANT, nullable=False, server_default=sa.func.clock_timestamp()),
    )
    op.create_table(
        "api_token_uses",
        sa.Column("token_id", sa.BigInteger, sa.ForeignKey("api_tokens.id"), primary_key=True),
        sa.Column("at", INSTANT, nullable=False),
    )
    op.create_table(
        "stored_replies",
        sa.Column("user_id", sa.BigInteger, sa.ForeignKey("users.id"), primary_key=True),
        sa.Column("key", sa.Text, primary_key=True),
        sa.Column("request_sha256", sa.Text, nullable=False),
        sa.Column("status", sa.BigInteger, nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.Column("expires_at", INSTANT, nullable=False, index=True),
    )
    op.execute("CALL keep_audit('api_tokens', 'users', 'user_id', 'token_hash', 'ending')")
