"""People, their sessions and roles, and the laboratory that they work in."""
