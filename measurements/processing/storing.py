"""Writes one pass of judged batches, and its ledger entry, in one transaction."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from uuid import UUID, uuid4

import orjson
from django.db import connection, transaction
from django.db.models import Model
from django.utils.translation import gettext as _

from audit import ledger
from audit.kinds import Kind
from colorimetry.formats.contents import Problem
from colorimetry.pairing import Assessment
from colorimetry.rule import Outcome
from colorimetry.specimens import Specimen
from colorimetry.verdicts import ENGINE_VERSION
from evidence import results
from evidence.canonical import digest
from evidence.results import ResultRow, results_csv
from measurements.actions.uploads import upload_event
from measurements.models import Batch, Measurement, Upload, Verdict
from measurements.processing.copies import flag_copies
from measurements.processing.job import Job
from measurements.processing.lots import WantedLot, find_or_add_lots
from measurements.processing.pins import Pin
from parties.webhooks import announce


@dataclass(slots=True)
class Judged:
    pin: Pin
    specimen: Specimen
    assessment: Assessment
    # The batch's.
    id: UUID = field(default_factory=uuid4)


class Named(NamedTuple):
    batch: str
    lot: str
    stage: str


@transaction.atomic
def store_pass(job: Job, judged: Sequence[Judged]) -> None:
    prints = {each.id: [r.fingerprint for r in each.specimen.readings] for each in judged}
    batches = _batch_rows(job, judged, prints)
    _copy(Batch, batches)
    names = [Named(each["name"], each["lot_name"], each["stage"]) for each in batches]
    rows = store_measurements(job, judged, names)
    log_pass(job, judged, rows)
    # Under the chain's lock, so that of two uploads at once the second sees the first.
    flag_copies(job.upload, prints)


def store_measurements(
    job: Job, judged: Sequence[Judged], names: Sequence[Named]
) -> list[list[ResultRow]]:
    """Returns the rows of each specimen."""
    upload, number = job.upload, job.upload.passes + 1
    rows = [_result_rows(upload, each, named) for each, named in zip(judged, names, strict=True)]
    measurements, verdicts = [], []
    for each, of_specimen in zip(judged, rows, strict=True):
        for row, reading in zip(of_specimen, each.specimen.readings, strict=True):
            measurements.append(
                {"id": row.measurement, "batch_id": row.batch, "upload_id": upload.pk}
                | {"row": row.row, "source": row.source, "roll": row.roll, "counts": row.counts}
                | {"reading_json": row.reading, "fingerprint": reading.fingerprint}
            )
            verdicts.append(
                {"measurement_id": row.measurement, "verdict_json": row.verdict}
                | {"engine": row.engine, "upload_pass": number}
            )
    _copy(Measurement, measurements)
    _copy(Verdict, verdicts)
    counts = Counter(upload.counts) + Counter(
        each.assessment.overall.outcome.value for each in judged
    )
    job.save(counts=dict(counts), passes=number, tries=1)
    return rows


def log_pass(job: Job, judged: Sequence[Judged], rows: Sequence[list[ResultRow]]) -> None:
    upload = job.upload
    by_standard: dict[UUID, list[ResultRow]] = defaultdict(list)
    for each, of_specimen in zip(judged, rows, strict=True):
        by_standard[each.pin.standard.pk] += of_specimen
    facts: dict[str, object] = {
        "pass": upload.passes,
        "sha256": upload.file_id,
        "arrival_entry": upload.arrival_entry,
        "answers": upload.answers,
        "format": results.FORMAT_VERSION,
        "results": {
            str(standard): {"rows": len(its), "digest": digest(results_csv(its))}
            for standard, its in by_standard.items()
        },
    }
    assert upload.partnership is not None
    announce(
        upload.partnership,
        "verdicts",
        lambda: {"upload": upload.pk, "verdicts": list(map(_for_webhook, judged, rows))},
    )
    # Foreign keys are otherwise checked at commit, with the chain's lock held.
    connection.check_constraints()
    tolerances = list({each.pin.tolerance.tolerance_id for each in judged})
    ledger.append(
        None, [upload_event(upload, Kind.UPLOAD_JUDGED, facts, [*by_standard], tolerances)]
    )


def _for_webhook(judged: Judged, rows: list[ResultRow]) -> dict[str, object]:
    verdict, row = judged.assessment.overall, rows[0]
    named = {key: getattr(row, key) for key in ("batch", "name", "lot", "stage", "source")}
    return named | {
        "standard": judged.pin.standard.name,
        "verdict": verdict.outcome,
        "de": verdict.main.value,
    }


def _batch_rows(
    job: Job, judged: Sequence[Judged], prints: dict[UUID, list[str]]
) -> list[dict[str, Any]]:
    upload, redo = job.upload, job.upload.redo_of
    names, wanted = [], []
    for each in judged:
        record, standard = each.specimen.first, each.pin.standard.pk
        # Rows without a name must not pass for attempts at one lot across files.
        names.append(record.name or f"{upload.pk.hex[:6]}/{record.row}")
        lot_name = redo.name if redo and redo.standard_id == standard else record.lot or names[-1]
        wanted.append(WantedLot(str(standard), lot_name, record.order or upload.order))
    standard_prints = {
        version.pk: {reading.fingerprint for reading in version.readings}
        for version in {each.pin.version for each in judged}
    }
    rows = []
    lots = find_or_add_lots(upload, wanted)
    for each, name, want, lot in zip(judged, names, wanted, lots, strict=True):
        record, pin, verdict = each.specimen.first, each.pin, each.assessment.overall
        if want.order and want.order != lot.order:
            message = _("This lot belongs to order %s already, and stays there.") % lot.order
            job.warnings.append(Problem(message, record.row, record.line, name))
        rows.append(
            {
                "id": each.id,
                "partnership_id": upload.partnership_id,
                "standard_id": pin.standard.pk,
                "standard_version_id": pin.version.pk,
                "tolerance_version_id": pin.tolerance.pk,
                "upload_id": upload.pk,
                "row": record.row,
                "name": name,
                "lot_name": want.name,
                "lot_id": lot.id,
                "stage": upload.stage,
                "received_at": upload.received_at,
                "measured_at": record.reading.measured_at,
                "outcome": verdict.outcome.value,
                "de": verdict.main.value,
                "culprit": next(iter(verdict.culprits(pin.tolerance.terms)), None),
                "lab": _array(verdict.main.sample_lab),
                "standard_lab": _array(verdict.main.standard_lab),
                "copies_standard": not standard_prints[pin.version.pk].isdisjoint(prints[each.id]),
                "status": _first_status(upload, pin, verdict.outcome).value,
            }
        )
    return rows


def _array(values: tuple[float, ...] | None) -> str | None:
    """psycopg's own dumping of a list is far slower."""
    return "{" + orjson.dumps(values).decode()[1:-1] + "}" if values else None


