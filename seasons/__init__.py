"""Palettes, the board, the review desk and reminders."""
