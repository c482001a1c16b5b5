"""Gives data back: lists and results as spreadsheets, and the whole laboratory as open files."""
