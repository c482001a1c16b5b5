"""A test while it runs: windows of samples, steadiness, the next point and running time."""
