"""Moving in: registers and past tests, imported in bulk."""
