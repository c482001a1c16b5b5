"""Pumplab: an information system for pump test laboratories."""

__version__ = "0.1.0"
