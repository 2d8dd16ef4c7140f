"""Standards, uploads, lots, batches, verdicts and decisions."""
