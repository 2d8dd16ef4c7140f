import json
from datetime import datetime
from functools import cached_property
from typing import Self

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import OpClass
from django.db import models
from django.db.models import Case, Count, F, OuterRef, Q, Subquery, When
from django.db.models.functions import Coalesce, Upper
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from audit.models import Record
from colorimetry import verdicts
from colorimetry.checks import Check, DifferenceCheck
from colorimetry.indices.grey_scales import grade_label
from colorimetry.readings import LONGEST_NAME, Reading
from measurements.models.choices import OUTCOMES, SETTLED_AS, STAGES
from measurements.models.standards import Standard, StandardVersion
from measurements.models.uploads import Upload
from parties.actors import Actor
from parties.models import Partnership, User
from tolerances.models import ToleranceVersion

# When it arrived or, for an imported lot, when it was made.
DATED = Coalesce(Case(When(status="historical", then="measured_at")), "received_at")
# A settlement that both sides signed leaves the buyer nothing to decide.
UNDECIDED = Q(status="awaiting", settled_as="")


# Keys with db_constraint=False are copied by the worker from rows that can never be deleted.
# Checking them for each new row only slows an upload.


class LotQuerySet(models.QuerySet["Lot"]):
    def alike(self, lot: "Lot") -> Self:
        """The lots that one of this lot's batches could be a redo of."""
        shared = ("partnership_id", "standard_id", "stage", "historical")
        return self.filter(**{name: getattr(lot, name) for name in shared})


class Lot(Record):
    """What is made and shipped."""

    partnership = models.ForeignKey(
        Partnership, models.PROTECT, related_name="lots", db_index=False, db_constraint=False
    )
    standard = models.ForeignKey(
        Standard, models.PROTECT, related_name="lots", db_index=False, db_constraint=False
    )
    stage = models.CharField(max_length=10, choices=STAGES)
    historical = models.BooleanField(default=False)
    name = models.CharField(max_length=LONGEST_NAME)
    key = models.TextField()
    order = models.CharField(_("order"), max_length=LONGEST_NAME, blank=True)
    quantity = models.CharField(_("quantity"), max_length=50, blank=True)
    shipment = models.CharField(_("shipment"), max_length=100, blank=True)
    # Set once all its batches are marked as redos of another, where its name then leads.
    merged_into = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", db_index=False
    )

    objects = LotQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["partnership", "standard", "stage", "historical", "key"], name="lot_once"
            )
        ]
        indexes = [
            models.Index(OpClass("key", "text_pattern_ops"), name="lot_by_name"),
            models.Index(
                OpClass(Upper("order"), "text_pattern_ops"),
                condition=~Q(order=""),
                name="lot_by_order",
            ),
        ]

    def __str__(self) -> str:
        return self.name


class BatchQuerySet(models.QuerySet["Batch"]):
    def visible_to(self, actor: Actor) -> Self:
        return self.filter(partnership__in=actor.partnerships)

    def measurable_by(self, actor: Actor) -> Self:
        """A referee is granted single batches."""
        granted = Q(grants__organisation=actor.organisation)
        return self.filter(Q(partnership__in=actor.partnerships) | granted).distinct()

    def for_display(self) -> Self:
        """Related rows are fetched for the page alone, after the sort has picked it."""
        return self.prefetch_related(
            "lot",
            "standard",
            "goods_in",
            "tolerance_version__tolerance",
            "partnership__buyer",
            "partnership__supplier",
        ).annotate(attempt=_attempts(_NO_LATER), attempts=_attempts(Q()))

    def by_arrival(self) -> Self:
        return self.order_by("received_at", "row")

    def newest_first(self) -> Self:
        """In the order of `dated`."""
        return self.order_by(DATED.desc(), "-row")

    def standing(self) -> Self:
        return self.exclude(status=Batch.Status.WITHDRAWN)


_NO_LATER = Q(received_at__lt=OuterRef("received_at")) | Q(
    received_at=OuterRef("received_at"), row__lte=OuterRef("row")
)


def _attempts(which: Q) -> Subquery:
    attempts = Batch.objects.filter(which, lot=OuterRef("lot")).order_by().values("lot")
    return Subquery(attempts.annotate(count=Count("*")).values("count"))


