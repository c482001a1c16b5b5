"""Pump models with their ratings and acceptance limits, and the pumps themselves."""
