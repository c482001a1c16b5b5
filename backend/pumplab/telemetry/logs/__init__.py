"""Loggers' files, imported into a bench's sample history."""
