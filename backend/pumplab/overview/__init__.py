"""Dashboards and search, across all features."""
