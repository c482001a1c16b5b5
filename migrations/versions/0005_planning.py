"""Programmes, plans and lots."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0005"
down_revision = "0004"

FREEZE = """
CREATE FUNCTION freeze_programme() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' OR to_jsonb(NEW) - 'retired' - 'version' <> to_jsonb(OLD) - 'retired' - 'version' THEN
        RAISE EXCEPTION USING MESSAGE = 'an approved programme is frozen', ERRCODE = 'insufficient_privilege';
    END IF;
    RETURN NEW;
END $$;

CREATE TRIGGER frozen BEFORE UPDATE OR DELETE ON programmes
FOR EACH ROW WHEN (OLD.approved_at IS NOT NULL) EXECUTE FUNCTION freeze_programme();
"""
ONE_LOT = """
CREATE FUNCTION refuse_second_lot() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(hashtext('pumplab.lots'));
    IF EXISTS (SELECT FROM lot_members m WHERE (model_id, serial, scheme) = (NEW.model_id, NEW.serial, NEW.scheme)
               AND NOT EXISTS (SELECT FROM lot_decisions WHERE lot_id = m.lot_id AND decision = 'cancelled')) THEN
        RAISE EXCEPTION USING MESSAGE = 'the pump is in such a lot already', ERRCODE = 'unique_violation';
    END IF;
    RETURN NEW;
END $$;

