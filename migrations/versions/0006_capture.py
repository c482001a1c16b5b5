"""Captures of live samples."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0006"
down_revision = "0005"

INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.add_column("readings", sa.Column("capture", postgresql.JSONB()))
    op.create_index("ix_readings_captured", "readings", ["taken_at"], postgresql_where=sa.text("capture IS NOT NULL"))
    op.create_table(
        "auto_captures",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("bench_id", sa.BigInteger(), sa.ForeignKey("benches.id"), nullable=False),
        sa.Column("test_id", sa.BigInteger(), sa.ForeignKey("tests.id"), nullable=False, index=True),
        sa.Column("by_id", sa.BigInteger(), sa.ForeignKey("users.id"), nullable=False),
        sa.Column("window_seconds", sa.BigInteger(), nullable=False),
        sa.Column("channels_left_out", sa.ARRAY(sa.Text()), nullable=False),
        sa.Column("ended_at", INSTANT),
        sa.Column("ending", postgresql.JSONB()),
        sa.Column("created_at", INSTANT, server_default=sa.text("clock_timestamp()"), nullable=False),
    )
    still_on = sa.text("ended_at IS NULL")
    op.create_index("uq_auto_captures_on", "auto_captures", ["bench_id"], unique=True, postgresql_where=still_on)
    op.execute("CALL keep_audit('auto_captures', 'tests', 'test_id')")
    op.create_table(
        "log_cursors",
        sa.Column("auto_capture_id", sa.BigInteger(), sa.ForeignKey("auto_captures.id"), primary_key=True),
        sa.Column("until", INSTANT, nullable=False),
        sa.Column("silent_row", sa.BigInteger()),
    )
    op.create_table(
        "sample_amendments",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("bench_id", sa.BigInteger(), sa.ForeignKey("benches.id"), nullable=False),
        sa.Column("report_key", sa.Uuid(), nullable=False),
        sa.Column("since", INSTANT, nullable=False),
        sa.Column("until", INSTANT, nullable=False),
        sa.Column("batch_count", sa.BigInteger(), nullable=False),
        sa.Column("amendment", sa.Text(), nullable=False),
        sa.Column("created_at", INSTANT, server_default=sa.text("clock_timestamp()"), nullable=False),
        sa.UniqueConstraint("bench_id", "report_key"),
    )
    op.execute("CALL keep_audit('sample_amendments', 'benches', 'bench_id')")
    op.execute("CALL keep_append_only('sample_amendments')")
