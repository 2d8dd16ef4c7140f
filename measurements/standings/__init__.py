"""Keeps each lot's stored standing in step with the ledger. The rules are in `evidence.lots`."""
