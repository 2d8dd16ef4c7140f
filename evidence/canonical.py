"""The one spelling of JSON, times and digests in everything that is hashed or signed."""

import hashlib
from datetime import UTC, datetime
from typing import Any

import rfc8785


def canonical(data: Any) -> bytes:
    return rfc8785.dumps(data)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def timestamp(time: datetime) -> str:
    return time.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
