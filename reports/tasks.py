from uuid import UUID

from celery import shared_task

from parties.wakeups import exclusively
from reports import sorting


@shared_task
def sort_shades(sort_id: str) -> None:
    pk = UUID(sort_id)
    with exclusively(int.from_bytes(pk.bytes[:8], signed=True)) as is_ours:
        if is_ours:
            sorting.work(pk)
