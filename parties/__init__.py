"""People, organisations, partnerships, and who may do what."""
