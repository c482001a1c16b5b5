"""Instruments and their calibration certificates."""
