import json
from functools import cached_property
from typing import Any, Self

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from audit import clock
from audit.models import Agreed, AgreedQuerySet, Record
from colorimetry.illuminants import DAYLIGHT, Viewing
from colorimetry.judging.terms import Stage
from colorimetry.readings import LONGEST_NAME, Reading, name_key
from colorimetry.wording.breakdown import lab_and_lch
from parties.actors import Actor
from parties.id_lists import IdList
from parties.models import Organisation, Partnership, User
from tolerances.models import Tolerance
from ui.addresses import address_of

LONGEST_CODE = 50


class StandardQuerySet(models.QuerySet["Standard"]):
    def visible_to(self, actor: Actor) -> Self:
        issued = Assignment.objects.filter(partnership__in=IdList(actor.customers)).values(
            "standard"
        )
        return self.filter(Q(buyer__in=actor.acts_for) | Q(pk__in=issued)).select_related("buyer")

    def named(self, name: str) -> Self:
        """By its name or code, or by one that it had before."""
        others = StandardName.objects.filter(key=name_key(name)).values("standard")
        return self.filter(Q(key=name_key(name)) | Q(pk__in=others))

    def by_key(self) -> dict[str, "Standard"]:
        """One buyer's standards, under the `name_key` of everything that `named` finds them by."""
        found = {each.pk: each for each in self}
        others = StandardName.objects.filter(standard__in=found).values_list("key", "standard")
        return {key: found[pk] for key, pk in others} | {each.key: each for each in found.values()}

    def issued_in(self, partnership: Partnership) -> Self:
        issued = Assignment.objects.filter(partnership=partnership).in_force()
        return self.filter(pk__in=issued.values("standard")).order_by("key")

    def offered_in(self, partnership: Partnership) -> Self:
        offered = Assignment.objects.filter(partnership=partnership).offered()
        return self.filter(pk__in=offered.values("standard"))


class Standard(Record):
    buyer = models.ForeignKey(Organisation, models.PROTECT, related_name="standards")
    name = models.CharField(max_length=LONGEST_NAME)
    # The name without case and spacing, by which batches are matched.
    key = models.TextField()
    code = models.CharField(max_length=LONGEST_CODE, blank=True, db_default="")
    retired_at = models.DateTimeField(null=True)
    # A customer's standard, of which this is the supplier's copy for checks in-house.
    copied_from = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")

    objects = StandardQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["buyer", "key"], name="standard_name_once")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return address_of("standard", self.pk)

    def is_called(self, name: str) -> bool:
        key = name_key(name)
        return key == self.key or any(key == each.key for each in self.other_names.all())

    @property
    def earlier_names(self) -> list[str]:
        present = {self.key, name_key(self.code)}
        return [each.name for each in self.other_names.order_by("pk") if each.key not in present]


class StandardName(models.Model):
    """A standard's code, or a name or code that it had before. Files still match on it."""

    buyer = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    standard = models.ForeignKey(Standard, models.PROTECT, related_name="other_names")
    name = models.CharField(max_length=LONGEST_NAME)
    key = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["key", "buyer"], name="other_name_once")]

    def __str__(self) -> str:
        return self.name


class StandardVersionQuerySet(models.QuerySet["StandardVersion"]):
    def newest(self) -> Self:
        """The buyer's current version of each standard."""
        return self.filter(dip=None).order_by("standard_id", "-number").distinct("standard_id")


class StandardVersion(Record):
    standard = models.ForeignKey(Standard, models.PROTECT, related_name="versions")
    # An approved dip has no number: a gap in the numbers would tell a supplier of its rivals.
    number = models.PositiveIntegerField(null=True)
    dip = models.OneToOneField("Batch", models.PROTECT, null=True, related_name="as_standard")
    # One reading for each set of conditions, such as SCI and SCE.
    readings_json = models.TextField()
    upload = models.ForeignKey("Upload", models.PROTECT, null=True, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=clock.now)

    objects = StandardVersionQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["standard", "number"], name="standard_number_once"),
            models.CheckConstraint(
                condition=Q(number=None) ^ Q(dip=None), name="numbered_or_from_a_dip"
            ),
        ]

    def __str__(self) -> str:
        if self.dip:
            return _("approved dip %s") % self.dip.name
        return _("version %d") % self.number

    @cached_property
    def readings(self) -> tuple[Reading, ...]:
        return tuple(Reading.from_json(each) for each in json.loads(self.readings_json))

    @property
    def viewing(self) -> Viewing:
        """The light to show it under, away from any terms."""
        return self.readings[0].colour.viewing or DAYLIGHT

    @cached_property
    def coordinates(self) -> list[float]:
        lab = self.readings[0].colour.lab(self.viewing)
        return lab_and_lch(None if lab is None else tuple(lab.tolist()))

    @property
    def lab(self) -> list[float]:
        return self.coordinates[:3]

    def facts(self) -> dict[str, Any]:
        return {
            "id": self.pk,
            "number": self.number,
            "dip": self.dip_id,
            "readings": json.loads(self.readings_json),
        }


class AssignmentQuerySet(AgreedQuerySet["Assignment"]):
    def visible_to(self, actor: Actor) -> Self:
        return self.filter(partnership__in=IdList(actor.partnerships)).select_related(
            "standard",
            "version",
            "bulk_version__dip",
            "tolerance",
            "bulk_tolerance",
            "partnership__buyer",
            "partnership__supplier",
        )

    def offered(self) -> Self:
        return self.filter(state=Assignment.State.OFFERED, partnership__ended_at=None)


class Assignment(Agreed):
    """A standard's version, issued to a partnership under a tolerance."""

    class State(models.TextChoices):
        OFFERED = "offered", _("Awaiting the supplier")
        IN_FORCE = "in_force", _("In force")
        SUPERSEDED = "superseded", _("Superseded")
        DECLINED = "declined", _("Declined")
        RETIRED = "retired", _("Retired")

    partnership = models.ForeignKey(Partnership, models.PROTECT, related_name="assignments")
    standard = models.ForeignKey(Standard, models.PROTECT, related_name="assignments")
    version = models.ForeignKey(StandardVersion, models.PROTECT, related_name="+")
    tolerance = models.ForeignKey(Tolerance, models.PROTECT, related_name="+")
    bulk_version = models.ForeignKey(StandardVersion, models.PROTECT, null=True, related_name="+")
    bulk_tolerance = models.ForeignKey(Tolerance, models.PROTECT, null=True, related_name="+")
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField(default=clock.now)
    state = models.CharField(max_length=10, choices=State, default=State.OFFERED)
    closing_reason = models.TextField(blank=True)

    objects = AssignmentQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["partnership", "standard", "state"],
                condition=Q(state__in=["offered", "in_force"]),
                name="one_offer_and_one_in_force",
            )
        ]

    def version_for(self, stage: str) -> StandardVersion:
        return (self.bulk_version if stage == Stage.BULK else None) or self.version

    def tolerance_for(self, stage: str) -> Tolerance:
        return (self.bulk_tolerance if stage == Stage.BULK else None) or self.tolerance

    @property
    def substance(self) -> tuple[object, ...]:
        return self.version_id, self.tolerance_id, self.bulk_version_id, self.bulk_tolerance_id
