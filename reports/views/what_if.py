"""Fragments for the pages on which terms are proposed and signed."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from measurements.models import Batch
from measurements.models.batches import BatchQuerySet
from parties.access import page
from parties.actors import Actor
from parties.models import Role
from reports.what_if import what_if
from tolerances.drafts import draft_of
from tolerances.models import Tolerance, ToleranceVersion
from ui.selection import ticked_ids


def _past(tolerance: Tolerance) -> BatchQuerySet:
    """Those that it has judged or, before it has judged any, all of the partnership's."""
    of_partnership = Batch.objects.filter(partnership=tolerance.partnership_id)
    its_own = of_partnership.filter(tolerance_version__in=list(tolerance.versions.all()))
    return its_own if its_own.exists() else of_partnership


@page("POST")
def preview(request: HttpRequest, actor: Actor, pk: UUID | None = None) -> HttpResponse:
    tolerance = get_object_or_404(Tolerance.objects.visible_to(actor), pk=pk) if pk else None
    actor.require(Role.MANAGER)
    form = draft_of(request, actor, tolerance)
    if not form.is_valid():
        return HttpResponse()
    past = (
        _past(tolerance)
        if tolerance
        else Batch.objects.visible_to(actor).filter(
            partnership__in=ticked_ids(request, "partnership")
        )
    )
    return render(
        request, "reports/what_if.html", {"terms": form.terms, "what_if": what_if(form.terms, past)}
    )


@page()
def of_proposal(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    version = get_object_or_404(ToleranceVersion.objects.visible_to(actor), pk=pk)
    return render(
        request,
        "reports/what_if.html",
        {"what_if": what_if(version.terms, _past(version.tolerance))},
    )
