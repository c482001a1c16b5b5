"""The bench program. It imports nothing of the server."""
