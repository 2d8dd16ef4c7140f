"""The API under /api/v1/. Each route calls the same action as its page."""
