"""What is stored of a standing, and how many rows of it are written at once."""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any, NamedTuple

import msgspec
from django.db import connection

from evidence.lots.book import Book
from evidence.lots.history import LotRecord
from evidence.lots.requests import RequestRecord
from evidence.lots.rounds import Progress, RequestState, progress_of, state_of, timing_of
from evidence.lots.standing import (
    Choice,
    effort_of,
    marks_of,
    objected_to,
    standing_of,
    worst_reading,
)

Row = dict[str, Any]
# While PostgreSQL still takes a table to be empty, it compares each row with every other.
_AT_ONCE = 250


def lot_columns(lot: LotRecord, objected: Container[str], choice: Choice | None = None) -> Row:
    standing, worst = standing_of(lot, objected, choice), worst_reading(lot.history)
    attempts, is_right_first_time = effort_of(lot.history)
    return {
        "id": lot.id,
        "merged_into_id": lot.merged_into,
        "request_id": lot.history.request or None,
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


def request_columns(request: RequestRecord, progress: Progress, choice: Choice) -> Row:
    state, last = state_of(request, progress, choice), next(reversed(progress.rounds), None)
    waiting = next((each for each in reversed(progress.rounds) if each.is_open), None)
    best = progress.chosen or (shown.best if (shown := waiting or last) else None)
    if progress.chosen:
        number, since = progress.chosen.round, progress.chosen.answered or progress.chosen.sent
    elif unanswered := waiting or (
        last if last and choice.is_dropped and not last.answered else None
    ):
        number, since = unanswered.number, unanswered.sent
    else:
        number, since = progress.next_round, last.answered if last else request.asked
    return {
        "id": request.id,
        "state": state,
        "is_planned": bool(request.asked),
        "reference": request.reference,
        "owner_id": request.owner or None,
        "round": number,
        "due": request.dues.get(number),
        "rounds": len(progress.rounds),
        "since": since or None,
        "best_batch": best and best.batch,
        "best_de": best and best.de,
        "best_outcome": best.outcome if best else "",
        "is_best_can_do": (
            state is RequestState.APPROVED and choice.holds and request.best_can_do >= choice.entry
        ),
        **timing_of(request, progress)._asdict(),
        "record_json": msgspec.json.encode(request).decode(),
        "progress_json": msgspec.json.encode(progress).decode(),
    }


class Rows(NamedTuple):
    requests: list[Row]
    lots: list[Row]
    batches: list[Row]


def rows_of(book: Book, objected: Callable[[LotRecord], Container[str]]) -> Rows:
    """The book must have every lot of its requests, and the request of each of its lots."""
    rows, choices, options = Rows([], [], []), {}, book.options()
    for pk, request in book.requests.items():
        its = options[pk]
        progress, choices[pk] = progress_of(request, its, objected(its[0]) if its else ())
        rows.requests.append(request_columns(request, progress, choices[pk]))
    for lot in book.lots.values():
        held = objected(lot)
        rows.lots.append(lot_columns(lot, held, choices.get(lot.history.request)))
        rows.batches.extend(batch_columns(lot, held))
    return rows


def _differs(columns: Iterable[str]) -> str:
    return " OR ".join(f'stored."{each}" IS DISTINCT FROM wanted."{each}"' for each in columns)


def update(table: str, rows: Sequence[Row], columns: Sequence[str] = ()) -> None:
    """It touches only the rows that differ. bulk_update is quadratic."""
    if not rows:
        return
    columns = columns or [each for each in rows[0] if each != "id"]
    changes = ", ".join(f'"{each}" = wanted."{each}"' for each in columns)
    statement = (
        f"UPDATE {table} AS stored SET {changes} "
        f"FROM json_populate_recordset(NULL::{table}, %s) AS wanted "
        f"WHERE stored.id = wanted.id AND stored.id = ANY(%s::uuid[]) AND ({_differs(columns)})"
    )
    with connection.cursor() as cursor:
        for part in (rows[at : at + _AT_ONCE] for at in range(0, len(rows), _AT_ONCE)):
            ids = id_array(each["id"] for each in part)
            cursor.execute(statement, [msgspec.json.encode(part).decode(), ids])


def differing(table: str, rows: Sequence[Row], label: str = "name") -> list[str]:
    """The names of the stored rows that are not as these."""
    if not rows:
        return []
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT stored.{label} FROM json_populate_recordset(NULL::{table}, %s) AS wanted "
            f"LEFT JOIN {table} AS stored USING (id) WHERE {_differs(rows[0])} ORDER BY 1",
            [msgspec.json.encode(rows).decode()],
        )
        return [name or "?" for (name,) in cursor.fetchall()]


def id_array(ids: Iterable[str]) -> str:
    """psycopg's own dumping of a list is far slower."""
    return "{" + ",".join(ids) + "}"
