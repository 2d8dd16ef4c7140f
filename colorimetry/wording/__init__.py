"""Differences, terms and verdicts as words and figures for people to read."""
