from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from colorimetry.judging.terms import Stage
from measurements.actions import assignments, batches
from measurements.forms.batches import DecisionForm, LotForm, RedoForm, WithdrawForm
from measurements.listings import listing_behind
from measurements.models import Batch, Decision, GoodsIn, Upload
from measurements.models.lots import stamp_of
from measurements.summaries import labs_of, measurements_of
from measurements.views import plots
from measurements.views.lots import next_waiting
from parties.access import back, page
from parties.actors import Actor, Refused
from parties.models import Role
from ui.forms import errors_on
from ui.selection import selected


def _find(actor: Actor, pk: UUID) -> Batch:
    return get_object_or_404(Batch.objects.visible_to(actor).for_display(), pk=pk)


@page()
def batch_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    listing = listing_behind(request, actor)
    return render(request, "measurements/batches.html", {"listing": listing})


@page()
def batch(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    return _batch_page(request, actor, _find(actor, pk))


def _batch_page(request: HttpRequest, actor: Actor, batch: Batch, **forms: Any) -> HttpResponse:
    measurements = measurements_of([batch], actor.vocabulary)[batch.pk]
    labs = labs_of([batch], actor.vocabulary)[batch.pk]
    context = plots.of_batch(batch, labs, actor.vocabulary) | {
        "batch": batch,
        "measurements": measurements,
        "measured": measurements[0],
        "labs": labs,
        "attempts": _attempts_at_its_lot(batch),
        "round": _lab_dip_round(batch),
        "decisions": _decisions(batch),
        "next_waiting": next_waiting(batch.lot) if actor.buys_in(batch.partnership) else None,
        "is_buyer": actor.buys_in(batch.partnership),
        "is_sender": batch.upload.organisation_id == actor.organisation.pk,
        "file_is_open": batch.upload.is_open_to(actor),
        "seen": batch.lot.readings_stamp,
        "decision_form": DecisionForm(),
        "withdraw_form": WithdrawForm(prefix="withdraw"),
        "redo_form": RedoForm(None, batch),
        "lot_form": LotForm(instance=batch.lot),
    }
    return render(request, "measurements/batch.html", context | forms)


def _decisions(batch: Batch) -> list[Decision]:
    prefetch_related_objects([batch], "decisions__decided_by")
    return list(batch.decisions.all())


def _attempts_at_its_lot(batch: Batch) -> list[Batch]:
    if {each.batch for each in batch.lot.history.readings} == {str(batch.pk)}:
        return [batch]
    return list(batch.lot.batches.prefetch_related("tolerance_version").by_arrival())


def _lab_dip_round(batch: Batch) -> int | None:
    """Dips that were sent together are one round."""
    if batch.stage != Stage.LAB_DIP or batch.lot.historical:
        return None
    dips = Batch.objects.standing().filter(
        standard=batch.standard_id,
        partnership=batch.partnership_id,
        stage=Stage.LAB_DIP,
        lot__historical=False,
        received_at__lt=batch.received_at,
    )
    return dips.values("upload").distinct().count() + 1


@page("POST")
def decide(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = _find(actor, pk)
    actor.require(Role.APPROVER, found.partnership.buyer_id)
    form = DecisionForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            batches.decide(actor, [found], form.judgement(), seen=form.seen())
            return redirect(found)
    return _batch_page(request, actor, _find(actor, pk), decision_form=form)


@page("POST")
def decide_many(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require(Role.APPROVER)
    chosen = [
        each
        for each in selected(listing_behind(request, actor))
        if actor.buys_in(each.partnership) and each.takes_decisions
    ]
    if not chosen:
        raise Refused(_("Tick the batches to decide on. Only their buyer can."))
    form = DecisionForm(request.POST if "accepted" in request.POST else None)
    if form.is_valid():
        with errors_on(form):
            batches.decide(actor, chosen, form.judgement(), seen=form.seen())
            done = ngettext("%d decision recorded.", "%d decisions recorded.", len(chosen))
            messages.success(request, done % len(chosen))
            return back(request, "batches")
    seen = stamp_of(each.lot for each in chosen)
    context = {"decision_form": form, "batches": chosen, "seen": seen}
    return render(request, "measurements/many.html", context)


@page("POST")
def withdraw_many(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require(Role.TECHNICIAN)
    chosen = [
        each
        for each in selected(listing_behind(request, actor))
        if actor.buys_in(each.partnership) == each.lot.historical
        and each.status != Batch.Status.WITHDRAWN
        and not each.settled_as
        # In an upload's results, a row that was sent before belongs to that earlier file.
        and not each.is_sent_again
    ]
    if not chosen:
        raise Refused(_("Tick the batches to withdraw. Only their sender can."))
    form = WithdrawForm(request.POST if "reason" in request.POST else None)
    if form.is_valid():
        with errors_on(form):
            batches.withdraw(actor, chosen, form.cleaned_data["reason"])
            return back(request, "batches")
    return render(request, "measurements/many.html", {"withdraw_form": form, "batches": chosen})


@page("POST")
def withdraw(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found, form = _find(actor, pk), WithdrawForm(request.POST, prefix="withdraw")
    batches.withdraw(actor, [found], form.cleaned_data["reason"] if form.is_valid() else "")
    return redirect(found)


@page("POST")
def withdraw_goods_in(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = get_object_or_404(GoodsIn, pk=pk, upload__in=Upload.objects.visible_to(actor))
    form = WithdrawForm(request.POST)
    batches.withdraw_goods_in(actor, found, form.cleaned_data["reason"] if form.is_valid() else "")
    return back(request)


@page("POST")
def mark_redo(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = _find(actor, pk)
    actor.require(Role.TECHNICIAN)
    form = RedoForm(request.POST, found)
    if not form.is_valid():
        raise Refused(_("Choose the lot that this batch is an attempt at."))
    batches.mark_redo(actor, found, form.cleaned_data["lot"])
    return redirect(found)


@page("POST")
def describe_lot(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = _find(actor, pk)
    actor.require(Role.TECHNICIAN)
    form = LotForm(request.POST)
    if not form.is_valid():
        return _batch_page(request, actor, found, lot_form=form)
    batches.describe_lot(actor, found.lot, **form.cleaned_data)
    return redirect(found)


@page("POST")
def make_bulk_standard(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = _find(actor, pk)
    assignments.make_bulk_standard(actor, found)
    offered = _("Offered. Once %s accepts, their bulk lots are judged against this dip.")
    messages.success(request, offered % found.partnership.supplier)
    return redirect(found)
