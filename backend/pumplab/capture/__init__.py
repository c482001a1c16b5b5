"""Turns live samples into a test's readings."""
