"""Evaluations put into words, display units and pictures, alike for screen, terminal and report."""
