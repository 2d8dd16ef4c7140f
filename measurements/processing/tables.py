"""A pass's rows in PostgreSQL's COPY text, which is several times quicker than bulk_create."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import orjson
from django.db import connection
from django.db.models import Model

from measurements.models import Batch, Measurement, Upload, Verdict
from measurements.processing.passes import Judged
from measurements.standings.columns import Row

# By lot, and then by batch.
Marks = Mapping[str, Mapping[str, Row]]
_UNMARKED: Row = {"status": "awaiting", "attempt": 1}
_ESCAPES = str.maketrans({"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"})


class Table(NamedTuple):
    name: str
    columns: list[str]
    text: bytes


def batch_tables(
    upload: Upload, number: int, judged: Sequence[Judged], marks: Marks
) -> list[Table]:
    """`number` is the pass's."""
    batches = _table(Batch, _batch_rows(upload, judged, marks))
    return [batches, *measurement_tables(upload, number, judged)]


def measurement_tables(upload: Upload, number: int, judged: Sequence[Judged]) -> list[Table]:
    return [
        _table(Measurement, _measurement_rows(str(upload.pk), judged)),
        _table(Verdict, _verdict_rows(number, judged)),
    ]


def copy(tables: Iterable[Table]) -> None:
    for table in (each for each in tables if each.text):
        columns = ", ".join(map(connection.ops.quote_name, table.columns))
        with (
            connection.wrap_database_errors,
            connection.cursor() as cursor,
            cursor.copy(f"COPY {table.name} ({columns}) FROM STDIN") as stream,
        ):
            stream.write(table.text)


def _table(model: type[Model], rows: Iterable[Row]) -> Table:
    """Free text in the rows must have been through `_text`."""
    listed = list(rows)
    lines = (
        "\t".join(["\\N" if each is None else str(each) for each in row.values()]) + "\n"
        for row in listed
    )
    return Table(model._meta.db_table, list(listed[0]) if listed else [], "".join(lines).encode())


def _text(value: str) -> str:
    is_plain = not ("\\" in value or "\t" in value or "\n" in value or "\r" in value)
    return value if is_plain else value.translate(_ESCAPES)


def _batch_rows(upload: Upload, judged: Sequence[Judged], marks: Marks) -> Iterator[Row]:
    """A batch that joins a known lot has no marks yet, and gets them with the lot's standing."""
    partnership, upload_id = str(upload.partnership_id), str(upload.pk)
    received_at = upload.received_at.isoformat()
    for each in judged:
        record, pin, verdict = each.specimen.first, each.pin, each.verdict
        main, its = verdict.main, marks.get(each.batch.lot_id, {}).get(each.batch.id, _UNMARKED)
        yield {
            "id": each.batch.id,
            "partnership_id": partnership,
            "standard_id": pin.standard_id,
            "standard_version_id": pin.version_id,
            "tolerance_version_id": pin.tolerance_id,
            "upload_id": upload_id,
            "row": record.row,
            "name": _text(each.batch.name),
            "lot_name": _text(each.batch.lot),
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
                "roll": _text(row.roll),
                "counts": row.counts,
                "reading_json": _text(row.reading),
                "fingerprint": fingerprint,
                "logged_lot": row.lot_id,
            }


def _verdict_rows(upload_pass: int, judged: Sequence[Judged]) -> Iterator[Row]:
    for each in judged:
        for row in each.rows:
            yield {
                "measurement_id": row.measurement,
                "verdict_json": _text(row.verdict),
                "engine": row.engine,
                "upload_pass": upload_pass,
            }


def _array(values: tuple[float, ...] | None) -> str | None:
    """psycopg's own dumping of a list is far slower."""
    return "{" + orjson.dumps(values).decode()[1:-1] + "}" if values else None
