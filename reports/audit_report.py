"""Gathers what an audit report says."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime

from django.db import connection, transaction
from django.db.models import Q

from audit import clock
from audit.kinds import Kind
from audit.models import Entry
from colorimetry.sentences import Clause, clauses
from measurements.models import Batch, Standard, StandardVersion, Upload
from measurements.models.batches import BatchQuerySet
from measurements.summaries import MeasurementSummary, Tally, measurements_of
from parties.models import Partnership
from reports.entries import EntryLine, describe_entries
from reports.integrity import Integrity, check_standard
from tolerances.models import ToleranceVersion


@dataclass(frozen=True)
class Attempt:
    batch: Batch
    measurements: list[MeasurementSummary]


@dataclass(frozen=True)
class AuditReport:
    partnership: Partnership
    standard: Standard
    made_at: datetime
    attempts: list[Attempt]
    tally: Tally
    terms: list[tuple[ToleranceVersion, list[Clause]]]
    standard_versions: list[StandardVersion]
    uploads: list[Upload]
    entries: list[EntryLine]
    integrity: Integrity

    @property
    def made_on(self) -> date:
        return self.made_at.astimezone(UTC).date()

    @property
    def has_near_neutral(self) -> bool:
        return any(attempt.measurements[0].main.near_neutral for attempt in self.attempts)


@contextmanager
def one_moment() -> Iterator[None]:
    """Read from one snapshot, or an upload landing meanwhile would look like tampering."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


@one_moment()
def build(partnership: Partnership, standard: Standard, scope: BatchQuerySet) -> AuditReport:
    ours = scope.filter(partnership=partnership, standard=standard).for_display().by_arrival()
    batches = list(
        ours.prefetch_related(
            "upload__member__user",
            "decisions__decided_by",
            "withdrawal__withdrawn_by",
            "standard_version__dip",
            "tolerance_version__signatures__user",
            "tolerance_version__signatures__organisation",
        )
    )
    measurements = measurements_of(batches)
    versions = dict.fromkeys(batch.tolerance_version for batch in batches)
    standing = [batch for batch in batches if batch.status != Batch.Status.WITHDRAWN]
    return AuditReport(
        partnership=partnership,
        standard=standard,
        made_at=clock.now(),
        attempts=[Attempt(batch, measurements[batch.pk]) for batch in batches],
        tally=Tally(Counter(batch.outcome for batch in standing)),
        terms=[(version, clauses(version.terms)) for version in versions],
        standard_versions=list(dict.fromkeys(batch.standard_version for batch in batches)),
        uploads=list(dict.fromkeys(batch.upload for batch in batches)),
        entries=describe_entries(_entries(partnership, standard, batches)),
        integrity=check_standard(partnership, standard),
    )


def _entries(partnership: Partnership, standard: Standard, batches: Sequence[Batch]) -> list[Entry]:
    """Those behind these batches: the partnership, the terms, the standard, and each attempt."""
    tolerances = list({batch.tolerance_version.tolerance_id for batch in batches})
    concerned = (
        Q(kind=Kind.PARTNERSHIP_FORMED)
        | Q(kind__startswith="tolerance.", tolerances__overlap=tolerances)
        | Q(standards__contains=[standard.pk])
        | Q(number__in={batch.upload.arrival_entry for batch in batches})
        | Q(kind=Kind.UPLOAD_ANSWERED)
    )
    ours = {str(pk) for batch in batches for pk in (batch.pk, batch.upload_id, batch.lot_id)}
    return [
        entry
        for entry in Entry.objects.filter(concerned, log=partnership.pk).order_by("number")
        if (subject := _subject(entry)) is None or subject in ours
    ]


def _subject(entry: Entry) -> str | None:
    return next(
        (entry.facts[key] for key in ("batch", "upload", "lot") if key in entry.facts), None
    )
