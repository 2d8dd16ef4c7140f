from functools import cached_property
from typing import Self
from uuid import UUID

import psycopg
from django.contrib.postgres.fields import ArrayField
from django.db import connection, models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from audit.models import Record
from colorimetry.formats import contents, positions, property_columns
from colorimetry.formats.contents import Problem, Question
from colorimetry.judging.terms import Stage
from colorimetry.readings import LONGEST_NAME, name_key
from evidence.canonical import digest
from measurements.models.choices import STAGES
from measurements.models.instruments import Instrument as Instrument
from measurements.models.standards import Standard
from parties.actors import Actor
from parties.id_lists import IdList
from parties.models import Member, Organisation, Partnership, Token
from tolerances.models import Tolerance
from ui.addresses import address_of
from ui.retelling import retold


class StoredFile(models.Model):
    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    @classmethod
    def keep(cls, content: bytes) -> str:
        """Returns its SHA-256. The ORM would spell the bytes out in hexadecimal, in the SQL."""
        sha256 = digest(content)
        statement = "INSERT INTO measurements_storedfile (sha256, content) VALUES (%s, %b)"
        connection.ensure_connection()
        with connection.wrap_database_errors, psycopg.Cursor(connection.connection) as cursor:
            cursor.execute(statement + " ON CONFLICT DO NOTHING", [sha256, content])
        return sha256


class UploadQuerySet(models.QuerySet["Upload"]):
    def visible_to(self, actor: Actor) -> Self:
        from_partner = Q(partnership__in=IdList(actor.partnerships)) & ~Q(
            kind=Upload.Kind.STANDARDS
        )
        return self.filter(Q(organisation=actor.organisation) | from_partner).select_related(
            "organisation", "member__user", "partnership__buyer", "partnership__supplier"
        )

    def unfinished(self) -> Self:
        return self.filter(status__in=[Upload.Status.QUEUED, Upload.Status.RUNNING])


