"""The hash-chained audit trail. Triggers in PostgreSQL write it; this package reads and checks it."""
