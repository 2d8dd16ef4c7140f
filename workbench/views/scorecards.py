from collections import Counter
from types import SimpleNamespace

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from audit import clock
from measurements.models import Standard
from parties.access import page
from parties.actors import Actor
from ui.exports import export
from ui.listing import PAGE_SIZE
from ui.periods import period_choices, period_in
from ui.selection import ticked_ids
from workbench import scorecards


def _closer_look(request: HttpRequest, by: str, line: scorecards.Line) -> str:
    """A partner leads to its standards, and a standard to its months."""
    if by == "month":
        return ""
    kept, then = ("partner", "standard") if by == "partnership" else ("standard", "month")
    query = {name: value for name, value in request.GET.items() if name not in {"page", "q"}}
    return reverse("scorecard", query=query | {"by": then, kept: line.query[kept]})


@page()
def scorecard(request: HttpRequest, actor: Actor) -> HttpResponseBase:
    wanted = ticked_ids(request, "partner")
    partnerships = [each for each in actor.partnerships if not wanted or each.pk in wanted]
    standard = (
        Standard.objects.visible_to(actor).filter(pk__in=ticked_ids(request, "standard")).first()
    )
    period = period_in(request, clock.now())
    scope = scorecards.Scope(partnerships, standard, period.first, period.last)
    groupings = {"partnership": _("Partner"), "standard": _("Standard"), "month": _("Month")}
    by = request.GET.get("by", "")
    by = by if by in groupings else "partnership" if len(partnerships) > 1 else "month"
    words, headings = request.GET.get("q", "").casefold().split(), scorecards.headings()
    lines = [
        each
        for each in scorecards.lines(actor, scope, by)
        if all(word in each.name.casefold() for word in words)
    ]
    if (key := (sort := request.GET.get("sort", "")).removeprefix("-")) in headings:
        lines.sort(key=lambda each: each.values()[key] or 0, reverse=sort.startswith("-"))
    if "format" in request.GET:
        rows = (
            [each.name, *(value and round(value, 2) for value in each.values().values())]
            for each in lines
        )
        return export(
            request.GET.get("format"), "scorecard", [groupings[by], *headings.values()], rows
        )
    # A case about several standards would count more than once.
    whole = scorecards.lines(actor, scope, "partnership") if by == "standard" else lines
    total = Counter[str]()
    for each in whole:
        total.update(each.sums)
    shown = Paginator(lines, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {
        "scope": scope,
        "by": by,
        "period": period,
        "periods": period_choices().items(),
        "groupings": [
            ("partnership", _("By partner")),
            ("standard", _("By standard")),
            ("month", _("By month")),
        ],
        "grouping": groupings[by],
        "headings": headings,
        "listing": SimpleNamespace(sort=sort),
        "shown": shown,
        "rows": [(line, _closer_look(request, by, line)) for line in shown],
        "total": None if words else scorecards.Line(_("All"), scope.query(), total),
        "partners": [("", _("Partner: any")), *actor.partner_choices()],
    }
    return render(request, "workbench/scorecard.html", context)
