"""Test benches: their geometry, their liquid and the instrument on each channel."""
