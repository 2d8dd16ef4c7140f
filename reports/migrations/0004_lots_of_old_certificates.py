"""A certificate of format 1 names its lots only in print. This finds them, and how they stood."""

import json
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product
from typing import Any

from django.db import migrations

from evidence.canonical import digest
from evidence.lots.standing import APPROVED, worst_reading
from evidence.lots.stated import stated_of
from measurements.migrations._replay import replay_of

# The first release printed in English only.
_APPROVALS = {
    "No decision needed",
    "Accepted",
    "Accepted by settlement",
    "Accepted with a concession",
}
_MOST_TRIED = 5000


def _printed_lots(apps: Any, report: Any) -> Iterator[tuple[Any, list[Any]]]:
    """Each lot, with the cells of its row."""
    rows = json.loads(report.document_json)["sections"][0]["blocks"][0]["rows"]
    lots = apps.get_model("measurements", "Lot").objects.filter(
        partnership=report.partnership_id,
        standard__in=report.standards,
        name__in={name for row in rows for name in _names(row)},
    )
    named = defaultdict(list)
    for lot in lots.select_related("standard").order_by("historical", "stage"):
        named[lot.standard.name, lot.name].append(lot)
    choices = [
        [lot for name in _names(row) for lot in named[row["cells"][1]["text"], name]]
        for row in rows
    ]
    # A lab dip and a bulk lot may share a name. The subject is a digest of the right ones' ids.
    fitting = (
        each
        for each in islice(product(*choices), _MOST_TRIED)
        if digest(b"".join(sorted(lot.pk.bytes for lot in each))) == report.subject
    )
    if exact := next(fitting, None):
        choices = [[lot] for lot in exact]
    for row, its in zip(rows, choices, strict=True):
        yield from ((lot, row["cells"]) for lot in its)


def _names(row: Any) -> list[str]:
    """The cell is the lot's name, and then its quantity if it had one."""
    parts = row["cells"][0]["text"].split(" · ")
    return [" · ".join(parts[:end]) for end in range(len(parts), 0, -1)]


def _details(apps: Any, report: Any) -> dict[str, dict[str, str]]:
    entries = apps.get_model("audit", "Entry").objects.filter(
        log=report.partnership_id,
        standards__overlap=report.standards,
        kind="lot.described",
        number__lte=report.as_of_entry,
    )
    bodies = (json.loads(bytes(each.body)) for each in entries.order_by("number"))
    return {
        each["lot"]: {name: each[name] for name in ("order", "quantity", "shipment")}
        for each in bodies
    }


def fill_in(apps: Any, _editor: Any) -> None:
    wanted: dict[Any, dict[Any, dict[Any, Any]]] = defaultdict(lambda: defaultdict(dict))
    old = apps.get_model("reports", "Report").objects.filter(kind="certificate").defer("pdf")
    for report in old.order_by("as_of_entry").iterator(50):
        details = _details(apps, report)
        for lot, cells in _printed_lots(apps, report):
            printed = cells[4]["verdict"], cells[5]["text"], details.get(str(lot.pk), {})
            scope = lot.partnership_id, lot.standard_id
            wanted[scope][report.pk, report.as_of_entry][str(lot.pk)] = printed
    reported = apps.get_model("reports", "ReportedLot")
    for scope, reports in wanted.items():
        replay = replay_of(apps, *scope)
        for (report, as_of), lots in reports.items():
            rows = _as_they_stood(replay.through(as_of), lots)
            reported.objects.bulk_create(reported(report_id=report, **each) for each in rows)
    certified = apps.get_model("measurements", "Lot").objects.filter(reported__isnull=False)
    certified.update(is_certified=True)


def _as_they_stood(book: Any, printed: dict[str, Any]) -> Iterator[dict[str, Any]]:
    standings = book.standings()
    for pk in printed.keys() & book.lots.keys():
        (verdict, decision, details), state = printed[pk], standings[pk].state
        worst = worst_reading(book.lots[pk].history)
        looked_approved = decision in _APPROVALS and state not in APPROVED
        yield details | {
            "lot_id": pk,
            "standing": state.value,
            "readings": stated_of(book.lots[pk], state).readings,
            "was_misstated": looked_approved or (worst is not None and worst.outcome != verdict),
        }


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0005_standings_of_old_lots"),
        ("reports", "0003_lot_standings"),
    ]

    operations = [migrations.RunPython(fill_in, migrations.RunPython.noop)]
