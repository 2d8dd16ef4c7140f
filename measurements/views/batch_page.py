"""What a batch's page shows, and what it lets this person do."""

from dataclasses import replace
from typing import Any

from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from colorimetry.judging.terms import Stage
from measurements.forms.batches import DecisionForm, LotForm, RedoForm, WithdrawForm
from measurements.models import Batch
from measurements.summaries import labs_of, measurements_of
from measurements.views import plots
from measurements.views.deciding import decision_context
from measurements.views.lots import next_waiting
from parties.actors import Actor


def batch_page(request: HttpRequest, actor: Actor, batch: Batch, **forms: Any) -> HttpResponse:
    own = measurements_of([batch], actor.vocabulary)
    measurements, labs = own[batch.pk], labs_of([batch], actor.vocabulary, own)[batch.pk]
    prefetch_related_objects([batch], "decisions__decided_by")
    # The page asks these for their parties, which are fetched already.
    batch.upload, batch.lot.partnership = labs[0].upload, batch.partnership
    context = {
        "batch": batch,
        "particulars": _particulars(batch),
        "measurements": measurements,
        "measured": measurements[0],
        "main": replace(measurements[0].main, names_two_hues=actor.organisation.names_two_hues),
        "labs": labs,
        "attempts": _attempts_at_its_lot(batch),
        "decisions": list(batch.decisions.all()),
        "why_undecided": _why_undecided(batch),
        "file_name": batch.upload.file_name if batch.upload.is_open_to(actor) else _("Upload"),
        "shows_decision": batch.is_undecided or "decision_form" in forms,
        "withdraw_label": ngettext(
            "Withdraw this reading", "Withdraw these readings", len(measurements)
        ),
        "withdraw_form": WithdrawForm(prefix="withdraw"),
        "redo_form": RedoForm(None, batch),
        "lot_form": LotForm(instance=batch.lot),
        **plots.of_batch(batch, labs, actor.vocabulary),
        **_rights(actor, batch),
        **decision_context(DecisionForm(), [batch]),
    }
    return render(request, "measurements/batch.html", context | forms)


def _rights(actor: Actor, batch: Batch) -> dict[str, object]:
    is_buyer = actor.buys_in(batch.partnership)
    is_sender = actor.can_upload and batch.upload.lab.pk in actor.acts_for
    can_decide = is_buyer and actor.can_decide and batch.takes_decisions
    is_approved_dip = batch.status == Batch.Status.ACCEPTED and batch.stage == Stage.LAB_DIP
    return {
        "can_resend": actor.can_upload
        and actor.supplies_in(batch.partnership)
        and not batch.lot.historical,
        "can_measure": actor.can_upload and is_buyer and batch.takes_decisions,
        "can_decide": can_decide,
        "can_withdraw": is_sender and batch.status != "withdrawn" and not batch.settled_as,
        "next_waiting": next_waiting(batch.lot) if can_decide else None,
        "approved_dip": batch if is_approved_dip and not hasattr(batch, "as_standard") else None,
    }


def _why_undecided(batch: Batch) -> str:
    if batch.settled_as:
        return _("Both sides have signed a settlement.")
    if batch.is_undecided:
        return _("The buyer has not decided yet.")
    if not batch.is_current:
        return _("This batch no longer counts for its lot.")
    if batch.status == Batch.Status.CLEARED:
        return _("This batch passed. No decision is needed.")
    return _("No decision is needed.")


def _particulars(batch: Batch) -> list[str]:
    said = [batch.stage_label]
    if number := _lab_dip_round(batch):
        said.append(_("round %d") % number)
    if batch.attempts > 1:
        named = {"number": batch.attempt, "lot": batch.lot}
        said.append(_("attempt %(number)d for lot %(lot)s") % named)
    return said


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
