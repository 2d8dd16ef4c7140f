"""What people do about a batch. None of it touches a verdict."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from audit.kinds import Kind
from audit.ledger import Event
from colorimetry.rule import Outcome
from measurements.models import Batch, Decision, GoodsIn, Lot, Withdrawal
from parties.actors import Actor, Refused
from parties.models import Role
from parties.notices import notify
from parties.webhooks import announce


@dataclass(frozen=True)
class Judgement:
    """A decision, with any advice and what was seen in the light box."""

    accepted: bool
    reason: str = ""
    advice: str = ""
    light_source: str = ""
    looked_acceptable: bool | None = None
    grade: float | None = None

    def __post_init__(self) -> None:
        has_looked = self.looked_acceptable is not None
        if has_looked != bool(self.light_source) or (self.grade and not has_looked):
            raise Refused(_("An assessment by eye needs both the light source and how it looked."))


@transaction.atomic
def decide(actor: Actor, batches: Sequence[Batch], judgement: Judgement) -> None:
    """All of them or none."""
    current = _locked(batches)
    for batch in current:
        actor.require(Role.APPROVER, batch.partnership.buyer_id)
        if not batch.takes_decisions:
            raise Refused(
                _("“%(name)s” takes no decision. Its state is: %(state)s.")
                % {"name": batch, "state": batch.status_label}
            )
        follows_verdict = batch.outcome == (Outcome.PASS if judgement.accepted else Outcome.FAIL)
        if not follows_verdict and not judgement.reason:
            raise Refused(
                _("Give a reason: the verdict on “%(name)s” is %(verdict)s.")
                % {"name": batch, "verdict": batch.get_outcome_display()}
            )
    decisions = [
        Decision(batch=each, decided_by=actor.user, **asdict(judgement)) for each in current
    ]
    status = Batch.Status.ACCEPTED if judgement.accepted else Batch.Status.REJECTED
    Batch.objects.filter(pk__in=[batch.pk for batch in current]).update(status=status)
    entries = actor.log(
        *(_event(each.batch, Kind.BATCH_DECIDED, each.facts()) for each in decisions)
    )
    for decision, entry in zip(decisions, entries, strict=True):
        decision.decided_at, decision.entry_number = entry.time, entry.number
    Decision.objects.bulk_create(decisions, batch_size=1000)
    for partnership in {batch.partnership for batch in current}:
        _tell_of_decisions([each for each in decisions if each.batch.partnership == partnership])


def _tell_of_decisions(decisions: Sequence[Decision]) -> None:
    first = decisions[0]
    partnership = first.batch.partnership
    announce(
        partnership,
        "decisions",
        lambda: {"decisions": [each.facts() | {"name": each.batch.name} for each in decisions]},
    )
    words = {"name": partnership.buyer, "batch": first.batch, "count": len(decisions)}
    subject = (
        ngettext(
            "%(name)s has accepted %(batch)s",
            "%(name)s has accepted %(count)d batches",
            len(decisions),
        )
        if first.accepted
        else ngettext(
            "%(name)s has rejected %(batch)s",
            "%(name)s has rejected %(count)d batches",
            len(decisions),
        )
    )
    path = first.batch.get_absolute_url() if len(decisions) == 1 else reverse("batches")
    notify(partnership.supplier_id, Role.TECHNICIAN, subject % words, path)


@transaction.atomic
def withdraw_goods_in(actor: Actor, goods_in: GoodsIn, reason: str) -> None:
    """For the second lab's own mistakes. The reading stays visible."""
    actor.require(Role.TECHNICIAN, goods_in.upload.organisation_id)
    _require_unsettled(*_locked([goods_in.batch]))
    if not reason:
        raise Refused(_("Say why you withdraw it."))
    if not GoodsIn.objects.filter(pk=goods_in.pk, withdrawn_because="").update(
        withdrawn_because=reason
    ):
        raise Refused(_("That has been done already."))
    actor.log(
        _event(
            goods_in.batch,
            Kind.GOODS_IN_WITHDRAWN,
            {"measurement": goods_in.measurement_id, "reason": reason},
        )
    )


