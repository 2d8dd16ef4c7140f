"""Pages that take readings in."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from colorimetry.judging.terms import Stage
from measurements.actions import uploads
from measurements.forms.uploads import (
    BatchesPurposeForm,
    FileForm,
    GoodsInPurposeForm,
    PurposeForm,
    StandardsPurposeForm,
    TypedForm,
)
from measurements.models import Batch, Lot, Standard, Upload
from measurements.views.checking import start_check
from parties.access import page
from parties.actors import Actor
from parties.models import Partnership, Role
from ui.forms import errors_on, posted
from ui.selection import ids_in


@page("GET", "POST")
def add_standards(request: HttpRequest, actor: Actor, *, typed: bool) -> HttpResponse:
    actor.require(Role.TECHNICIAN)
    purpose = StandardsPurposeForm(posted(request), actor)
    if asked := ids_in(request.GET, "tolerance"):
        purpose.initial["tolerance"] = asked[0]
    return _send(
        request,
        actor,
        purpose,
        typed,
        {
            "title": _("Add standards"),
            "about": _("If you already have a standard with the same name, it gets a new version."),
            "submit": _("Add standards"),
            "tabs": _tabs("add_standards", "type_standard"),
        },
    )


@page()
def choose_partner(request: HttpRequest, actor: Actor, *, to: str, as_buyer: bool) -> HttpResponse:
    actor.require(Role.TECHNICIAN)
    partnerships = [
        each for each in (actor.buying if as_buyer else actor.supplying) if not each.ended_at
    ]

    def address(partnership: Partnership) -> str:
        # A keeper sends and imports on the same page, so the address must say which.
        is_import = as_buyer and to == "send_batches" and partnership.is_one_sided
        query = request.GET.dict() | ({"old": "1"} if is_import else {})
        return reverse(to, args=[partnership.pk], query=query)

    if len(partnerships) == 1:
        return redirect(address(partnerships[0]))
    title = _("Choose the supplier") if as_buyer else _("Choose the buyer")
    context = {
        "partnerships": [(each, address(each)) for each in partnerships],
        "title": _("Choose whose lots these are") if actor.kept else title,
    }
    return render(request, "measurements/choose_partner.html", context)


@page("GET", "POST")
def goods_in(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """Of many lots, which the file names."""
    partnership = get_object_or_404(Partnership.objects.of(actor.organisation), pk=pk)
    actor.require(Role.TECHNICIAN, partnership.buyer_id)
    purpose = GoodsInPurposeForm(posted(request), actor, partnership, None)
    title = _("Goods-in from %s") % partnership.supplier
    return _send(request, actor, purpose, False, _second_reading(title))


def _second_reading(title: str) -> dict[str, object]:
    about = _(
        "Your reading is judged by the same standard and terms as the supplier's batch. Both "
        "verdicts are shown. If your file has several readings, give each the name of its lot, or "
        "add a Roll column."
    )
    return {"title": title, "about": about, "submit": _("Send readings"), "has_rolls": True}


@page("GET", "POST")
def measure_batch(request: HttpRequest, actor: Actor, pk: UUID, *, typed: bool) -> HttpResponse:
    batch = get_object_or_404(Batch.objects.measurable_by(actor), pk=pk)
    purpose = GoodsInPurposeForm(posted(request), actor, batch.partnership, batch)
    uploads.check_purpose(
        actor, uploads.Purpose(Upload.Kind.GOODS_IN, batch.partnership, batch=batch)
    )
    # A referee is granted this batch, and not its lot.
    named = batch.lot if batch.lot.roll_count > 1 and actor.buys_in(batch.partnership) else batch
    context = _second_reading(_("Your reading of %s") % named) | {
        "tabs": _tabs("measure_batch", "type_measurement", pk),
        "name": named.name,
    }
    return _send(request, actor, purpose, typed, context)


def _tabs(by_file: str, by_typing: str, *arguments: UUID) -> list[str]:
    return [reverse(name, args=arguments) for name in (by_file, by_typing)]


@page("GET", "POST")
def send_batches(request: HttpRequest, actor: Actor, pk: UUID, *, typed: bool) -> HttpResponse:
    """From the buyer's side, this imports historical lots."""
    partnership = get_object_or_404(Partnership.objects.of(actor.organisation), pk=pk)
    actor.require(Role.TECHNICIAN)
    redo_of = _lot_to_redo(request, partnership)
    purpose = BatchesPurposeForm(
        posted(request), actor, partnership, redo_of, typed=typed, importing="old" in request.GET
    )
    purpose.initial = {name: request.GET.get(name) for name in ("standard", "stage", "material")}
    if partnership.is_own_production:
        purpose.initial["stage"] = purpose.initial["stage"] or Stage.BULK.value
    context: dict[str, object] = {
        "tabs": _tabs("send_batches", "type_batch", pk),
        "has_rolls": True,
        "can_check": not purpose.historical,
        "lacks_standards": not Standard.objects.issued_in(partnership).exists(),
        "partnership": partnership,
    }
    context |= _importing(partnership) if purpose.historical else _sending(partnership, redo_of)
    return _send(request, actor, purpose, typed, context)


def _sending(partnership: Partnership, redo_of: Lot | None) -> dict[str, str]:
    said = {"title": _("Send batches to %s") % partnership.buyer, "submit": _("Send batches")}
    if partnership.is_one_sided:
        said["title"] = _("Enter batches: %s") % partnership.stand_in
        said["about"] = partnership.one_sided_note
    if redo_of:
        named = {"lot": redo_of, "standard": redo_of.standard}
        said["about"] = _("A new reading for lot %(lot)s, against %(standard)s") % named
    return said


def _importing(partnership: Partnership) -> dict[str, str]:
    return {
        "title": _("Import old lots of %s") % partnership.supplier,
        "about": _(
            "Old lots are judged by today's terms and marked as historical. You and the supplier "
            "see them in each standard's history. They need no decision."
        ),
        "submit": _("Import lots"),
    }


def _lot_to_redo(request: HttpRequest, partnership: Partnership) -> Lot | None:
    if not (lot := request.GET.get("redo")):
        return None
    try:
        return get_object_or_404(partnership.lots, pk=lot)
    except ValidationError:
        raise Http404 from None


def _send(
    request: HttpRequest,
    actor: Actor,
    purpose: PurposeForm,
    typed: bool,
    context: dict[str, object],
) -> HttpResponse:
    source = (
        TypedForm(posted(request), initial={"name": context.get("name")})
        if typed
        else FileForm(posted(request), request.FILES or None)
    )
    if isinstance(source, TypedForm):
        source.ask_for(purpose.properties())
    if source.is_valid() and purpose.is_valid():
        with errors_on(source):
            if "check" in request.POST and isinstance(purpose, BatchesPurposeForm):
                return start_check(actor, source.documents(), purpose.purpose(), source.answers)
            received = [
                uploads.receive(actor, content, name, purpose.purpose(), source.answers)
                for name, content in source.documents()
            ]
            for repeat in (each.upload for each in received if not each.is_new):
                note = _(
                    "%s was sent before, so it was not judged again. The first result still "
                    "applies."
                )
                messages.info(request, note % repeat.file_name)
            if len(received) > 1:
                return redirect("uploads")
            return redirect(received[0].upload.get_absolute_url() + "?typed=1" * typed)
    context |= {"source": source, "purpose": purpose, "typed": typed}
    return render(request, "measurements/send.html", context)
