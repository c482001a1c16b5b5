"""Notices and mail."""

from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0003"
down_revision = "0002"

INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    _create(
        "notices",
        sa.Column("user_id", sa.BigInteger(), sa.ForeignKey("users.id"), nullable=False),
        sa.Column("message", postgresql.JSONB(), nullable=False),
        sa.Column("link", sa.Text(), nullable=False),
        sa.Column("read_at", INSTANT),
    )
    op.create_index("ix_notices_user_id_id", "notices", ["user_id", "id"])
    op.create_index("ix_notices_unread", "notices", ["user_id"], postgresql_where=sa.text("read_at IS NULL"))
    op.create_index("ix_test_steps_verb_created_at", "test_steps", ["verb", "created_at"])
    _create("reminders", sa.Column("key", sa.Text(), nullable=False, unique=True))
    _create(
        "mail_opt_outs", sa.Column("user_id", sa.BigInteger(), sa.ForeignKey("users.id"), nullable=False, unique=True)
    )
    _create(
        "mails",
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("sealed", sa.LargeBinary()),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("cause", postgresql.JSONB()),
        sa.Column("finished_at", INSTANT),
    )


def _create(name: str, *columns: sa.Column[Any]) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), primary_key=True),
        *columns,
        sa.Column("created_at", INSTANT, server_default=sa.text("clock_timestamp()"), nullable=False),
    )
