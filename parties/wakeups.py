"""Tells a worker that the database has work for it."""

import logging

from celery import current_app
from django.db import transaction

logger = logging.getLogger(__name__)


def wake_worker(task: str, *arguments: str, queue: str | None = None) -> None:
    """After the commit. The row is the truth, so a lost message only waits for the next sweep."""

    def send() -> None:
        try:
            current_app.send_task(task, arguments, queue=queue, retry=False)
        except Exception:
            logger.exception("The broker did not take %s; the sweep will send it again.", task)

    transaction.on_commit(send)
