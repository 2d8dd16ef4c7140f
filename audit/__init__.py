"""The ledger: its tables, its clock and its signing key."""
