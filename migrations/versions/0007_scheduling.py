"""Bookings and working hours."""

import json

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0007"
down_revision = "0006"

# Both triggers take the turn that the services take, so a booking and a downtime cannot pass each other unseen.
RULES = """
ALTER TABLE bookings ADD CONSTRAINT no_double_booking
    EXCLUDE USING gist (int8range(bench_id, bench_id, '[]') WITH &&, tstzrange(starts_at, ends_at) WITH &&) DEFERRABLE;
ALTER TABLE holidays ADD CONSTRAINT one_rule_a_day EXCLUDE USING gist (daterange(first_day, last_day, '[]') WITH &&);

CREATE FUNCTION take_calendar_turn() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(hashtext('pumplab.calendar'));
    RETURN NULL;
END $$;
CREATE TRIGGER take_turn BEFORE INSERT OR UPDATE ON bookings EXECUTE FUNCTION take_calendar_turn();
CREATE TRIGGER take_turn BEFORE INSERT OR UPDATE ON downtimes EXECUTE FUNCTION take_calendar_turn();

CREATE FUNCTION refuse_bench_down() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    -- A displaced booking may stay where it is, or shrink.
    IF TG_OP = 'UPDATE' AND NEW.bench_id = OLD.bench_id AND NEW.starts_at >= OLD.starts_at
        AND NEW.ends_at <= OLD.ends_at THEN
        RETURN NEW;
    END IF;
    IF EXISTS (SELECT FROM downtimes WHERE bench_id = NEW.bench_id AND starts_at < NEW.ends_at
               AND (ends_at IS NULL OR NEW.starts_at < ends_at)) THEN
        RAISE EXCEPTION USING MESSAGE = 'the bench is down at that time', ERRCODE = 'check_violation';
    END IF;
    RETURN NEW;
END $$;
CREATE TRIGGER bench_is_up BEFORE INSERT OR UPDATE ON bookings FOR EACH ROW EXECUTE FUNCTION refuse_bench_down();
"""
MOMENT = sa.DateTime(timezone=True)
ONE_SUBJECT = "num_nonnulls(bench_id, engineer_id) = 1"


def _table(name: str, *parts: sa.schema.SchemaItem, versioned: bool = True) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
        *([sa.Column("version", sa.BigInteger, nullable=False)] if versioned else []),
        *parts,
        sa.Column("created_at", MOMENT, server_default=sa.text("clock_timestamp()"), nullable=False),
    )


def upgrade() -> None:
    _table(
        "bookings",
        sa.Column("bench_id", sa.BigInteger, sa.ForeignKey("benches.id"), nullable=False, index=True),
        sa.Column("test_id", sa.BigInteger, sa.ForeignKey("tests.id"), index=True),
        sa.Column("engineer_id", sa.BigInteger, sa.ForeignKey("users.id"), index=True),
        sa.Column("starts_at", MOMENT, nullable=False),
        sa.Column("ends_at", MOMENT, nullable=False, index=True),
        sa.Column("unattended", sa.Boolean, nullable=False),
        sa.Column("overtime", sa.Boolean, nullable=False),
        sa.Column("waiver", sa.Text, nullable=False),
        sa.Column("notes", sa.Text, nullable=False),
        sa.Column("unsound", sa.Boolean, nullable=False),
        sa.CheckConstraint("starts_at < ends_at", name="ends_after_start"),
        sa.CheckConstraint("test_id IS NOT NULL OR notes <> ''", name="has_purpose"),
    )
    op.create_index("ix_bookings_starts_at_id", "bookings", ["starts_at", "id"])
    _table(
        "downtimes",
        sa.Column("bench_id", sa.BigInteger, sa.ForeignKey("benches.id"), index=True),
        sa.Column("engineer_id", sa.BigInteger, sa.ForeignKey("users.id"), index=True),
        sa.Column("starts_at", MOMENT, nullable=False),
        sa.Column("ends_at", MOMENT),
        sa.Column("reason", sa.Text, nullable=False),
        sa.CheckConstraint("starts_at < ends_at", name="ends_after_start"),
        sa.CheckConstraint(ONE_SUBJECT, name="one_subject"),
    )
    _table("working_week", sa.Column("periods", JSONB, nullable=False), sa.CheckConstraint("id = 1", name="only_one"))
    _table(
        "holidays",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("works_as", sa.BigInteger),
        sa.CheckConstraint("first_day <= last_day", name="ends_after_start"),
    )
    _table(
        "calendar_feeds",
        sa.Column("user_id", sa.BigInteger, sa.ForeignKey("users.id"), nullable=False, index=True),
        sa.Column("bench_id", sa.BigInteger, sa.ForeignKey("benches.id")),
        sa.Column("engineer_id", sa.BigInteger, sa.ForeignKey("users.id")),
        sa.Column("language", sa.Text, nullable=False),
        sa.Column("token_hash", sa.Text, nullable=False, unique=True),
        sa.CheckConstraint(ONE_SUBJECT, name="one_subject"),
        versioned=False,
    )
    op.get_bind().exec_driver_sql(RULES)
    week = json.dumps([{"weekday": day, "opens": "08:00", "closes": "17:00"} for day in range(5)])
    op.get_bind().exec_driver_sql("INSERT INTO working_week (version, periods) VALUES (1, %s)", (week,))
    for table in ("bookings", "downtimes", "working_week", "holidays"):
        op.execute(f"CALL keep_audit('{table}', '{table}', 'id')")
    op.execute("CALL keep_audit('calendar_feeds', 'users', 'user_id', 'token_hash')")
