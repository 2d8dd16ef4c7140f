"""Pages that take readings in."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from measurements.actions import uploads
from measurements.forms.uploads import (
    BatchesPurposeForm,
    FileForm,
    PurposeForm,
    StandardsPurposeForm,
    TypedForm,
)
from measurements.models import Lot, Standard
from measurements.views.checking import start_check
from parties.access import page
from parties.actors import Actor
from parties.models import Partnership, Role
from ui.forms import errors_on, posted


@page("GET", "POST")
def add_standards(request: HttpRequest, actor: Actor, *, typed: bool) -> HttpResponse:
    actor.require(Role.TECHNICIAN)
    return _send(request, actor, StandardsPurposeForm(posted(request), actor), typed, {})


@page()
def choose_partner(request: HttpRequest, actor: Actor, *, historical: bool) -> HttpResponse:
    actor.require(Role.TECHNICIAN)
    partnerships = actor.buying if historical else actor.supplying
    if len(partnerships) == 1:
        return redirect("send_batches", partnerships[0].pk)
    context = {"partnerships": partnerships, "historical": historical}
    return render(request, "measurements/choose_partner.html", context)


@page("GET", "POST")
def send_batches(request: HttpRequest, actor: Actor, pk: UUID, *, typed: bool) -> HttpResponse:
    """From the buyer's side, this imports historical lots."""
    partnership = get_object_or_404(Partnership.objects.of(actor.organisation), pk=pk)
    actor.require(Role.TECHNICIAN)
    redo_of = _lot_to_redo(request, partnership)
    purpose = BatchesPurposeForm(posted(request), actor, partnership, redo_of, typed=typed)
    purpose.initial = {"standard": request.GET.get("standard")}
    context: dict[str, object] = {
        "partnership": partnership,
        "redo_of": redo_of,
        "historical": purpose.historical,
        "has_standards": Standard.objects.issued_in(partnership).exists(),
    }
    return _send(request, actor, purpose, typed, context)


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
        TypedForm(posted(request)) if typed else FileForm(posted(request), request.FILES or None)
    )
    if source.is_valid() and purpose.is_valid():
        with errors_on(source):
            if "check" in request.POST and isinstance(purpose, BatchesPurposeForm):
                return start_check(actor, source.documents(), purpose.purpose(), source.answers)
            received = [
                uploads.receive(actor, content, name, purpose.purpose(), source.answers)
                for name, content in source.documents()
            ]
            for repeat in (each.upload for each in received if not each.is_new):
                note = _("%s was sent before, so it was not judged again. Its first result stands.")
                messages.info(request, note % repeat.file_name)
            return redirect(received[0].upload if len(received) == 1 else "uploads")
    context |= {"source": source, "purpose": purpose, "typed": typed}
    return render(request, "measurements/send.html", context)
