"""Notices in the product and by email."""
