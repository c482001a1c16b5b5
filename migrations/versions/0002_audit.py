"""The audit trail and append-only tables, enforced by triggers."""

from alembic import op

revision = "0002"
down_revision = "0001"

# The trigger is deferred to the commit, so the lock that keeps the chain in one line is the last that a transaction
# takes: it is held briefly and cannot deadlock. `pumplab.audit.chain` computes the same hash independently.
AUDIT = """
CREATE FUNCTION audit_change() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    -- Arguments: the subject's table, the column that points to it, then columns too large or secret to copy.
    left_out text[] := TG_ARGV[2:];
    old_row jsonb := to_jsonb(OLD);
    new_row jsonb := to_jsonb(NEW);
    entry audit_entries;
    previous bytea;
BEGIN
    entry.entity := TG_TABLE_NAME;
    entry.entity_id := coalesce(new_row, old_row) ->> 'id';
    entry.subject := TG_ARGV[0];
    entry.subject_id := coalesce(new_row, old_row) ->> TG_ARGV[1];
    IF TG_OP = 'UPDATE' THEN
        SELECT jsonb_object_agg(key, CASE WHEN key = ANY(left_out) THEN '"•••"' ELSE old_row -> key END),
               jsonb_object_agg(key, CASE WHEN key = ANY(left_out) THEN '"••••"' ELSE value END)
        INTO entry.before, entry.after
        FROM jsonb_each(new_row) WHERE value <> old_row -> key;
        IF entry.after IS NULL THEN
            RETURN NULL;
        END IF;
    ELSE
        entry.before := old_row - left_out;
        entry.after := new_row - left_out;
    END IF;

    PERFORM pg_advisory_xact_lock(hashtext('pumplab.audit'));
    SELECT seq, hash INTO entry.seq, previous FROM audit_entries ORDER BY seq DESC LIMIT 1;
    entry.seq := coalesce(entry.seq, 0) + 1;
    entry.event := coalesce(nullif(current_setting('pumplab.event', true), '')::bigint, entry.seq);
    PERFORM set_config('pumplab.event', entry.event::text, true);
    entry.at := clock_timestamp();
    entry.actor_id := nullif(current_setting('pumplab.actor_id', true), '');
    entry.actor := coalesce(nullif(current_setting('pumplab.actor', true), ''), session_user);
    entry.action := coalesce(nullif(current_setting('pumplab.action', true), ''), 'sql');
    entry.reason := coalesce(current_setting('pumplab.reason', true), '');
    SELECT sha256(coalesce(previous, '') || convert_to(string_agg(
        coalesce(octet_length(convert_to(field, 'UTF8')) || ':' || field, '-'), '' ORDER BY place), 'UTF8'))
    INTO entry.hash
    FROM unnest(ARRAY[
        entry.seq::text, entry.event::text, to_char(entry.at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"'),
        entry.actor_id::text, entry.actor, entry.action, entry.reason, entry.subject, entry.subject_id::text,
        entry.entity, entry.entity_id::text, entry.before, entry.after
    ]) WITH ORDINALITY AS fields (field, place);
    INSERT INTO audit_entries SELECT (entry).*;
    RETURN NULL;
END $$;

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION USING
        MESSAGE = TG_OP || ' is not allowed on ' || TG_TABLE_NAME, ERRCODE = 'insufficient_privilege';
END $$;

-- Later migrations call these two for each table that they add.
CREATE PROCEDURE keep_audit(name text, VARIADIC arguments text[]) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'CREATE CONSTRAINT TRIGGER audit AFTER INSERT OR UPDATE OR DELETE ON ' || quote_ident(name)
        || ' DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION audit_change('
        || (SELECT string_agg(quote_literal(one), ', ') FROM unnest(arguments) AS one) || ')';
    EXECUTE 'CREATE TRIGGER no_truncate BEFORE TRUNCATE ON ' || quote_ident(name)
        || ' EXECUTE FUNCTION refuse_change()';
END $$;

CREATE PROCEDURE keep_append_only(name text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ' || quote_ident(name)
        || ' EXECUTE FUNCTION refuse_change()';
END $$;
"""

AUDITED = {
    "laboratory": ("laboratory", "id"),
    "users": ("users", "id", "password_hash"),
    "attachments": ("attachments", "id"),
    "customers": ("customers", "id"),
    "orders": ("orders", "id"),
    "pump_models": ("pump_models", "id"),
    "tolerance_sets": ("tolerance_sets", "id"),
    "pumps": ("pumps", "id"),
    "instruments": ("instruments", "id"),
    "certificates": ("instruments", "instrument_id"),
    "standards_used": ("instruments", "instrument_id"),
    "instrument_states": ("instruments", "instrument_id"),
    "intermediate_checks": ("instruments", "instrument_id"),
    "nonconformities": ("nonconformities", "id"),
    "impacts": ("tests", "test_id", "corrections", "result", "rows"),
    "assignments": ("benches", "bench_id"),
    "benches": ("benches", "id"),
    "tests": ("tests", "id"),
    "readings": ("tests", "test_id"),
    "evaluations": ("tests", "test_id", "record", "result", "rows", "reading_ids"),
    "test_steps": ("tests", "test_id"),
    "deviations": ("tests", "test_id"),
    "signing_keys": ("signing_keys", "id", "encrypted_key"),
    "signings": ("pumps", "pump_id"),
    "reports": ("reports", "id", "pdf"),
    "report_downloads": ("reports", "report_id"),
}
APPEND_ONLY = (
    "audit_entries",
    "blobs",
    "attachments",
    "certificates",
    "standards_used",
    "instrument_states",
    "intermediate_checks",
    "reliances",
    "inclusions",
    "readings",
    "evaluations",
    "test_steps",
    "signing_keys",
    "reports",
    "report_downloads",
)


def upgrade() -> None:
    op.get_bind().exec_driver_sql(AUDIT)
    for table, arguments in AUDITED.items():
        op.execute(f"CALL keep_audit({', '.join(map(repr, (table, *arguments)))})")
    for table in APPEND_ONLY:
        op.execute(f"CALL keep_append_only('{table}')")
