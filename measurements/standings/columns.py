"""What is stored of a standing, and how many rows of it are written at once."""

from collections.abc import Container, Iterable, Sequence
from typing import Any

import msgspec
from django.db import connection

from evidence.lots.history import LotRecord
from evidence.lots.standing import effort_of, marks_of, objected_to, standing_of, worst_reading

Row = dict[str, Any]


def lot_columns(lot: LotRecord, objected: Container[str]) -> Row:
    standing, worst = standing_of(lot, objected), worst_reading(lot.history)
    attempts, is_right_first_time = effort_of(lot.history)
    return {
        "id": lot.id,
        "merged_into_id": lot.merged_into,
        "standing": standing.state,
        "standing_json": msgspec.json.encode(standing).decode(),
        "history_json": msgspec.json.encode(lot.history).decode(),
        "outcome": worst.outcome if worst else "",
        "deciding_id": worst and worst.id,
        "attempts": attempts,
        "is_right_first_time": is_right_first_time,
        "objected": objected_to(lot),
        "namesakes": lot.history.namesakes,
    }


def batch_columns(lot: LotRecord, objected: Container[str]) -> list[Row]:
    return [
        {"id": batch, "lot_id": lot.id} | marks._asdict()
        for batch, marks in marks_of(lot, objected)
    ]


def _differs(columns: Iterable[str]) -> str:
    return " OR ".join(f'stored."{each}" IS DISTINCT FROM wanted."{each}"' for each in columns)


def update(table: str, rows: Sequence[Row], columns: Sequence[str] = ()) -> None:
    """One statement, which touches only the rows that differ. bulk_update is quadratic."""
    if not rows:
        return
    columns = columns or [each for each in rows[0] if each != "id"]
    changes = ", ".join(f'"{each}" = wanted."{each}"' for each in columns)
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {table} AS stored SET {changes} "
            f"FROM json_populate_recordset(NULL::{table}, %s) AS wanted "
            f"WHERE stored.id = wanted.id AND stored.id = ANY(%s::uuid[]) "
            f"AND ({_differs(columns)})",
            [msgspec.json.encode(rows).decode(), id_array(each["id"] for each in rows)],
        )


def differing(table: str, rows: Sequence[Row]) -> list[str]:
    """The names of the stored rows that are not as these."""
    if not rows:
        return []
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT stored.name FROM json_populate_recordset(NULL::{table}, %s) AS wanted "
            f"LEFT JOIN {table} AS stored USING (id) WHERE {_differs(rows[0])} ORDER BY 1",
            [msgspec.json.encode(rows).decode()],
        )
        return [name or "?" for (name,) in cursor.fetchall()]


def id_array(ids: Iterable[str]) -> str:
    """psycopg's own dumping of a list is far slower."""
    return "{" + ",".join(ids) + "}"
