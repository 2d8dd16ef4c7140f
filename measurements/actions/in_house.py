"""Checking a customer's work in-house first, and sending a lot on without a second upload."""

from collections import defaultdict

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from colorimetry.readings import LONGEST_NAME
from evidence.lots.evenness import whole_rolls
from measurements.actions import uploads
from measurements.actions.assignments import issue
from measurements.actions.batches import describe_lot, withdraw
from measurements.actions.fields import save_field
from measurements.actions.lots import take_out_roll
from measurements.actions.standards import record_standards
from measurements.models import Assignment, Batch, Lot, LotField, Measurement, Standard, Upload
from measurements.sent_on import current_measurements, sent_from
from parties.actions.alone import keep_alone
from parties.actions.members import lock_organisation
from parties.actors import Actor, Refused
from parties.models import Partnership, Role
from tolerances.models import Tolerance

_DETAILS = ("order", "quantity", "shipment")


@transaction.atomic
def start_alone(actor: Actor, use: str, name: str = "", *, contact: str = "") -> Partnership:
    """A plant that has no lot fields yet starts with one for its lines."""
    partnership = keep_alone(actor, use, name, contact=contact)
    if partnership.is_own_production and not actor.organisation.lot_fields.exists():
        line = LotField(
            organisation=actor.organisation, name=gettext_noop("Line"), headings="Machine"
        )
        save_field(actor, line)
    return partnership


@transaction.atomic
def check_in_house(actor: Actor, theirs: Assignment, tolerance: Tolerance) -> Standard:
    """Issues a copy of a customer's standard to the own production. Again, it updates the copy.

    A copy, so that nothing the customer can read ever points at the own production.
    """
    actor.require(Role.APPROVER, theirs.partnership.supplier_id)
    if not tolerance.partnership.is_own_production:
        raise Refused(_("Choose a tolerance of your own production."))
    lock_organisation(actor.organisation)
    original, ours = theirs.standard, Standard.objects.filter(buyer=actor.organisation)
    copy = ours.filter(copied_from=original).first()
    name = (copy or original).name
    if copy is None and ours.named(name).exists():
        name = f"{name} ({theirs.partnership.buyer})"[:LONGEST_NAME]
        if ours.named(name).exists():
            raise Refused(
                _("You already have another standard that is, or was, named “%s”.") % name
            )
    named = [(name, theirs.version_for("bulk").readings)]
    [copy] = record_standards(actor, named, None, copied_from=original).standards
    issue(actor, [copy], tolerance)
    return copy


@transaction.atomic
def send_on(actor: Actor, lot: Lot, theirs: Assignment) -> list[Upload]:
    """The lot's current readings, to be judged afresh by the customer's standard and terms."""
    actor.require_in(Role.TECHNICIAN, lot.partnership)
    lot = Lot.objects.get(pk=lot.pk)
    if not lot.partnership.is_own_production or lot.historical:
        raise Refused(_("Only a lot of your own production can be sent on."))
    if theirs.partnership.supplier_id != actor.organisation.pk:
        raise Refused(_("Choose a customer's standard."))
    if not lot.roll_count:
        raise Refused(_("“%s” has no reading that counts.") % lot)
    if (
        lot.history.has_objection
        and not sent_from(lot).filter(partnership=theirs.partnership).exists()
    ):
        raise Refused(_("“%s” was rejected in-house. Accept it before you send it on.") % lot)
    for copy in sent_from(lot).filter(partnership=theirs.partnership, standard=theirs.standard):
        _follow(actor, lot, copy)
    sent = []
    for upload, rows in _rows_by_upload(lot).items():
        purpose = uploads.Purpose(
            Upload.Kind.BATCHES,
            theirs.partnership,
            stage=lot.stage,
            order=lot.order,
            standard=theirs.standard,
            instrument=upload.instrument,
            material=upload.material,
            only_rows=rows,
            sent_on_from=lot,
            lot_values={
                str(pk): value for pk, value in lot.field_values.values_list("field", "value")
            },
        )
        content = bytes(upload.file.content)
        sent.append(
            uploads.receive(actor, content, upload.file_name, purpose, upload.answers).upload
        )
    return sent


def _follow(actor: Actor, lot: Lot, copy: Lot) -> None:
    """What has left the own lot since it was sent on leaves the customer's too."""
    gone = Measurement.objects.filter(batch__lot=lot, batch__status=Batch.Status.WITHDRAWN)
    still = Measurement.objects.filter(batch__lot=lot).exclude(pk__in=gone)
    marks = gone.exclude(fingerprint__in=still.values("fingerprint")).values("fingerprint")
    ours = copy.batches.standing().filter(upload__sent_on_from=lot)
    if mistakes := list(ours.filter(measurements__fingerprint__in=marks).distinct()):
        withdraw(actor, mistakes, gettext_noop("The lab withdrew this reading."))
    out = {roll for roll, each in lot.history.last_of_each_roll().items() if each.is_taken_out}
    rolls = whole_rolls(Lot.objects.get(pk=copy.pk).history)
    leaving = [name for name, its in rolls.items() if all(each.roll in out for each in its)]
    for name in leaving[: len(rolls) - 1]:
        take_out_roll(actor, copy, name, gettext_noop("This roll will not be shipped."))
    copy_details(actor, lot, copy)


def copy_details(actor: Actor, lot: Lot, copy: Lot) -> None:
    details = {name: getattr(lot, name) or getattr(copy, name) for name in _DETAILS}
    if details != {name: getattr(copy, name) for name in _DETAILS}:
        describe_lot(actor, copy, **details)


def _rows_by_upload(lot: Lot) -> dict[Upload, list[int]]:
    rows = defaultdict(list)
    for each in current_measurements(lot):
        rows[each.upload].append(each.row)
    return rows
