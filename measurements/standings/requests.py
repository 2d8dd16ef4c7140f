"""Stores how requests stand, and tells the webhooks of those that the buyer made."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from measurements.models import Request
from measurements.standings import columns
from parties.models import Partnership
from parties.webhooks import announce_each


def store_requests(before: Mapping[str, Request], rows: Sequence[columns.Row]) -> None:
    columns.update(Request._meta.db_table, rows)
    moved = {row["id"] for row in rows if row["is_planned"] and _has_moved(before[row["id"]], row)}
    told: dict[Partnership, list[dict[str, object]]] = defaultdict(list)
    for each in Request.objects.filter(pk__in=moved).for_display().order_by("standard__key"):
        assert each.partnership is not None
        told[each.partnership].append(_for_webhook(each, before[str(each.pk)]))
    for partnership, its in told.items():
        announce_each(partnership, "requests", "requests", its)


def _has_moved(request: Request, row: columns.Row) -> bool:
    due = request.due and request.due.isoformat()
    was = (request.state, request.round, due, request.best_batch and str(request.best_batch))
    now = tuple(row[each] for each in ("state", "round", "due", "best_batch"))
    return was != now or not request.record_json


def _for_webhook(request: Request, before: Request) -> dict[str, object]:
    chosen = request.progress.chosen
    named = ("id", "state", "round", "rounds", "due", "reference")
    return {name: getattr(request, name) for name in named} | {
        "standard": request.standard.name,
        "material": request.material.name if request.material else None,
        "previous": before.state if before.record_json else None,
        "approved_option": chosen and chosen.id,
        "best_can_do": request.is_best_can_do,
    }
