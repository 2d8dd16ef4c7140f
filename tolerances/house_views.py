"""A buyer's house terms, and how each supplier has answered."""

from collections import Counter
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from colorimetry.judging.terms import Terms
from colorimetry.wording.sentences import clauses
from parties.access import page
from parties.actors import Actor
from parties.models import Role
from tolerances.answers import Answer, answers_to
from tolerances.drafts import draft_of
from tolerances.forms.terms import HouseTermsForm
from tolerances.house import propose_house_terms, remind
from tolerances.views import proposing
from ui.forms import posted


@page("GET", "POST")
def propose(request: HttpRequest, actor: Actor, pk: UUID | None = None) -> HttpResponse:
    house = get_object_or_404(actor.organisation.house_terms, pk=pk) if pk else None
    actor.require(Role.MANAGER)

    def send(terms: Terms, data: dict[str, Any]) -> HttpResponse:
        data = {"name": house and house.name} | data
        signed = propose_house_terms(actor, terms=terms, **data)
        messages.success(
            request, _("You have signed. The terms apply to each supplier who signs too.")
        )
        return redirect(signed)

    title = _("%s: propose to suppliers") % house if house else _("Propose house terms")
    context = {"title": title, "preview_url": reverse("preview_new_terms")}
    form = HouseTermsForm(posted(request), actor, house)
    return proposing(request, draft_of(request, actor, house), form, send, context)


@page("GET", "POST")
def house_terms(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """A POST sends the reminders, and shows the new links of those who have not joined."""
    house = get_object_or_404(actor.organisation.house_terms, pk=pk)
    joined, invited = remind(actor, house) if request.method == "POST" else (0, [])
    if joined and settings.SENDS_MAIL:
        said = ngettext(
            "A reminder is sent to %d supplier.", "A reminder is sent to %d suppliers.", joined
        )
        messages.success(request, said % joined)
    elif joined:
        messages.warning(
            request,
            _("This Shadebook cannot send email. Remind the suppliers who have joined yourself."),
        )
    answers = answers_to(house)
    counts = Counter(each.answer for each in answers)
    context = {
        "house": house,
        "answers": answers,
        "counts": [(each.label, count) for each, count in counts.items()],
        "can_remind": actor.can_sign and Answer.silent() & counts.keys(),
        "invited": invited,
        "clauses": clauses(house.terms),
    }
    return render(request, "tolerances/house_terms.html", context)
