"""Files that people upload, kept in PostgreSQL under their hash."""
