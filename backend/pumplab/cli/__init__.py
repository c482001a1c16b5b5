"""The `pumplab` command."""
