"""Remembered mappings and imported logs."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0010"
down_revision = "0009"

INSTANT = sa.DateTime(timezone=True)

GUARDS = """
CALL keep_audit('import_mappings', 'benches', 'bench_id');
CALL keep_audit('log_files', 'benches', 'bench_id');
ALTER TABLE log_parts ALTER packed SET STORAGE EXTERNAL;
CREATE TRIGGER kept BEFORE UPDATE OR DELETE ON log_files FOR EACH ROW WHEN (OLD.state = 'imported')
    EXECUTE FUNCTION refuse_change();
CREATE TRIGGER unaltered BEFORE UPDATE OR TRUNCATE ON log_parts EXECUTE FUNCTION refuse_change();
CREATE FUNCTION keep_log_part() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM log_files WHERE id = OLD.file_id) THEN
        RAISE EXCEPTION 'a part of a log goes only with its file' USING ERRCODE = 'insufficient_privilege';
    END IF;
    RETURN OLD;
END $$;
CREATE TRIGGER kept BEFORE DELETE ON log_parts FOR EACH ROW EXECUTE FUNCTION keep_log_part();
"""


def upgrade() -> None:
    op.create_index("ix_readings_file_id", "readings", ["file_id"], postgresql_where=sa.text("file_id IS NOT NULL"))
    op.add_column("sample_layouts", sa.Column("imported", sa.Boolean(), server_default="false", nullable=False))
    op.create_table(
        "import_mappings",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("bench_id", sa.BigInteger(), sa.ForeignKey("benches.id"), nullable=False),
        sa.Column("headers_sha256", sa.Text(), nullable=False),
        sa.Column("choices", postgresql.JSONB(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("by_id", sa.BigInteger(), sa.ForeignKey("users.id"), nullable=False),
        sa.Column("used_at", INSTANT, nullable=False),
        sa.Column("created_at", INSTANT, server_default=sa.text("clock_timestamp()"), nullable=False),
        sa.UniqueConstraint("bench_id", "headers_sha256"),
    )
    op.create_table(
        "log_files",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("bench_id", sa.BigInteger(), sa.ForeignKey("benches.id"), nullable=False),
        sa.Column("by_id", sa.BigInteger(), sa.ForeignKey("users.id"), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.Column("sha256", sa.Text(), index=True),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("choices", postgresql.JSONB(), nullable=False),
        sa.Column("problems", postgresql.JSONB(), nullable=False),
        sa.Column("remarks", postgresql.JSONB(), nullable=False),
        sa.Column("log_channels", sa.ARRAY(sa.Text()), nullable=False),
        sa.Column("log_rows", sa.BigInteger(), nullable=False),
        sa.Column("first_sample_at", INSTANT),
        sa.Column("last_sample_at", INSTANT),
        sa.Column("created_at", INSTANT, server_default=sa.text("clock_timestamp()"), nullable=False),
        sa.CheckConstraint("state IN ('uploading', 'draft', 'running', 'imported')", name="state"),
        sa.Index("ix_log_files_bench_id_id", "bench_id", "id"),
    )
    op.create_table(
        "log_parts",
        sa.Column("file_id", sa.BigInteger(), sa.ForeignKey("log_files.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("number", sa.BigInteger(), primary_key=True),
        sa.Column("packed", sa.LargeBinary(), nullable=False),
    )
    op.execute(GUARDS)
