"""Live samples: agents' tokens, ingest, the live stream and history."""
