"""Runs a whole laboratory on one computer: PostgreSQL, Redis and our own processes, out of one data folder."""
