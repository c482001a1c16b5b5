"""What an instrument found out of tolerance does to the tests that relied on it, and what is decided."""
