from uuid import UUID

from celery import shared_task

from measurements.processing import run


@shared_task
def process_upload(upload_id: str) -> None:
    run.process(UUID(upload_id))


@shared_task
def sweep() -> None:
    run.sweep()
