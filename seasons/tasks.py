from celery import shared_task

from seasons.reminders import mail_reminders


@shared_task
def remind() -> None:
    mail_reminders()
