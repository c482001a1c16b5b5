"""Signing keys that can be rotated, numbering, time stamps, certificates of conformity and withdrawals."""

from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0009"
down_revision = "0008"

INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    _keys()
    _settings()
    _add("signings", "bilingual", sa.Boolean(), "false")
    _add("signings", "with_certificate", sa.Boolean(), "false")
    _add("signings", "fingerprint", sa.Text(), "''")
    op.add_column("signings", sa.Column("waiting", JSONB()))
    _add("reports", "bilingual", sa.Boolean(), "false")
    _add("reports", "token", sa.Text(), "replace(gen_random_uuid()::text, '-', '')")
    _add("reports", "amendments", JSONB(), "'[]'")
    _add("reports", "self_issued", sa.Boolean(), "true")
    _add("reports", "stamped_by", sa.Text(), "''")
    op.add_column("reports", sa.Column("stamped_at", INSTANT))
    op.add_column("reports", sa.Column("particulars", JSONB()))
    # The particulars repeat what the report prints, for which its hash stands in the trail.
    op.execute("DROP TRIGGER audit ON reports; DROP TRIGGER no_truncate ON reports")
    op.execute("CALL keep_audit('reports', 'reports', 'id', 'pdf', 'particulars')")
    op.create_unique_constraint("uq_reports_token", "reports", ["token"])
    op.create_index("ix_reports_sha256", "reports", ["sha256"])
    _create(
        "conformities",
        sa.Column("report_id", sa.BigInteger(), sa.ForeignKey("reports.id"), nullable=False, unique=True),
        sa.Column("number", sa.Text(), nullable=False, unique=True),
        sa.Column("sha256", sa.Text(), nullable=False, index=True),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.Column("pdf", sa.LargeBinary(), nullable=False),
        sa.CheckConstraint("sha256 = encode(sha256(pdf), 'hex')", name="hash"),
    )
    _create(
        "withdrawals",
        sa.Column("report_id", sa.BigInteger(), sa.ForeignKey("reports.id"), nullable=False, unique=True),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("by_id", sa.BigInteger(), sa.ForeignKey("users.id"), nullable=False),
        sa.Column("signer", sa.Text(), nullable=False),
        sa.CheckConstraint("reason <> ''", name="reason"),
    )
    op.execute("CALL keep_audit('conformities', 'reports', 'report_id', 'pdf')")
    op.execute("CALL keep_audit('withdrawals', 'reports', 'report_id')")
    op.execute("CALL keep_append_only('conformities')")
    op.execute("CALL keep_append_only('withdrawals')")


def _keys() -> None:
    """Private keys leave the append-only table, so that they can be encrypted again and erased."""
    _create(
        "key_secrets",
        sa.Column("signing_key_id", sa.BigInteger(), sa.ForeignKey("signing_keys.id"), nullable=False, unique=True),
        sa.Column("encrypted_key", sa.LargeBinary(), nullable=False),
    )
    op.execute("INSERT INTO key_secrets (signing_key_id, encrypted_key) SELECT id, encrypted_key FROM signing_keys")
    op.execute("CALL keep_audit('key_secrets', 'signing_keys', 'signing_key_id', 'encrypted_key')")
    op.drop_column("signing_keys", "encrypted_key")
    _add("signing_keys", "uploaded", sa.Boolean(), "false")
    _add("signing_keys", "self_issued", sa.Boolean(), "true")


def _settings() -> None:
    _create(
        "signing_settings",
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("number_pattern", sa.Text(), nullable=False),
        sa.Column("number_digits", sa.BigInteger(), nullable=False),
        sa.Column("number_yearly", sa.Boolean(), nullable=False),
        sa.Column("first_number", sa.BigInteger(), nullable=False),
        sa.Column("stamp_url", sa.Text(), nullable=False),
        sa.Column("stamp_user", sa.Text(), nullable=False),
        sa.Column("stamp_password", sa.LargeBinary()),
        sa.CheckConstraint("id = 1", name="only_one"),
    )
    op.execute("INSERT INTO signing_settings VALUES (1, 1, '{prefix}-{year}-{number}', 4, true, 1, '', '')")
    op.execute("CALL keep_audit('signing_settings', 'signing_settings', 'id', 'stamp_password')")


def _add(table: str, name: str, kind: Any, for_existing_rows: str) -> None:
    op.add_column(table, sa.Column(name, kind, nullable=False, server_default=sa.text(for_existing_rows)))


def _create(name: str, *parts: Any) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), primary_key=True),
        *parts,
        sa.Column("created_at", INSTANT, server_default=sa.text("clock_timestamp()"), nullable=False),
    )
