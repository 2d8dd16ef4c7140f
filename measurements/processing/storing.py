"""Writes one pass of judged batches, and its ledger entry, in one transaction."""

from collections import Counter
from collections.abc import Iterator, Sequence
from uuid import UUID

import orjson
from django.db import connection, transaction
from django.db.models import Model
from django.utils.translation import gettext as _

from audit import ledger
from audit.kinds import Kind
from colorimetry.formats.contents import Problem
from colorimetry.rule import Outcome
from evidence import results
from measurements.actions.uploads import upload_event
from measurements.models import Batch, Measurement, Upload, Verdict
from measurements.processing.copies import flag_copies
from measurements.processing.job import Job
from measurements.processing.lots import WantedLot, find_or_add_lots
from measurements.processing.passes import Judged, Pass
from measurements.processing.pins import Pin
from parties.webhooks import announce

Row = dict[str, object]


@transaction.atomic
def store_pass(job: Job, done: Pass) -> None:
    _copy(Batch, _batch_rows(job.upload, done.judged, _lots(job, done.judged)))
    store_measurements(job, done.judged)
    log_pass(job.upload, done)
    # Under the chain's lock, so that of two uploads at once the second sees the first.
    flag_copies(job.upload, {each.batch.id: each.fingerprints for each in done.judged})


def store_measurements(job: Job, judged: Sequence[Judged]) -> None:
    upload, number = job.upload, job.upload.passes + 1
    _copy(Measurement, _measurement_rows(str(upload.pk), judged))
    _copy(Verdict, _verdict_rows(number, judged))
    counts = Counter(upload.counts) + Counter(str(each.verdict.outcome) for each in judged)
    job.save(counts=dict(counts), passes=number, tries=1)


def log_pass(upload: Upload, done: Pass) -> None:
    facts: dict[str, object] = {
        "pass": upload.passes,
        "sha256": upload.file_id,
        "arrival_entry": upload.arrival_entry,
        "answers": upload.answers,
        "format": results.FORMAT_VERSION,
        "results": done.results,
    }
    assert upload.partnership is not None
    announce(
        upload.partnership,
        "verdicts",
        lambda: {"upload": upload.pk, "verdicts": list(map(_for_webhook, done.judged))},
    )
    # Foreign keys are otherwise checked at commit, with the chain's lock held.
    connection.check_constraints()
    standards = list(map(UUID, done.results))
    tolerances = list({pin.tolerance.tolerance_id for pin in {each.pin for each in done.judged}})
    ledger.append(None, [upload_event(upload, Kind.UPLOAD_JUDGED, facts, standards, tolerances)])


def _for_webhook(judged: Judged) -> Row:
    named = {
        key: getattr(judged.rows[0], key) for key in ("batch", "name", "lot", "stage", "source")
    }
    return named | {
        "standard": judged.pin.standard.name,
        "verdict": judged.verdict.outcome,
        "de": judged.verdict.main.value,
    }


def _lots(job: Job, judged: Sequence[Judged]) -> list[str]:
    order = job.upload.order
    wanted = [
        WantedLot(each.pin.standard_id, each.batch.lot, each.specimen.first.order or order)
        for each in judged
    ]
    lots = find_or_add_lots(job.upload, wanted)
    for each, want, lot in zip(judged, wanted, lots, strict=True):
        if want.order and want.order != lot.order:
            record = each.specimen.first
            message = _("This lot belongs to order %s already, and stays there.") % lot.order
            job.warnings.append(Problem(message, record.row, record.line, each.batch.name))
    return [lot.id for lot in lots]


def _batch_rows(upload: Upload, judged: Sequence[Judged], lots: Sequence[str]) -> Iterator[Row]:
    partnership, upload_id = str(upload.partnership_id), str(upload.pk)
    received_at = upload.received_at.isoformat()
    for each, lot in zip(judged, lots, strict=True):
        record, pin, verdict = each.specimen.first, each.pin, each.verdict
        main = verdict.main
        yield {
            "id": each.batch.id,
            "partnership_id": partnership,
            "standard_id": pin.standard_id,
            "standard_version_id": pin.version_id,
            "tolerance_version_id": pin.tolerance_id,
            "upload_id": upload_id,
            "row": record.row,
            "name": each.batch.name,
            "lot_name": each.batch.lot,
            "lot_id": lot,
            "stage": each.batch.stage,
            "received_at": received_at,
            "measured_at": record.reading.measured_at,
            "outcome": str(verdict.outcome),
            "de": main.value,
            "culprit": next(iter(verdict.culprits(pin.terms)), None),
            "lab": _array(main.sample_lab),
            "standard_lab": _array(main.standard_lab),
            "copies_standard": not pin.fingerprints.isdisjoint(each.fingerprints),
            "status": str(_first_status(upload, pin, verdict.outcome)),
        }


def _measurement_rows(upload_id: str, judged: Sequence[Judged]) -> Iterator[Row]:
    for each in judged:
        for row, fingerprint in zip(each.rows, each.fingerprints, strict=True):
            yield {
                "id": row.measurement,
                "batch_id": row.batch,
                "upload_id": upload_id,
                "row": row.row,
                "source": row.source,
                "roll": row.roll,
                "counts": row.counts,
                "reading_json": row.reading,
                "fingerprint": fingerprint,
            }


def _verdict_rows(upload_pass: int, judged: Sequence[Judged]) -> Iterator[Row]:
    for each in judged:
        for row in each.rows:
            yield {
                "measurement_id": row.measurement,
                "verdict_json": row.verdict,
                "engine": row.engine,
                "upload_pass": upload_pass,
            }


def _array(values: tuple[float, ...] | None) -> str | None:
    """psycopg's own dumping of a list is far slower."""
    return "{" + orjson.dumps(values).decode()[1:-1] + "}" if values else None


def _first_status(upload: Upload, pin: Pin, outcome: Outcome) -> Batch.Status:
    if upload.historical:
        return Batch.Status.HISTORICAL
    if outcome is Outcome.PASS and upload.stage not in pin.terms.decision_stages:
        return Batch.Status.CLEARED
    return Batch.Status.AWAITING


def _copy(model: type[Model], rows: Iterator[Row]) -> None:
    """Several times quicker than bulk_create, and PostgreSQL works while the rows are made."""
    first = next(rows)
    columns = ", ".join(map(connection.ops.quote_name, first))
    statement = f"COPY {model._meta.db_table} ({columns}) FROM STDIN"
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(statement) as copy,
    ):
        copy.write_row(tuple(first.values()))
        for row in rows:
            copy.write_row(tuple(row.values()))
