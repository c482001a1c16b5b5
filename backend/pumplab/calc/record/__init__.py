"""Reads a record and refuses what is wrong with it."""
