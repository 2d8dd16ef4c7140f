"""Ties a customer's lot to the lot of the own production that it was sent on from."""

from collections.abc import Iterator, Sequence

from django.db.models import F
from django.utils.translation import gettext as _

from colorimetry.readings import name_key
from measurements.models import Lot, Measurement, Upload
from measurements.models.lots import LotQuerySet
from parties.actors import Actor


def sent_from(lot: Lot) -> LotQuerySet:
    return Lot.objects.filter(batches__upload__sent_on_from=lot).distinct()


def current_measurements(lot: Lot) -> list[Measurement]:
    """Under all conditions, since the customer's terms may count another than ours did."""
    counting = {(each.batch, each.roll) for each in lot.history.current().values()}
    own = Measurement.objects.filter(batch__lot=lot, upload=F("batch__upload"))
    in_order = own.select_related("upload").order_by("upload__arrival_entry", "row")
    return [each for each in in_order if (str(each.batch_id), name_key(each.roll)) in counting]


def out_of_step(actor: Actor, lots: Sequence[Lot]) -> Iterator[str]:
    """What the sender knows in-house against these lots of a customer. For their eyes alone."""
    if not any(each.is_own_production for each in actor.kept):
        return
    by_id = {each.pk: each for each in lots}
    sent = Upload.objects.filter(organisation=actor.organisation, batches__lot__in=by_id)
    pairs = set(sent.exclude(sent_on_from=None).values_list("batches__lot", "sent_on_from"))
    sources = Lot.objects.in_bulk([source for _copy, source in pairs])
    for copy, own in sorted(((by_id[one], sources[other]) for one, other in pairs), key=str):
        if own.history.has_objection:
            yield _("Lot %s was rejected in-house, and has not been accepted since.") % copy
        elif _has_changed(own, copy):
            said = _(
                "The in-house readings of lot %s have changed. Send the lot to the customer again."
            )
            yield said % copy


def _has_changed(own: Lot, copy: Lot) -> bool:
    """Unless the customer has had a newer reading of that roll by another way."""
    ours, theirs = own.history.current(), copy.history.current()
    measured = Measurement.objects.filter(batch__lot=own).values_list("fingerprint", flat=True)
    known = {mark.hex for mark in measured}
    current = {each.fingerprint.hex for each in current_measurements(own)}
    if not ours.keys() <= copy.history.last_of_each_roll().keys():
        return True
    return any(
        not current.issuperset(each.fingerprints)
        if known.issuperset(each.fingerprints)
        else roll in ours and ours[roll].time > each.time
        for roll, each in theirs.items()
    )
