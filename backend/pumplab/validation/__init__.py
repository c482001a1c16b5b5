"""Runs the worked cases that ship with the package, and reports on it as ISO/IEC 17025 7.11 asks."""
