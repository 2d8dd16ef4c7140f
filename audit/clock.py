"""The time that goes on records."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

_offset: ContextVar[timedelta] = ContextVar("offset", default=timedelta())


def now() -> datetime:
    return timezone.now() + _offset.get()


@contextmanager
def pretend(time: datetime) -> Iterator[None]:
    """Run the clock from `time`, so that the demo's story can span months."""
    if not settings.DEMO:
        raise RuntimeError("Only the demo may supply its own clock.")
    token = _offset.set(time - timezone.now())
    try:
        yield
    finally:
        _offset.reset(token)
