from celery import shared_task

from tolerances import house


@shared_task
def deliver_house_terms() -> None:
    house.deliver_house_terms()
