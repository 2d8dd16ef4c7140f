from typing import Self
from uuid import UUID

from django.db import models
from django.db.models import Exists, OuterRef, Q

from audit.models import Record
from colorimetry.judging.deciding_figure import Figure, deciding_figure
from measurements.models.batches import Batch, Measurement, SentAgain
from measurements.models.choices import OUTCOMES
from measurements.models.uploads import Upload
from parties.models import Organisation


class GoodsInQuerySet(models.QuerySet["GoodsIn"]):
    def sent_in(self, upload: Upload | UUID) -> Self:
        """An upload's results: its own, and earlier ones that had some of its rows."""
        again = SentAgain.objects.filter(
            upload=upload, batch=OuterRef("batch"), measurement__upload=OuterRef("upload")
        )
        if not SentAgain.objects.filter(upload=upload).exists():
            return self.filter(upload=upload)
        found = self.filter(Q(upload=upload) | Exists(again))
        return found.annotate(is_sent_again=~Q(upload=upload))


class GoodsIn(Record):
    """A second lab's result on a delivered batch. It stands beside the batch's own verdict."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="goods_in")
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="goods_in")
    # Its measurement that gave the outcome.
    measurement = models.OneToOneField(Measurement, models.PROTECT, related_name="+")
    outcome = models.CharField(max_length=15, choices=OUTCOMES)
    disagrees = models.BooleanField()
    withdrawn_because = models.TextField(blank=True)

    objects = GoodsInQuerySet.as_manager()
    # From `sent_in`.
    is_sent_again = False

    class Meta:
        indexes = [
            models.Index(
                fields=["batch"],
                condition=Q(disagrees=True, withdrawn_because=""),
                name="goods_in_disagreeing",
            ),
        ]

    @property
    def figure(self) -> Figure:
        terms = self.batch.tolerance_version.terms
        return deciding_figure(terms, self.measurement.verdict.computed)


class Grant(models.Model):
    """Lets a referee's lab measure one batch."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="grants")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["batch", "organisation"], name="grant_once")]