class Upload(Record):
    """A file and what it was sent for, which never change, and how far the worker has got."""

    # They come from the terms, and not from a person.
    SUPPLIED_ANSWERS = (property_columns.KEY, positions.KEY)

    class Kind(models.TextChoices):
        STANDARDS = "standards", _("Standards")
        BATCHES = "batches", _("Batches")
        GOODS_IN = "goods_in", _("Goods-in")

    class Status(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Being read")
        NEEDS_INPUT = "needs_input", _("Needs an answer")
        DONE = "done", _("Done")
        FAILED = "failed", _("Could not be read")

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="uploads")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    token = models.ForeignKey(Token, models.PROTECT, null=True, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    file_name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    received_at = models.DateTimeField()
    # In the partnership's ledger or, for standards, in the organisation's.
    arrival_entry = models.PositiveBigIntegerField()

    kind = models.CharField(max_length=10, choices=Kind)
    partnership = models.ForeignKey(Partnership, models.PROTECT, null=True, related_name="uploads")
    tolerance = models.ForeignKey(Tolerance, models.PROTECT, null=True, related_name="+")
    stage = models.CharField(max_length=10, choices=STAGES, blank=True)
    order = models.CharField(max_length=LONGEST_NAME, blank=True)
    historical = models.BooleanField(default=False)
    redo_of = models.ForeignKey("Lot", models.PROTECT, null=True, related_name="+")
    # For goods-in: the one batch that it is of, where the file's names are not to decide.
    batch = models.ForeignKey("Batch", models.PROTECT, null=True, related_name="+")
    # For a file that has grown: its size when it was last seen. What it held then is left out.
    known_size = models.PositiveBigIntegerField(db_default=0)
    # If any, only these records count, whatever roles and standards the file gives them.
    only_rows = ArrayField(models.PositiveIntegerField(), default=list, db_default=[], blank=True)
    # The lot of the sender's own production that it passes on. The partner never sees this.
    sent_on_from = models.ForeignKey("Lot", models.PROTECT, null=True, related_name="sent_on")
    # Values for the sender's own lot fields. They stay out of the ledger, since most are private.
    lot_values = models.JSONField(default=dict, db_default={})
    # These three are for rows that name none.
    material = models.CharField(max_length=LONGEST_NAME, blank=True, db_default="")
    standard = models.ForeignKey(Standard, models.PROTECT, null=True, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+")

    status = models.CharField(max_length=12, choices=Status, default=Status.QUEUED)
    answers = models.JSONField(default=dict)
    format = models.CharField(max_length=20, blank=True)
    layout = models.CharField(max_length=64, blank=True)
    total = models.PositiveIntegerField(default=0)
    passes = models.PositiveIntegerField(default=0)
    counts = models.JSONField(default=dict)
    # What only the sender may see: the error, warnings, questions, and a preview of the rows.
    feedback = models.JSONField(default=dict)
    # Labs' exports often hold other customers' work, so the original is shown to the other party
    # only if every record in it went to this partnership.
    is_shared = models.BooleanField(default=False)
    tries = models.PositiveIntegerField(default=0)
    woken_at = models.DateTimeField(default=timezone.now)

    objects = UploadQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["organisation", "-received_at"], name="upload_recent"),
            models.Index(
                fields=["woken_at"],
                condition=Q(status__in=["queued", "running"]),
                name="upload_unfinished",
            ),
        ]

    @property
    def particulars(self) -> list[str]:
        # Django's get_FOO_display translates every choice at each call, which a long list feels.
        purpose = dict(STAGES).get(self.stage) or self.Kind(self.kind).label
        return list(filter(None, (str(purpose), self.material, self.order)))

    def get_absolute_url(self) -> str:
        return address_of("upload", self.pk)

    @property
    def has_options(self) -> bool:
        """Its rows are lab dips, which answer requests."""
        return self.stage == Stage.LAB_DIP and not self.historical

    @property
    def is_unfinished(self) -> bool:
        return self.status in {self.Status.QUEUED, self.Status.RUNNING}

    @cached_property
    def source(self) -> str:
        """Whose lab its measurements are from."""
        assert self.partnership is not None
        if self.kind == self.Kind.BATCHES:
            return "buyer" if self.historical else "supplier"
        parties = {self.partnership.buyer_id, self.partnership.supplier_id}
        return "buyer" if self.organisation_id in parties else "referee"

    @property
    def lab(self) -> Organisation:
        """Whose readings they are. The keeper of a one-sided partnership sends both sides'."""
        if self.partnership is None or self.source == "referee":
            return self.organisation
        return self.partnership.party(self.source)

    @property
    def entered_for(self) -> str:
        if self.partnership is None or self.kind == self.Kind.STANDARDS:
            return ""
        return self.partnership.entered_for(self.source, self.arrival_entry)

    @property
    def given_answers(self) -> dict[str, str]:
        return {key: each for key, each in self.answers.items() if key not in self.SUPPLIED_ANSWERS}

    @property
    def handled(self) -> int:
        return sum(self.counts.values())

    @property
    def questions(self) -> list[Question]:
        return [
            Question(each["key"], each["text"], dict(each["choices"]))
            for each in self.feedback.get("questions", ())
        ]

    @property
    def can_be_mapped(self) -> bool:
        """It is a table, and none of its rows has been used or refused yet."""
        is_table = self.format in {"csv", "tsv", "xlsx", "xls", "ods"}
        asks = {each.key for each in self.questions} - {"sheet", "repeats", "rolls", "conditions"}
        return is_table and bool(asks) and not self.passes and not self.held_rows.exists()

    @property
    def warnings(self) -> list[Problem]:
        return [
            Problem(**each | {"message": retold(each["message"])})
            for each in self.feedback.get("warnings", ())
        ]

    @property
    def error(self) -> str:
        return retold(self.feedback.get("error", ""))

    def is_open_to(self, actor: Actor) -> bool:
        """Whether the actor may have the file itself, and its name."""
        return self.is_shared or self.organisation_id == actor.organisation.pk


class HeldRow(models.Model):
    """A record of an upload that could not go straight through."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting for a standard")
        MATCHED = "matched", _("Matched")
        REFUSED = "refused", _("Could not be used")
        GIVEN_UP = "given_up", _("Left out")
        TILE = "tile", _("Recorded as a tile check")

    upload = models.ForeignKey(Upload, models.PROTECT, related_name="held_rows", db_index=False)
    row = models.PositiveIntegerField()
    line = models.PositiveIntegerField(null=True)
    name = models.TextField(blank=True)
    standard_name = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State)
    message = models.TextField(blank=True)
    standard = models.ForeignKey(Standard, models.PROTECT, null=True, related_name="+")
    matched_entry = models.PositiveBigIntegerField(null=True)

    class Meta:
        ordering = ["row"]
        constraints = [models.UniqueConstraint(fields=["upload", "row"], name="row_held_once")]

    @classmethod
    def of(cls, upload: Upload, record: contents.Record, **fields: object) -> Self:
        return cls(
            upload=upload,
            row=record.row,
            line=record.line,
            name=record.name,
            standard_name=record.standard,
            **fields,
        )

    @property
    def problem(self) -> Problem:
        return Problem(retold(self.message), self.row, self.line, self.name)


class RememberedAnswer(models.Model):
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    layout = models.CharField(max_length=64)
    key = models.CharField(max_length=20)
    value = models.TextField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["organisation", "layout", "key"], name="answer_once")
        ]

    @staticmethod
    def key_for_standard(partnership: UUID, name: str) -> str:
        """Of the question which issued standard a file means by this name."""
        return digest(f"{partnership} {name_key(name)}".encode())[:20]
