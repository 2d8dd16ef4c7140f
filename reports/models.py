import json
from functools import cached_property
from typing import Any, Self

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from audit.models import Record
from parties.actors import Actor
from parties.models import Partnership, User


class ReportQuerySet(models.QuerySet["Report"]):
    def visible_to(self, actor: Actor) -> Self:
        return self.filter(partnership__in=actor.partnerships).defer("pdf", "document_json")


class Report(Record):
    """An issued report, which never changes. The ledger holds the digests of both its forms."""

    class Kind(models.TextChoices):
        BATCH = "batch", _("Batch report")
        STANDARD = "standard", _("History of a standard")
        DISPUTE = "dispute", _("Dispute report")
        CERTIFICATE = "certificate", _("Certificate")

    partnership = models.ForeignKey(Partnership, models.PROTECT, related_name="reports")
    number = models.CharField(max_length=30, unique=True)
    kind = models.CharField(max_length=12, choices=Kind)
    title = models.TextField()
    # Equal for reports on the same thing, of which the later replaces the earlier.
    subject = models.CharField(max_length=100, db_index=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")
    standards = ArrayField(models.UUIDField())
    document_json = models.TextField()
    pdf = models.BinaryField()
    # The entry up to which it tells the story, and the one that logged it.
    as_of_entry = models.PositiveBigIntegerField()
    entry_number = models.PositiveBigIntegerField()
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()

    objects = ReportQuerySet.as_manager()

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.pk])

    @cached_property
    def document(self) -> dict[str, Any]:
        return dict(json.loads(self.document_json))


class LinkQuerySet(models.QuerySet["Link"]):
    def live(self) -> Self:
        return self.filter(revoked_at=None, expires_at__gt=timezone.now())


class Link(Record):
    """Lets whoever holds it read one report."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="links")
    secret_hash = models.CharField(max_length=64, unique=True)
    label = models.CharField(max_length=100)
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    objects = LinkQuerySet.as_manager()