@transaction.atomic
def withdraw(actor: Actor, batches: Sequence[Batch], reason: str) -> None:
    """For the sender's own mistakes. The batches and their verdicts stay visible."""
    current = _locked(batches)
    for batch in current:
        actor.require(Role.TECHNICIAN, batch.upload.organisation_id)
        if batch.status == Batch.Status.WITHDRAWN:
            raise Refused(_("“%s” is withdrawn already.") % batch)
        _require_unsettled(batch)
    if not reason:
        raise Refused(_("Say why you withdraw it."))
    Batch.objects.filter(pk__in=[each.pk for each in current]).update(status=Batch.Status.WITHDRAWN)
    entries = actor.log(
        *(_event(each, Kind.BATCH_WITHDRAWN, {"reason": reason}) for each in current)
    )
    Withdrawal.objects.bulk_create(
        Withdrawal(batch=batch, reason=reason, withdrawn_by=actor.user, withdrawn_at=entry.time)
        for batch, entry in zip(current, entries, strict=True)
    )


def _require_unsettled(batch: Batch) -> None:
    if batch.settled_as:
        raise Refused(
            _("Both sides have signed a settlement on “%s”, so its readings stay.") % batch
        )


def mark_settled(batches: Sequence[Batch], outcome: str) -> None:
    """Part of signing a settlement, which logs it."""
    Batch.objects.filter(pk__in=[each.pk for each in _locked(batches)]).update(settled_as=outcome)


@transaction.atomic
def mark_redo(actor: Actor, batch: Batch, lot: Lot) -> None:
    """Count a batch as an attempt at `lot`. Either side may, since labs rename each try."""
    actor.require_in(Role.TECHNICIAN, batch.partnership)
    [batch] = _locked([batch])
    before = batch.lot
    if lot == before or not Lot.objects.alike(before).filter(pk=lot.pk).exists():
        raise Refused(_("A redo belongs to another lot of the same standard and stage."))
    list(
        Lot.objects.filter(pk__in=[lot.pk, before.pk])
        .order_by("key")
        .select_for_update(no_key=True)
    )
    batch.lot = lot
    batch.save(update_fields=["lot"])
    Lot.objects.filter(pk=lot.pk).update(merged_into=None)
    if not before.batches.exists():
        leading_here = Lot.objects.alike(before).filter(merged_into=before)
        (leading_here | Lot.objects.filter(pk=before.pk)).update(merged_into=lot)
    actor.log(_event(batch, Kind.BATCH_MARKED_REDO, {"lot": lot.name}))


@transaction.atomic
def describe_lot(actor: Actor, lot: Lot, *, order: str, quantity: str, shipment: str) -> None:
    actor.require_in(Role.TECHNICIAN, lot.partnership)
    details = {"order": order, "quantity": quantity, "shipment": shipment}
    Lot.objects.filter(pk=lot.pk).update(**details)
    facts = {"lot": lot.pk, "name": lot.name, "stage": lot.stage} | details
    actor.log(Event(lot.partnership_id, Kind.LOT_DESCRIBED, facts, [lot.standard_id]))


def _locked(batches: Sequence[Batch]) -> list[Batch]:
    current = Batch.objects.filter(pk__in=[batch.pk for batch in batches]).order_by("pk")
    locked = current.select_for_update(no_key=True).prefetch_related("partnership", "upload")
    return sorted(locked, key=lambda batch: (batch.received_at, batch.row))


def _event(batch: Batch, kind: Kind, facts: dict[str, object]) -> Event:
    named = {"batch": batch.pk, "name": batch.name}
    return Event(batch.partnership_id, kind, named | facts, [batch.standard_id])
