"""Mail waits in the database, so that an outage delays mail and nothing else."""

import logging
from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.utils import timezone

from parties.models import Mail
from parties.wakeups import wake_worker

logger = logging.getLogger(__name__)

LONGEST_WAIT = timedelta(hours=1)


def post(recipient: str, subject: str, body: str) -> None:
    """Does nothing where no mail server is set up."""
    if settings.SENDS_MAIL:
        Mail.objects.create(recipient=recipient, subject=" ".join(subject.split()), body=body)
        wake_worker("parties.tasks.send_mail")


def send_due() -> None:
    while _send_next():
        pass


@transaction.atomic
def _send_next() -> bool:
    due = Mail.objects.filter(due_at__lte=timezone.now()).order_by("due_at")
    mail = due.select_for_update(skip_locked=True).first()
    if mail is None:
        return False
    try:
        send_mail(mail.subject, mail.body, None, [mail.recipient])
    except (OSError, ValueError) as error:
        logger.warning("Mail %s was not sent, and will be tried again: %s", mail.pk, error)
        mail.tries += 1
        mail.due_at = timezone.now() + min(timedelta(minutes=mail.tries**2), LONGEST_WAIT)
        mail.save()
        return False
    mail.delete()
    return True
