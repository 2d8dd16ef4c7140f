"""Writes one pass of judged batches, and its ledger entry, in one transaction."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any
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
from measurements.processing.job import Job
from measurements.processing.lots import WantedLot, find_or_add_lots
from measurements.processing.pins import Pin

# Each new batch whose reading an earlier, standing batch of the partnership also has.
_FLAG_COPIES = """
    UPDATE measurements_batch SET copy_of_id = found.original
    FROM (
        SELECT DISTINCT ON (new.batch) new.batch, original.id AS original
        FROM unnest(%(batches)s::uuid[], %(rows)s::int[], %(fingerprints)s::uuid[])
            AS new (batch, row, fingerprint)
        CROSS JOIN LATERAL (
            SELECT batch.id FROM measurements_measurement AS measurement
            JOIN measurements_batch AS batch ON batch.id = measurement.batch_id
            WHERE measurement.fingerprint = new.fingerprint
                AND batch.partnership_id = %(partnership)s
                AND batch.status <> 'withdrawn'
                AND batch.copy_of_id IS NULL
                AND (batch.upload_id <> %(upload)s OR batch.row < new.row)
            ORDER BY batch.received_at, batch.row LIMIT 1
        ) AS original
    ) AS found
    WHERE id = found.batch
"""


@dataclass(slots=True)
class Judged:
    pin: Pin
    specimen: Specimen
    assessment: Assessment
    id: UUID = field(default_factory=uuid4)


@transaction.atomic
def store_pass(job: Job, judged: Sequence[Judged]) -> None:
    upload, number = job.upload, job.upload.passes + 1
    prints = {each.id: [r.fingerprint for r in each.specimen.readings] for each in judged}
    batches = _batch_rows(job, judged, prints)
    by_standard: dict[UUID, list[ResultRow]] = defaultdict(list)
    measurements, verdicts = [], []
    for each, batch in zip(judged, batches, strict=True):
        rows = _result_rows(upload, each, batch)
        by_standard[each.pin.standard.pk] += rows
        for row, fingerprint in zip(rows, prints[each.id], strict=True):
            measurements.append(
                {"id": row.measurement, "batch_id": row.batch, "upload_id": upload.pk}
                | {"row": row.row, "source": row.source, "roll": row.roll, "counts": row.counts}
                | {"reading_json": row.reading, "fingerprint": fingerprint}
            )
            verdicts.append(
                {"measurement_id": row.measurement, "verdict_json": row.verdict}
                | {"engine": row.engine, "upload_pass": number}
            )
    for model, table in ((Batch, batches), (Measurement, measurements), (Verdict, verdicts)):
        _copy(model, table)
    counts = Counter(upload.counts) + Counter(batch["outcome"] for batch in batches)
    job.save(counts=dict(counts), passes=number, tries=1)
    # Foreign keys are otherwise checked at commit, with the chain's lock held.
    connection.check_constraints()
    facts: dict[str, object] = {
        "pass": number,
        "sha256": upload.file_id,
        "arrival_entry": upload.arrival_entry,
        "answers": upload.answers,
        "format": results.FORMAT_VERSION,
        "results": {
            str(standard): {"rows": len(rows), "digest": digest(results_csv(rows))}
            for standard, rows in by_standard.items()
        },
    }
    tolerances = list({each.pin.tolerance.tolerance_id for each in judged})
    ledger.append(
        None, [upload_event(upload, Kind.UPLOAD_JUDGED, facts, [*by_standard], tolerances)]
    )
    # Under the chain's lock, so that of two uploads at once the second sees the first.
    _flag_copies(upload, judged, prints)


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
        wanted.append(WantedLot(standard, lot_name, record.order or upload.order))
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
                "lab": verdict.main.sample_lab and list(verdict.main.sample_lab),
                "copies_standard": not standard_prints[pin.version.pk].isdisjoint(prints[each.id]),
                "status": _first_status(upload, pin, verdict.outcome).value,
            }
        )
    return rows


def _first_status(upload: Upload, pin: Pin, outcome: Outcome) -> Batch.Status:
    if upload.historical:
        return Batch.Status.HISTORICAL
    if outcome is Outcome.PASS and upload.stage not in pin.tolerance.terms.decision_stages:
        return Batch.Status.CLEARED
    return Batch.Status.AWAITING


def _result_rows(upload: Upload, judged: Judged, batch: dict[str, Any]) -> list[ResultRow]:
    source = Measurement.Source.BUYER if upload.historical else Measurement.Source.SUPPLIER
    assessment = judged.assessment
    return [
        ResultRow(
            row=part.row,
            measurement=str(uuid4()),
            batch=str(judged.id),
            name=batch["name"],
            lot=batch["lot_name"],
            stage=upload.stage,
            source=source.value,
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


def _flag_copies(upload: Upload, judged: Sequence[Judged], prints: dict[UUID, list[str]]) -> None:
    rows = [(each.id, each.specimen.first.row, one) for each in judged for one in prints[each.id]]
    columns = dict(
        zip(("batches", "rows", "fingerprints"), map(list, zip(*rows, strict=True)), strict=True)
    )
    with connection.cursor() as cursor:
        cursor.execute(
            _FLAG_COPIES, columns | {"partnership": upload.partnership_id, "upload": upload.pk}
        )
