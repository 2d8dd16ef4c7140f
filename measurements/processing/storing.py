"""Writes one pass of judged batches, and its ledger entry, in one transaction."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from uuid import UUID

import orjson
from django.db import connection, transaction
from django.db.models import Model

from audit import ledger
from audit.kinds import Kind
from audit.models import Entry
from colorimetry.rule import Outcome
from evidence import results
from evidence.lots.standing import may_ship
from measurements.actions.uploads import upload_event
from measurements.models import Batch, Lot, Measurement, SentAgain, Upload, Verdict
from measurements.processing.copies import flag_copies
from measurements.processing.job import Job
from measurements.processing.lots import Placing
from measurements.processing.passes import Judged, Pass
from parties.webhooks import announce

Row = dict[str, object]
_UNMARKED: Row = {"status": "awaiting", "attempt": 1}


@transaction.atomic
def store_pass(job: Job, done: Pass) -> None:
    placing = Placing(job, done.judged)
    if placing.standings:
        done = Pass.of(placing.judged)
    if done.judged:
        _copy(Batch, _batch_rows(job.upload, done.judged, placing.marks))
    store_measurements(job, done.judged, placing.outcomes, placing.sent_again)
    log_pass(job.upload, done, placing.sent_again)
    # Under the chain's lock, so that of two uploads at once the second sees the first.
    flag_copies(job.upload, {each.batch.id: each.fingerprints for each in done.judged})
    job.note_changes(placing.save_standings())
    announce_verdicts(job.upload, done)


def store_measurements(
    job: Job, judged: Sequence[Judged], outcomes: Sequence[Outcome], again: Sequence[SentAgain]
) -> None:
    """`outcomes` are those of the file's specimens, whether they are stored now or were before."""
    upload, number = job.upload, job.upload.passes + 1
    if judged:
        _copy(Measurement, _measurement_rows(str(upload.pk), judged))
        _copy(Verdict, _verdict_rows(number, judged))
    SentAgain.objects.bulk_create(again, batch_size=2000)
    counts = Counter(upload.counts) + Counter(map(str, outcomes))
    job.save(counts=dict(counts), passes=number, tries=1)


def log_pass(upload: Upload, done: Pass, again: Sequence[SentAgain]) -> list[Entry]:
    events = []
    if done.judged:
        facts: dict[str, object] = {
            "pass": upload.passes,
            "sha256": upload.file_id,
            "arrival_entry": upload.arrival_entry,
            "answers": upload.answers,
            "format": results.FORMAT_VERSION,
            "results": done.results,
        }
        standards = list(map(UUID, done.results))
        tolerances = [pin.tolerance.tolerance_id for pin in {each.pin for each in done.judged}]
        events.append(upload_event(upload, Kind.UPLOAD_JUDGED, facts, standards, tolerances))
    if again:
        facts = {"rows": [each.row for each in again]}
        events.append(upload_event(upload, Kind.UPLOAD_ROWS_SENT_BEFORE, facts))
    # Foreign keys are otherwise checked at commit, with the chain's lock held.
    connection.check_constraints()
    return ledger.append(None, events)


def announce_verdicts(upload: Upload, done: Pass) -> None:
    def data() -> dict[str, object]:
        lots = Lot.objects.filter(pk__in={each.batch.lot_id for each in done.judged})
        standings = {str(pk): standing for pk, standing in lots.values_list("pk", "standing")}
        verdicts = [_for_webhook(each, standings[each.batch.lot_id]) for each in done.judged]
        return {"upload": upload.pk, "verdicts": verdicts}

    if upload.partnership and done.judged:
        announce(upload.partnership, "verdicts", data)


def _for_webhook(judged: Judged, standing: str) -> Row:
    named = ("batch", "name", "lot", "lot_id", "stage", "source")
    return {key: getattr(judged.rows[0], key) for key in named} | {
        "standard": judged.pin.standard.name,
        "verdict": judged.verdict.outcome,
        "de": judged.verdict.main.value,
        "standing": standing,
        "may_ship": may_ship(judged.batch.stage, standing),
    }


def _batch_rows(
    upload: Upload, judged: Sequence[Judged], marks: Mapping[str, Row]
) -> Iterator[Row]:
    """A batch that joins a known lot has no marks yet, and gets them with the lot's standing."""
    partnership, upload_id = str(upload.partnership_id), str(upload.pk)
    received_at = upload.received_at.isoformat()
    for each in judged:
        record, pin, verdict = each.specimen.first, each.pin, each.verdict
        main, its = verdict.main, marks.get(each.batch.id, _UNMARKED)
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
            "lot_id": each.batch.lot_id,
            "stage": each.batch.stage,
            "received_at": received_at,
            "measured_at": record.reading.measured_at,
            "outcome": str(verdict.outcome),
            "de": main.value,
            "culprit": next(iter(verdict.culprits(pin.terms)), None),
            "lab": _array(main.sample_lab),
            "standard_lab": _array(main.standard_lab),
            "copies_standard": not pin.fingerprints.isdisjoint(each.fingerprints),
            "status": its["status"],
            "attempt": its["attempt"],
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
                "logged_lot": row.lot_id,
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
