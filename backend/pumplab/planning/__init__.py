"""Programmes, the plan of each pump's tests, and lots."""
