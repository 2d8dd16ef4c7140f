"""Fragments for the pages on which terms are proposed and signed."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from parties.access import page
from parties.actors import Actor
from parties.models import Role
from tolerances.drafts import draft_of
from tolerances.models import Tolerance


@page("POST")
def preview(request: HttpRequest, actor: Actor, pk: UUID | None = None) -> HttpResponse:
    tolerance = get_object_or_404(Tolerance.objects.visible_to(actor), pk=pk) if pk else None
    actor.require(Role.MANAGER)
    form = draft_of(request, actor, tolerance)
    return render(
        request, "tolerances/cautions.html", {"terms": form.terms if form.is_valid() else None}
    )
