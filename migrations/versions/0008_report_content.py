"""The laboratory's logo, and photographs of tests."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("laboratory", sa.Column("logo_id", sa.BigInteger(), sa.ForeignKey("attachments.id")))
    op.create_table(
        "photographs",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), primary_key=True),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("test_id", sa.BigInteger(), sa.ForeignKey("tests.id"), nullable=False, index=True),
        sa.Column("file_id", sa.BigInteger(), sa.ForeignKey("attachments.id"), nullable=False),
        sa.Column("caption", sa.Text(), nullable=False),
        sa.Column("shows", sa.Text(), nullable=False),
        sa.Column("in_report", sa.Boolean(), nullable=False),
        sa.Column("entered_by_id", sa.BigInteger(), sa.ForeignKey("users.id"), nullable=False),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
    )
    op.execute("CALL keep_audit('photographs', 'tests', 'test_id')")
