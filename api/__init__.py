"""All that a person can do, short of signing, under /api/v1/. It only calls the actions."""