class Batch(Record):
    """One attempt at a lot, with the versions that judge it pinned for good."""

    class Status(models.TextChoices):
        AWAITING = "awaiting", _("Awaiting decision")
        ACCEPTED = "accepted", _("Accepted")
        REJECTED = "rejected", _("Rejected")
        CLEARED = "cleared", _("No decision needed")
        HISTORICAL = "historical", _("Historical")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    partnership = models.ForeignKey(
        Partnership, models.PROTECT, related_name="+", db_index=False, db_constraint=False
    )
    standard = models.ForeignKey(
        Standard, models.PROTECT, related_name="batches", db_index=False, db_constraint=False
    )
    standard_version = models.ForeignKey(
        StandardVersion, models.PROTECT, related_name="+", db_index=False, db_constraint=False
    )
    tolerance_version = models.ForeignKey(
        ToleranceVersion, models.PROTECT, related_name="+", db_index=False, db_constraint=False
    )
    upload = models.ForeignKey(
        Upload, models.PROTECT, related_name="batches", db_index=False, db_constraint=False
    )
    row = models.PositiveIntegerField()
    name = models.CharField(max_length=LONGEST_NAME)
    # As it was submitted. `lot` follows later marks as a redo.
    lot_name = models.CharField(max_length=LONGEST_NAME)
    stage = models.CharField(max_length=10, choices=STAGES)
    received_at = models.DateTimeField()
    # Copied from the worst verdict that counts, so that lists read one table.
    outcome = models.CharField(max_length=15, choices=OUTCOMES)
    de = models.FloatField(null=True)
    # The place in the terms of the first check that kept it from passing.
    culprit = models.PositiveSmallIntegerField(null=True)
    lab = ArrayField(models.FloatField(), size=3, null=True)
    standard_lab = ArrayField(models.FloatField(), size=3, null=True)
    measured_at = models.DateTimeField(null=True)
    copies_standard = models.BooleanField(default=False)

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="batches")
    status = models.CharField(max_length=10, choices=Status)
    settled_as = models.CharField(max_length=10, choices=SETTLED_AS, blank=True, db_default="")
    copy_of = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)

    objects = BatchQuerySet.as_manager()
    # From `for_display`: its number at its lot, and how many the lot has.
    attempt: int
    attempts: int

    class Meta:
        constraints = [models.UniqueConstraint(fields=["upload", "row"], name="row_batched_once")]
        indexes = [
            models.Index(fields=["received_at", "row"], name="batch_arrival"),
            models.Index(fields=["partnership", "received_at", "row"], name="batch_recent"),
            models.Index(fields=["standard", "received_at", "row"], name="batch_of_standard"),
            models.Index(F("standard"), F("partnership"), DATED.desc(), name="batch_history"),
            models.Index(fields=["partnership"], condition=UNDECIDED, name="batch_awaiting"),
            models.Index(
                fields=["partnership"], condition=Q(status="rejected"), name="batch_rejected"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("batch", args=[self.pk])

    # Django's get_FOO_display translates every choice at each call, which a long list feels.
    @property
    def status_label(self) -> str:
        if self.settled_as and self.takes_decisions:
            return str(dict(SETTLED_AS)[self.settled_as])
        return str(self.Status(self.status).label)

    @property
    def stage_label(self) -> str:
        return str(dict(STAGES)[self.stage])

    @property
    def main_check(self) -> DifferenceCheck:
        return self.tolerance_version.terms.main

    @property
    def other_culprit(self) -> Check | None:
        """The check to blame, where the dE in a list would not explain the verdict."""
        return self.tolerance_version.terms.checks[self.culprit] if self.culprit else None

    @property
    def de_shown(self) -> str:
        return "" if self.de is None else self.main_check.show(self.de)

    @property
    def dated(self) -> datetime:
        """Its place in a history: when it arrived or, for an imported lot, when it was made."""
        is_historical = self.status == self.Status.HISTORICAL
        return self.measured_at if is_historical and self.measured_at else self.received_at

    @property
    def is_flagged(self) -> bool:
        return self.copies_standard or self.copy_of_id is not None

    @property
    def is_undecided(self) -> bool:
        return self.status == self.Status.AWAITING and not self.settled_as

    @property
    def labs_disagree(self) -> bool:
        return any(each.disagrees and not each.withdrawn_because for each in self.goods_in.all())

    @property
    def takes_decisions(self) -> bool:
        return self.status not in {self.Status.WITHDRAWN, self.Status.HISTORICAL}


class Measurement(Record):
    class Source(models.TextChoices):
        SUPPLIER = "supplier", _("Supplier")
        BUYER = "buyer", _("Buyer")
        REFEREE = "referee", _("Referee")

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="measurements")
    upload = models.ForeignKey(
        Upload, models.PROTECT, related_name="measurements", db_index=False, db_constraint=False
    )
    row = models.PositiveIntegerField()
    source = models.CharField(max_length=10, choices=Source)
    roll = models.CharField(max_length=LONGEST_NAME, blank=True)
    # False for one that is only kept, such as the SCE twin where the terms name SCI.
    counts = models.BooleanField()
    # Text, here and in the verdict, because the ledger holds a digest of these very characters.
    reading_json = models.TextField()
    fingerprint = models.UUIDField(db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["upload", "row"], name="row_judged_once")]

    @cached_property
    def reading(self) -> Reading:
        return Reading.from_json(json.loads(self.reading_json))


class Verdict(models.Model):
    measurement = models.OneToOneField(
        Measurement, models.PROTECT, primary_key=True, related_name="verdict"
    )
    verdict_json = models.TextField()
    engine = models.PositiveSmallIntegerField()
    # Which of its upload's passes computed it, and so which ledger entry covers it.
    upload_pass = models.PositiveIntegerField()

    @cached_property
    def computed(self) -> verdicts.Verdict:
        return verdicts.Verdict.from_json(json.loads(self.verdict_json))


class Decision(Record):
    """A person's word on a batch. It stands beside the verdict; a later one supersedes it."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="decisions")
    accepted = models.BooleanField()
    reason = models.TextField(blank=True)
    advice = models.TextField(blank=True)
    light_source = models.CharField(max_length=20, blank=True)
    looked_acceptable = models.BooleanField(null=True)
    # The difference seen, on the grey scale: 5 is none, 1 is the greatest.
    grade = models.FloatField(null=True)
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField()
    entry_number = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["-entry_number"]

    @property
    def grade_shown(self) -> str:
        return "" if self.grade is None else grade_label(self.grade)

    def facts(self) -> dict[str, object]:
        named = ("accepted", "reason", "advice", "light_source", "looked_acceptable", "grade")
        return {"batch": str(self.batch_id)} | {name: getattr(self, name) for name in named}


class Withdrawal(models.Model):
    batch = models.OneToOneField(Batch, models.PROTECT, primary_key=True, related_name="withdrawal")
    reason = models.TextField()
    withdrawn_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    withdrawn_at = models.DateTimeField()