CREATE TRIGGER one_lot BEFORE INSERT ON lot_members FOR EACH ROW EXECUTE FUNCTION refuse_second_lot();
"""
AUDITED = {
    "programmes": ("programmes", "id"),
    "plans": ("pumps", "pump_id"),
    "plan_items": ("pumps", "pump_id"),
    "attempts": ("tests", "test_id"),
    "witnessings": ("tests", "test_id"),
    "order_files": ("orders", "order_id"),
    "lots": ("lots", "id"),
    "lot_members": ("lots", "lot_id"),
    "draws": ("lots", "lot_id"),
    "lot_decisions": ("lots", "lot_id"),
}
APPEND_ONLY = ("plan_items", "attempts", "witnessings", "lots", "lot_members", "draws", "lot_decisions")


def upgrade() -> None:
    op.create_table(
        "programmes",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("edition", sa.BigInteger(), nullable=False),
        sa.Column("template", sa.Text(), nullable=False),
        sa.Column("aim", sa.Text(), nullable=False),
        sa.Column("method", sa.Text(), nullable=False),
        sa.Column("basis", sa.Text(), nullable=False),
        sa.Column("rule", sa.Text(), nullable=True),
        sa.Column("items", postgresql.JSONB(), nullable=False),
        sa.Column("approved_by_id", sa.BigInteger(), nullable=True),
        sa.Column("approved_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("retired", sa.Boolean(), nullable=False),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.ForeignKeyConstraint(["approved_by_id"], ["users.id"], name=op.f("fk_programmes_approved_by_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_programmes")),
        sa.UniqueConstraint("name", "edition", name=op.f("uq_programmes_name_edition")),
    )
    op.create_table(
        "plans",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("pump_id", sa.BigInteger(), nullable=False),
        sa.Column("programme_id", sa.BigInteger(), nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.ForeignKeyConstraint(["programme_id"], ["programmes.id"], name=op.f("fk_plans_programme_id")),
        sa.ForeignKeyConstraint(["pump_id"], ["pumps.id"], name=op.f("fk_plans_pump_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_plans")),
    )
    op.create_index(op.f("ix_plans_programme_id"), "plans", ["programme_id"], unique=False)
    op.create_index(op.f("ix_plans_pump_id"), "plans", ["pump_id"], unique=False)
    op.create_index(
        "uq_plans_standing",
        "plans",
        ["pump_id", "programme_id"],
        unique=True,
        postgresql_where=sa.text("NOT withdrawn"),
    )
    op.create_table(
        "plan_items",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("plan_id", sa.BigInteger(), nullable=False),
        sa.Column("pump_id", sa.BigInteger(), nullable=False),
        sa.Column("position", sa.BigInteger(), nullable=False),
        sa.Column("procedure", sa.Text(), nullable=False),
        sa.Column("need", sa.Text(), nullable=False),
        sa.Column("needs_limits", sa.Boolean(), nullable=False),
        sa.Column("minutes", sa.BigInteger(), nullable=False),
        sa.Column("unattended", sa.Boolean(), nullable=False),
        sa.Column("bench_level", sa.Text(), nullable=True),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name=op.f("fk_plan_items_plan_id")),
        sa.ForeignKeyConstraint(["pump_id"], ["pumps.id"], name=op.f("fk_plan_items_pump_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_plan_items")),
        sa.UniqueConstraint("plan_id", "procedure", name=op.f("uq_plan_items_plan_id_procedure")),
    )
    op.create_index(op.f("ix_plan_items_pump_id"), "plan_items", ["pump_id"], unique=False)
    op.create_table(
        "attempts",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("item_id", sa.BigInteger(), nullable=False),
        sa.Column("test_id", sa.BigInteger(), nullable=False),
        sa.Column("attempt", sa.BigInteger(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.CheckConstraint("attempt = 1 OR reason <> ''", name=op.f("ck_attempts_reason")),
        sa.ForeignKeyConstraint(["item_id"], ["plan_items.id"], name=op.f("fk_attempts_item_id")),
        sa.ForeignKeyConstraint(["test_id"], ["tests.id"], name=op.f("fk_attempts_test_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_attempts")),
        sa.UniqueConstraint("item_id", "attempt", name=op.f("uq_attempts_item_id_attempt")),
        sa.UniqueConstraint("test_id", name=op.f("uq_attempts_test_id")),
    )
    op.create_table(
        "witnessings",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("test_id", sa.BigInteger(), nullable=False),
        sa.Column("attended", sa.Boolean(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("by_id", sa.BigInteger(), nullable=False),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("fk_witnessings_by_id")),
        sa.ForeignKeyConstraint(["test_id"], ["tests.id"], name=op.f("fk_witnessings_test_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_witnessings")),
    )
    op.create_index(op.f("ix_witnessings_test_id"), "witnessings", ["test_id"], unique=False)
    op.create_table(
        "order_files",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("order_id", sa.BigInteger(), nullable=False),
        sa.Column("file_id", sa.BigInteger(), nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.Column("by_id", sa.BigInteger(), nullable=False),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("fk_order_files_by_id")),
        sa.ForeignKeyConstraint(["file_id"], ["attachments.id"], name=op.f("fk_order_files_file_id")),
        sa.ForeignKeyConstraint(["order_id"], ["orders.id"], name=op.f("fk_order_files_order_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_order_files")),
    )
    op.create_index(op.f("ix_order_files_order_id"), "order_files", ["order_id"], unique=False)
    op.create_table(
        "lots",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column(
            "number",
            sa.Text(),
            sa.Computed("'L-' || lpad(id::text, greatest(5, length(id::text)), '0')", persisted=True),
            nullable=False,
        ),
        sa.Column("order_id", sa.BigInteger(), nullable=False),
        sa.Column("model_id", sa.BigInteger(), nullable=False),
        sa.Column("programme_id", sa.BigInteger(), nullable=False),
        sa.Column("scheme", sa.Text(), nullable=False),
        sa.Column("made_in_month", sa.Date(), nullable=True),
        sa.Column("lot_size", sa.BigInteger(), nullable=False),
        sa.Column("sample_size", sa.BigInteger(), nullable=False),
        sa.Column("accept_at", sa.BigInteger(), nullable=False),
        sa.Column("grounds", postgresql.JSONB(), nullable=False),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.ForeignKeyConstraint(["model_id"], ["pump_models.id"], name=op.f("fk_lots_model_id")),
        sa.ForeignKeyConstraint(["order_id"], ["orders.id"], name=op.f("fk_lots_order_id")),
        sa.ForeignKeyConstraint(["programme_id"], ["programmes.id"], name=op.f("fk_lots_programme_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_lots")),
        sa.UniqueConstraint("number", name=op.f("uq_lots_number")),
    )
    op.create_index(op.f("ix_lots_model_id"), "lots", ["model_id"], unique=False)
    op.create_index(op.f("ix_lots_order_id"), "lots", ["order_id"], unique=False)
    op.create_table(
        "lot_members",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("lot_id", sa.BigInteger(), nullable=False),
        sa.Column("pump_id", sa.BigInteger(), nullable=False),
        sa.Column("model_id", sa.BigInteger(), nullable=False),
        sa.Column("serial", sa.Text(), nullable=False),
        sa.Column("scheme", sa.Text(), nullable=False),
        sa.Column("position", sa.BigInteger(), nullable=False),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.ForeignKeyConstraint(["lot_id"], ["lots.id"], name=op.f("fk_lot_members_lot_id")),
        sa.ForeignKeyConstraint(["model_id"], ["pump_models.id"], name=op.f("fk_lot_members_model_id")),
        sa.ForeignKeyConstraint(["pump_id"], ["pumps.id"], name=op.f("fk_lot_members_pump_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_lot_members")),
    )
    op.create_index("ix_lot_members_serial", "lot_members", ["model_id", "serial", "scheme"], unique=False)
    op.create_index(op.f("ix_lot_members_lot_id"), "lot_members", ["lot_id"], unique=False)
    op.create_index(op.f("ix_lot_members_pump_id"), "lot_members", ["pump_id"], unique=False)
    op.create_table(
        "draws",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("lot_id", sa.BigInteger(), nullable=False),
        sa.Column("stage", sa.BigInteger(), nullable=False),
        sa.Column("method", sa.Text(), nullable=False),
        sa.Column("seed", sa.Text(), nullable=False),
        sa.Column("serials", postgresql.JSONB(), nullable=False),
        sa.Column("by_id", sa.BigInteger(), nullable=False),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("fk_draws_by_id")),
        sa.ForeignKeyConstraint(["lot_id"], ["lots.id"], name=op.f("fk_draws_lot_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_draws")),
        sa.UniqueConstraint("lot_id", "stage", name=op.f("uq_draws_lot_id_stage")),
    )
    op.create_table(
        "lot_decisions",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("lot_id", sa.BigInteger(), nullable=False),
        sa.Column("decision", sa.Text(), nullable=False),
        sa.Column("nonconforming", postgresql.JSONB(), nullable=False),
        sa.Column("comment", sa.Text(), nullable=False),
        sa.Column("by_id", sa.BigInteger(), nullable=False),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("fk_lot_decisions_by_id")),
        sa.ForeignKeyConstraint(["lot_id"], ["lots.id"], name=op.f("fk_lot_decisions_lot_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_lot_decisions")),
        sa.UniqueConstraint("lot_id", name=op.f("uq_lot_decisions_lot_id")),
    )
    op.add_column("orders", sa.Column("programme_id", sa.BigInteger(), nullable=True))
    op.add_column("orders", sa.Column("rule", sa.Text(), nullable=True))
    op.add_column("orders", sa.Column("deviations", postgresql.JSONB(), server_default="[]", nullable=False))
    op.add_column("orders", sa.Column("agreed_items", postgresql.JSONB(), server_default="[]", nullable=False))
    op.add_column("orders", sa.Column("witness_points", postgresql.JSONB(), server_default="[]", nullable=False))
    op.add_column("pumps", sa.Column("year_made", sa.BigInteger(), nullable=True))
    op.add_column("pump_models", sa.Column("data_sheet", postgresql.JSONB(), server_default="{}", nullable=False))
    op.add_column("tests", sa.Column("terms", postgresql.JSONB(), server_default="{}", nullable=False))
    op.add_column("tests", sa.Column("prerequisites", postgresql.JSONB(), server_default="[]", nullable=False))
    op.create_foreign_key("fk_orders_programme_id", "orders", "programmes", ["programme_id"], ["id"])
    op.alter_column("pumps", "received_on", nullable=True)
    op.get_bind().exec_driver_sql(FREEZE + ONE_LOT)
    for table, arguments in AUDITED.items():
        op.execute(f"CALL keep_audit({', '.join(map(repr, (table, *arguments)))})")
    for table in APPEND_ONLY:
        op.execute(f"CALL keep_append_only('{table}')")
