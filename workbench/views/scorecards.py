from collections import Counter
from types import SimpleNamespace

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _

from measurements.models import Standard
from parties.access import page
from parties.actors import Actor
from ui.exports import export
from ui.listing import PAGE_SIZE
from ui.periods import month_in
from ui.selection import ticked_ids
from workbench import scorecards


@page()
def scorecard(request: HttpRequest, actor: Actor) -> HttpResponseBase:
    wanted = ticked_ids(request, "partner")
    partnerships = [each for each in actor.partnerships if not wanted or each.pk in wanted]
    standard = (
        Standard.objects.visible_to(actor).filter(pk__in=ticked_ids(request, "standard")).first()
    )
    scope = scorecards.Scope(
        partnerships, standard, month_in(request, "from"), month_in(request, "to")
    )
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
    context = {
        "scope": scope,
        "by": by,
        "groupings": groupings,
        "grouping": groupings[by],
        "headings": headings,
        "listing": SimpleNamespace(sort=sort),
        "shown": Paginator(lines, PAGE_SIZE).get_page(request.GET.get("page")),
        "total": None if words else scorecards.Line(_("All"), scope.query(), total),
        "partners": [(str(pk), name) for pk, name in actor.partner_choices()],
    }
    return render(request, "workbench/scorecard.html", context)
