"""The calculation core: pure functions from a test record to its evaluation."""
