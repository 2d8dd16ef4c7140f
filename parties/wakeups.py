"""Tells a worker that the database has work for it, and keeps two from doing the same."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from celery import current_app
from django.db import InterfaceError, OperationalError, connection, transaction

from audit import request_id

logger = logging.getLogger(__name__)


def wake_worker(task: str, *arguments: str, queue: str | None = None) -> None:
    """After the commit. The row is the truth, so a lost message only waits for the next sweep."""

    def send() -> None:
        try:
            current_app.send_task(
                task,
                arguments,
                queue=queue,
                retry=False,
                headers={"request_id": request_id.current.get()},
            )
        except Exception:
            logger.exception("The broker did not take %s; the sweep will send it again.", task)

    transaction.on_commit(send)


@contextmanager
def exclusively(key: int) -> Iterator[bool]:
    """A lock that spans transactions, and that PostgreSQL drops if this process dies."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [key])
        (is_ours,) = cursor.fetchone()
    try:
        yield is_ours
    finally:
        if is_ours:
            with suppress(OperationalError, InterfaceError), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [key])
