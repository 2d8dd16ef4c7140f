import json
from functools import cached_property
from typing import Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from audit.models import Record
from colorimetry.i18n import gettext
from colorimetry.judging.rule import Outcome
from colorimetry.readings import LONGEST_NAME, Reading
from colorimetry.spectra import Bandpass
from parties.actors import Actor
from parties.models import Member, Organisation, Partnership


class InstrumentQuerySet(models.QuerySet["Instrument"]):
    def visible_to(self, actor: Actor) -> Self:
        running = [each for each in actor.partnerships if not each.ended_at]
        shown = Instrument.shown_to.through.objects.filter(partnership__in=running)
        return self.filter(
            Q(organisation=actor.organisation) | Q(pk__in=shown.values("instrument"))
        )

    def with_tiles(self) -> Self:
        return self.filter(_has_tiles())

    def looked_after(self) -> Self:
        """Those for which a check or a service can be due."""
        return self.filter(_has_tiles() | Q(service_due__isnull=False))


def _has_tiles() -> models.Exists:
    return models.Exists(TileReading.objects.filter(instrument=models.OuterRef("pk")))


class Instrument(Record):
    """An entry in an organisation's own register. A reading keeps a copy of what it needs."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="instruments")
    model = models.CharField(_("model"), max_length=LONGEST_NAME, blank=True)
    serial = models.CharField(_("serial number"), max_length=LONGEST_NAME, blank=True)
    geometry = models.CharField(_("geometry"), max_length=10, blank=True)
    bandpass = models.CharField(
        _("bandpass"),
        max_length=12,
        choices=[
            (Bandpass.CORRECTED.value, _("Corrected by the instrument")),
            (Bandpass.UNCORRECTED.value, _("Not corrected")),
        ],
        default=Bandpass.CORRECTED.value,
    )
    calibrated_at = models.DateTimeField(_("last calibration"), null=True, blank=True)
    tile_limit = models.FloatField(
        _("limit for the tiles"),
        default=0.3,
        db_default=0.3,
        validators=[MinValueValidator(0.01), MaxValueValidator(5)],
    )
    check_every = models.PositiveIntegerField(
        _("days between tile checks"),
        default=7,
        db_default=7,
        validators=[MinValueValidator(1), MaxValueValidator(1000)],
    )
    service_due = models.DateField(_("next service"), null=True, blank=True)
    # Those whose other side may see its checks. One is added when a reading names the instrument.
    shown_to = models.ManyToManyField(Partnership, related_name="instruments", blank=True)

    objects = InstrumentQuerySet.as_manager()

    class Meta:
        ordering = ["model", "serial"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "model", "serial"], name="instrument_once"
            )
        ]

    def __str__(self) -> str:
        return " ".join(filter(None, (self.model, self.serial and f"#{self.serial}")))

    def get_absolute_url(self) -> str:
        return reverse("tile_checks", args=[self.pk])


class TileReading(Record):
    """A reading of a reference tile: its baseline, or a check against that. It never changes."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="tile_readings")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    # If it came among batches, as from the lab station.
    upload = models.ForeignKey("Upload", models.PROTECT, null=True, related_name="tile_readings")
    row = models.PositiveIntegerField()
    tile = models.CharField(max_length=LONGEST_NAME + 10)
    # Counts the instrument's baselines.
    series = models.PositiveIntegerField()
    baseline = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    # Why a baseline replaced the one before.
    reason = models.TextField(blank=True)
    reading_json = models.TextField()
    fingerprint = models.CharField(max_length=32)
    received_at = models.DateTimeField()
    # As its file says, but never after it was received.
    measured_at = models.DateTimeField()
    # These three are null for a baseline.
    de = models.FloatField(null=True)
    limit = models.FloatField(null=True)
    passed = models.BooleanField(null=True)

    class Meta:
        ordering = ["series", "measured_at", "received_at", "row"]

    def __str__(self) -> str:
        named = {"tile": self.tile, "de": self.de, "limit": self.limit}
        if self.passed is None:
            return _("Tile “%(tile)s”: recorded as the baseline.") % named
        if self.passed:
            return (
                gettext("Tile “%(tile)s” passed: ΔE*ab %(de).2f, within the limit of %(limit).2f.")
                % named
            )
        return (
            gettext("Tile “%(tile)s” failed: ΔE*ab %(de).2f, over the limit of %(limit).2f.")
            % named
        )

    @cached_property
    def reading(self) -> Reading:
        return Reading.from_json(json.loads(self.reading_json))

    @property
    def outcome(self) -> Outcome | None:
        return None if self.passed is None else Outcome.PASS if self.passed else Outcome.FAIL
