"""Bulk imports and past tests."""

from datetime import datetime

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0011"
down_revision = "0010"

# Deferred triggers fire in the order in which they were queued, so a row of `audit_turns` parts the audit entries
# before it from those after it, without taking the trail's lock until the commit.
GUARDS = """
CALL keep_audit('register_imports', 'register_imports', 'id', 'outcome');
CALL keep_audit('import_scans', 'register_imports', 'import_id');
CALL keep_audit('past_tests', 'past_tests', 'id', 'record', 'result');
CREATE TRIGGER kept BEFORE UPDATE OR DELETE ON register_imports FOR EACH ROW WHEN (OLD.state = 'imported')
    EXECUTE FUNCTION refuse_change();
CREATE TRIGGER kept BEFORE DELETE OR UPDATE OF import_id, pump_id, procedure, tested_on, former_bench, former_verdict,
    former_report, former_number, tested_by, notes, record, result ON past_tests
    EXECUTE FUNCTION refuse_change();
CREATE FUNCTION turn_audit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('pumplab.event', '', true), set_config('pumplab.action', NEW.action, true),
        set_config('pumplab.reason', NEW.reason, true);
    DELETE FROM audit_turns WHERE id = NEW.id;
    RETURN NULL;
END $$;
CREATE CONSTRAINT TRIGGER turn AFTER INSERT ON audit_turns DEFERRABLE INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION turn_audit();
"""


def _created_at() -> sa.Column[datetime]:
    now = sa.text("clock_timestamp()")
    return sa.Column("created_at", sa.DateTime(timezone=True), server_default=now, nullable=False)


def upgrade() -> None:
    op.create_table(
        "register_imports",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("register", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("file_id", sa.BigInteger(), sa.ForeignKey("attachments.id"), nullable=False, index=True),
        sa.Column("by_id", sa.BigInteger(), sa.ForeignKey("users.id"), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("choices", postgresql.JSONB(), nullable=False),
        sa.Column("outcome", postgresql.JSONB()),
        sa.Column("new_items", sa.BigInteger(), nullable=False),
        _created_at(),
        sa.CheckConstraint("state IN ('checking', 'checked', 'importing', 'imported')", name="state"),
    )
    parent = sa.ForeignKey("register_imports.id", ondelete="CASCADE")
    op.create_table(
        "import_scans",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("import_id", sa.BigInteger(), parent, nullable=False, index=True),
        sa.Column("file_id", sa.BigInteger(), sa.ForeignKey("attachments.id"), nullable=False),
        _created_at(),
    )
    op.create_table(
        "audit_turns",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
    )
    number = sa.Computed("'H-' || lpad(id::text, greatest(5, length(id::text)), '0')", persisted=True)
    op.create_table(
        "past_tests",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("number", sa.Text(), number, nullable=False, unique=True),
        sa.Column("import_id", sa.BigInteger(), sa.ForeignKey("register_imports.id"), nullable=False, index=True),
        sa.Column("pump_id", sa.BigInteger(), sa.ForeignKey("pumps.id"), nullable=False, index=True),
        sa.Column("procedure", sa.Text(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=False),
        sa.Column("former_bench", sa.Text(), nullable=False),
        sa.Column("former_verdict", sa.Text()),
        sa.Column("former_report", sa.Text(), nullable=False),
        sa.Column("former_number", sa.Text(), nullable=False),
        sa.Column("tested_by", sa.Text(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=False),
        sa.Column("record", sa.JSON(), nullable=False),
        sa.Column("result", sa.JSON()),
        sa.Column("struck_out", sa.Text(), nullable=False),
        _created_at(),
        sa.Index("ix_past_tests_tested_on_id", "tested_on", "id"),
        sa.Index(
            "uq_past_tests_standing",
            *("pump_id", "procedure", "tested_on", "former_report", "former_number"),
            unique=True,
            postgresql_where=sa.text("struck_out = ''"),
        ),
    )
    op.execute(GUARDS)
