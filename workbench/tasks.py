from uuid import UUID

from celery import shared_task

from colorimetry.moved import old_names
from parties.wakeups import exclusively
from workbench import sorting


@shared_task
def sort_shades(sort_id: str) -> None:
    pk = UUID(sort_id)
    with exclusively(int.from_bytes(pk.bytes[:8], signed=True)) as is_ours:
        if is_ours:
            sorting.work(pk)


# A message may have been queued under a released name.
for _name in old_names(f"{__name__}.sort_shades"):
    shared_task(name=_name)(sort_shades.run)
