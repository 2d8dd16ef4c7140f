"""Puts the lab dips that were stored before there were requests into requests and rounds.

This is logged like any other change, so standings still follow from the ledger alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

import msgspec
from django.db import migrations

from audit import ledger
from audit.kinds import Kind
from audit.ledger import Event
from evidence.lots.book import Book
from evidence.lots.history import History, LotRecord, RollReading
from evidence.lots.standing import APPROVED, objected_to, standing_of
from measurements.standings import columns

# Named here, since a later release may store more than the tables have at this point.
_OF_LOTS = ("request_id", "standing", "standing_json", "history_json", "namesakes")
_OF_REQUESTS = (
    *("state", "round", "rounds", "since", "best_batch", "best_de", "best_outcome"),
    *("supplier_days", "buyer_days", "record_json", "progress_json"),
)


@dataclass
class Series:
    """The dips of one request, and the entry after which no more joined it."""

    began: str
    rounds: list[list[tuple[LotRecord, RollReading]]] = field(default_factory=list)
    approved_at: float = float("inf")
    has_acceptance: bool = False
    # The first rejection in its last round.
    rejected_at: float = float("inf")

    def add(self, lot: LotRecord, reading: RollReading) -> None:
        if not self.rounds or self.rejected_at < reading.place[0]:
            self.rounds.append([])
            self.rejected_at = float("inf")
        self.rounds[-1].append((lot, reading))
        rejections = (
            each.entry
            for each in lot.history.events
            if each.outcome in {"reject", "rework"} and reading.batch in each.batches
        )
        self.rejected_at = min([self.rejected_at, *rejections])


def series_of(lots: list[LotRecord]) -> list[Series]:
    """Each dip that the buyer accepted gets a request of its own, and so stays accepted."""
    objected = {mark for lot in lots for mark in objected_to(lot)}
    readings = [(lot, each) for lot in lots for each in lot.history.readings if not each.is_moved]
    found: list[Series] = []
    of_lot: dict[str, Series] = {}
    present = None
    for lot, reading in sorted(readings, key=lambda each: each[1].place):
        if lot.id not in of_lot:
            if present is None or present.approved_at < reading.place[0]:
                found.append(present := Series(reading.time))
            series, accepted = present, lot.history.last_acceptance
            if accepted and present.has_acceptance:
                found.append(series := Series(reading.time))
            series.has_acceptance |= bool(accepted)
            if standing_of(lot, objected).state in APPROVED:
                approved = accepted or lot.history.readings[-1].place[0]
                series.approved_at = min(series.approved_at, approved)
            of_lot[lot.id] = series
        of_lot[lot.id].add(lot, reading)
    return found


def events_of(request: Any, series: Series, advice: dict[str, str]) -> Iterator[Event]:
    named = {"request": request.pk, "name": request.standard.name, "upgrade": True}

    def event(kind: Kind, **facts: object) -> Event:
        return Event(request.partnership_id, kind, named | facts, [request.standard_id])

    yield event(Kind.REQUEST_MADE, material=None, planned=False)
    for number, its in enumerate(series.rounds, 1):
        batches = list(dict.fromkeys(reading.batch for _lot, reading in its))
        given = next((advice[each] for each in reversed(batches) if each in advice), "")
        yield event(
            Kind.OPTIONS_SENT, round=number, batches=batches, needs_decision=False, advice=given
        )


def _record(lot: Any) -> LotRecord:
    history = msgspec.json.decode(lot.history_json, type=History)
    names = str(lot.pk), str(lot.standard_id), lot.name, lot.stage, lot.historical
    return LotRecord(*names, history, lot.merged_into_id and str(lot.merged_into_id))


def place(apps: Any, partnership: UUID, standard: Any) -> None:
    lots = apps.get_model("measurements", "Lot").objects.filter(
        partnership=partnership, standard=standard
    )
    stored = {str(each.pk): each for each in lots.filter(stage="lab_dip", historical=False)}
    book = Book(map(_record, stored.values()))
    decisions = apps.get_model("measurements", "Decision").objects.filter(batch__lot__in=stored)
    advised = decisions.exclude(advice="").order_by("entry_number").values_list("batch", "advice")
    advice, events = {str(batch): text for batch, text in advised}, list[Event]()
    for series in series_of(list(book.lots.values())):
        request = apps.get_model("measurements", "Request").objects.create(
            buyer_id=standard.buyer_id,
            partnership_id=partnership,
            standard=standard,
            began_at=series.began,
        )
        events += events_of(request, series, advice)
    entries = ledger.append(None, events)
    for entry in entries:
        book.apply(entry.disclosed)
    objected = {
        mark
        for each in lots.exclude(objected=[]).values_list("objected", flat=True)
        for mark in each
    }
    rows = columns.rows_of(book, lambda _lot: objected)
    columns.update("measurements_request", rows.requests, _OF_REQUESTS)
    columns.update("measurements_lot", rows.lots, _OF_LOTS)
    changed = [row["id"] for row in rows.lots if row["standing"] != stored[row["id"]].standing]
    if changed:
        lots.filter(pk__in=changed).update(changed_at=entries[-1].time)


def fill_in(apps: Any, _editor: Any) -> None:
    dips = apps.get_model("measurements", "Lot").objects.filter(stage="lab_dip", historical=False)
    standards = apps.get_model("measurements", "Standard").objects
    for partnership, standard in dips.values_list("partnership", "standard").distinct():
        place(apps, partnership, standards.get(pk=standard))
    # The scores are worked out again, with lab dips apart, when they are next read.
    for name in ("Score", "ScoredUpTo"):
        apps.get_model("measurements", name).objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [("measurements", "0006_requests")]
    operations = [migrations.RunPython(fill_in, migrations.RunPython.noop)]
