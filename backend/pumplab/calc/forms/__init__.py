"""General forms of test, which procedures fill in by declaration."""
