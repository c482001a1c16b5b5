"""Tests of pumps: their readings, evaluations and way from planned to approved."""
