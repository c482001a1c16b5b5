"""The bench calendar."""
