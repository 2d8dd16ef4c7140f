from django.db import models
from django.db.models import Q

from audit.models import Record
from measurements.models.batches import Batch, Measurement
from measurements.models.choices import OUTCOMES
from measurements.models.uploads import Upload
from parties.models import Organisation


class GoodsIn(Record):
    """A second lab's result on a delivered batch. It stands beside the batch's own verdict."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="goods_in")
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="goods_in")
    # Its measurement that gave the outcome.
    measurement = models.OneToOneField(Measurement, models.PROTECT, related_name="+")
    outcome = models.CharField(max_length=15, choices=OUTCOMES)
    disagrees = models.BooleanField()
    withdrawn_because = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["batch"],
                condition=Q(disagrees=True, withdrawn_because=""),
                name="goods_in_disagreeing",
            ),
        ]


class Grant(models.Model):
    """Lets a referee's lab measure one batch."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="grants")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["batch", "organisation"], name="grant_once")]
