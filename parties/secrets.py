"""Invitation links and API tokens are shown once, and only their hashes are kept."""

import hashlib
import secrets


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def secret_hash(secret: str) -> str:
    # No salt or stretching: these are 256 random bits, not passwords.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
