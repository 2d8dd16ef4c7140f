from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Lower
from django.urls import reverse

from audit import clock
from audit.models import Record
from measurements.models import Request, Standard
from parties.actors import Actor
from parties.models import Organisation


class PaletteQuerySet(models.QuerySet["Palette"]):
    def visible_to(self, actor: Actor) -> Self:
        """Never to a supplier."""
        return self.filter(buyer=actor.organisation)


class Palette(Record):
    """A buyer's ordered list of standards, such as a season."""

    buyer = models.ForeignKey(Organisation, models.PROTECT, related_name="palettes")
    name = models.CharField(max_length=100)
    created_at = models.DateTimeField(default=clock.now)

    objects = PaletteQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint("buyer", Lower("name"), name="palette_name_once")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("palette", args=[self.pk])

    def standards(self) -> models.QuerySet[Standard]:
        return Standard.objects.filter(places__palette=self).order_by("places__position")

    def own(self) -> Q:
        """The requests that were made for it, or carried over to it."""
        return Q(pk__in=self.links.values("request"))

    def on_board(self) -> Q:
        """Its own, and those for its colours that belong to no palette."""
        unlinked = ~Q(Exists(PaletteRequest.objects.filter(request=OuterRef("pk"))))
        return Q(standard__in=self.colours.values("standard")) & (self.own() | unlinked)


class PaletteColour(models.Model):
    palette = models.ForeignKey(Palette, models.CASCADE, related_name="colours", db_index=False)
    standard = models.ForeignKey(Standard, models.PROTECT, related_name="places")
    position = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["palette", "standard"], name="colour_once")]


class PaletteRequest(models.Model):
    palette = models.ForeignKey(Palette, models.CASCADE, related_name="links", db_index=False)
    request = models.ForeignKey(Request, models.PROTECT, related_name="palette_links")
    is_carried_over = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["palette", "request"], name="linked_once")]
