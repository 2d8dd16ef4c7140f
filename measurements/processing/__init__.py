"""The worker's side of an upload. Every step can run twice and change nothing."""
