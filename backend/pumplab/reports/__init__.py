"""Signed reports: their content, PDF, signature and verification."""
