"""Audit reports, and the checks that stand behind them."""

from colorimetry.moved import moved_attributes

__getattr__ = moved_attributes(__name__)