def _first_status(upload: Upload, pin: Pin, outcome: Outcome) -> Batch.Status:
    if upload.historical:
        return Batch.Status.HISTORICAL
    if outcome is Outcome.PASS and upload.stage not in pin.tolerance.terms.decision_stages:
        return Batch.Status.CLEARED
    return Batch.Status.AWAITING


def _result_rows(upload: Upload, judged: Judged, named: Named) -> list[ResultRow]:
    source = upload.source
    assessment = judged.assessment
    return [
        ResultRow(
            row=part.row,
            measurement=str(uuid4()),
            batch=str(judged.id),
            name=named.batch,
            lot=named.lot,
            stage=named.stage,
            source=source,
            roll=part.roll,
            counts=int(counts),
            standard_version=str(judged.pin.version.pk),
            tolerance_version=str(judged.pin.tolerance.pk),
            engine=ENGINE_VERSION,
            reading=orjson.dumps(part.reading.to_json()).decode(),
            verdict=orjson.dumps(verdict.to_json()).decode(),
        )
        for part, verdict, counts in zip(
            judged.specimen.parts, assessment.verdicts, assessment.counts, strict=True
        )
    ]


def _copy(model: type[Model], rows: Iterable[dict[str, Any]]) -> None:
    """Several times quicker than bulk_create, which matters at 20,000 rows."""
    table = list(rows)
    columns = ", ".join(map(connection.ops.quote_name, table[0]))
    statement = f"COPY {model._meta.db_table} ({columns}) FROM STDIN"
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(statement) as copy,
    ):
        for row in table:
            copy.write_row(tuple(row.values()))
