"""Works out again the standings that a report states, and what became of its lots afterwards."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from colorimetry.errors import BadInput
from colorimetry.i18n import gettext as _
from evidence.agreements import Agreements
from evidence.bundle import Tampered
from evidence.lots import words
from evidence.lots.book import Book
from evidence.lots.history import Event, What
from evidence.lots.replay import Replay
from evidence.lots.standing import RULES_VERSION, State
from evidence.lots.stated import Stated, stated_of
from evidence.passes import Pass
from evidence.record import Disclosed, Record
from evidence.results import ResultRow

_OVERTAKING = {What.DECIDED, What.SETTLED, What.SECOND_READING, What.DISPUTE_OPENED}


@dataclass
class Review:
    # None for a report of format 1, which states no standings.
    count: int | None = None
    faults: list[str] = field(default_factory=list)
    overtaken: list[str] = field(default_factory=list)
    remeasured: list[str] = field(default_factory=list)


def review(
    report: Disclosed, data: bytes, record: Record, passes: Sequence[Pass], agreements: Agreements
) -> Review:
    results: dict[int, dict[str, list[ResultRow]]] = defaultdict(dict)
    for each in passes:
        results[each.number][each.standard] = each.rows
    replay, facts = Replay(record, results, agreements.terms), report.facts
    if "lots" not in facts:
        return Review(overtaken=list(_later_events(replay.through(), report.header.number)))
    if facts["rules"] > RULES_VERSION:
        raise BadInput(_("This evidence comes from a newer Shadebook. Upgrade to verify it."))
    if not 0 < facts["as_of"] < report.header.number:
        raise Tampered(
            _("The report says that it is based on an entry that is not earlier than the report.")
        )
    claimed, book = [Stated(**each) for each in facts["lots"]], replay.through(facts["as_of"])
    standings = book.standings()
    then = {pk: stated_of(lot, standings[pk].state) for pk, lot in book.lots.items()}
    found = Review(len(claimed), list(_misstated(claimed, json.loads(data), then)))
    standings = (book := replay.through()).standings()
    for was in (then[each.id] for each in claimed if each.id in then):
        now = stated_of(book.lots[was.id], standings[was.id].state)
        if now.standing != was.standing:
            found.overtaken.append(f"{_changed(was, now)} {words.reason(standings[was.id])}")
        elif now.readings != was.readings:
            said = _("Lot %s has the same standing, but its readings have changed.")
            found.remeasured.append(said % was.name)
    return found


def _changed(was: Stated, now: Stated) -> str:
    said = (
        _("Lot %(lot)s was “%(was)s” on the report. It is now “%(now)s”, and may ship.")
        if now.may_ship
        else _("Lot %(lot)s was “%(was)s” on the report. It is now “%(now)s”, and may not ship.")
    )
    labels = {"was": words.label(was.standing), "now": words.label(now.standing)}
    return said % (labels | {"lot": was.name})


def _misstated(
    claimed: Sequence[Stated], document: dict[str, Any], then: Mapping[str, Stated]
) -> Iterator[str]:
    """In the ledger's entry, in the report's own list, and in the cells that people read."""
    listed = [Stated(**each) for each in document["lots"]]
    if {each.id for each in listed} != {each.id for each in claimed}:
        yield _("The report does not cover the lots that its ledger entry names.")
    said = [each._asdict() for each in (*claimed, *listed)] + list(_standing_cells(document))
    faults = []
    for each in said:
        if (true := then.get(each["id"])) is None:
            faults.append(_("The report states a standing for a lot that is not in the ledger."))
        elif each["standing"] != true.standing:
            stated = words.label(each["standing"]) if each["standing"] in set(State) else "?"
            faults.append(
                _("The report states “%(stated)s” for lot %(lot)s. The ledger gives “%(true)s”.")
                % {"stated": stated, "lot": true.name, "true": words.label(true.standing)}
            )
        elif any(each[name] != value for name, value in true._asdict().items() if name in each):
            said_wrongly = _(
                "For lot %s, the report is wrong about its name, its readings or whether it "
                "may ship."
            )
            faults.append(said_wrongly % true.name)
    yield from dict.fromkeys(faults)


def _standing_cells(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    blocks = (block for section in document["sections"] for block in section["blocks"])
    rows = (row for block in blocks if block["kind"] == "table" for row in block["rows"])
    return (cell for row in rows for cell in row["cells"] if "standing" in cell)


def _later_events(book: Book, entry_number: int) -> Iterator[str]:
    """A report of format 1 does not say which lots it covers, so this takes all its standards'."""
    standings = book.standings()
    for lot in (each for each in book.lots.values() if not each.merged_into):
        later = [
            _told(each)
            for each in lot.history.events
            if each.entry > entry_number and each.what in _OVERTAKING
        ]
        if later:
            said = _("Lot %(lot)s, after the report: %(events)s It is now “%(now)s”.")
            now = words.label(standings[lot.id].state)
            yield said % {"lot": lot.name, "events": " ".join(dict.fromkeys(later)), "now": now}


def _told(event: Event) -> str:
    particulars = filter(None, (words.of_rolls(event.rolls), event.time[:10]))
    return f"{words.title(event)} ({', '.join(particulars)})."
