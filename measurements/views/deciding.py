"""Accepting and rejecting, which is the same for lots and for batches."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from colorimetry.judging.rule import Outcome
from evidence.lots.standing import State, Why
from measurements.forms.batches import DecisionForm
from measurements.models import Batch, Lot
from measurements.models.lots import stamp_of
from parties.access import back
from parties.actors import Actor
from ui.forms import errors_on


@dataclass(frozen=True)
class Button:
    value: str
    label: str
    leads: bool


def _lot_of(subject: Lot | Batch) -> Lot:
    return subject if isinstance(subject, Lot) else subject.lot


def _expected(subject: Lot | Batch) -> str:
    lot = _lot_of(subject)
    if subject.outcome == Outcome.FAIL:
        return "no"
    is_clear = lot.standing == State.PASSED or lot.grounds.why is Why.TERMS
    return "yes" if subject.outcome == Outcome.PASS and is_clear else ""


def decision_context(form: DecisionForm, subjects: Sequence[Lot | Batch]) -> dict[str, Any]:
    """A button leads only where all the evidence points its way."""
    expected = set(map(_expected, subjects))
    answers = (("yes", _("Accept")), ("no", _("Reject")))
    buttons = [Button(value, label, expected == {value}) for value, label in answers]
    return {
        "decision_form": form,
        "decision_buttons": sorted(buttons, key=lambda each: not each.leads),
        "seen": stamp_of(map(_lot_of, subjects)),
    }


def is_recorded(
    action: Callable[..., object], actor: Actor, subjects: Sequence[Lot | Batch], form: DecisionForm
) -> bool:
    """If not, the form says why."""
    if form.is_valid():
        with errors_on(form):
            action(actor, subjects, form.judgement(), **form.scope())
            return True
    return False


def decide_selected(
    request: HttpRequest,
    actor: Actor,
    action: Callable[..., object],
    chosen: Sequence[Lot | Batch],
    *,
    list_name: str,
    title: str,
) -> HttpResponse:
    """Reached from the list of lots or of batches, and then again with the decision."""
    form = DecisionForm(request.POST if "accepted" in request.POST else None)
    if is_recorded(action, actor, chosen, form):
        done = ngettext("%d decision recorded.", "%d decisions recorded.", len(chosen))
        messages.success(request, done % len(chosen))
        return back(request, list_name)
    context = {"title": title, "chosen": chosen, list_name: chosen}
    return render(request, "measurements/selected.html", context | decision_context(form, chosen))
