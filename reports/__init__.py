"""Audit reports, and the checks that stand behind them."""
