"""The page that is left open on a lab's PC, and the two routes that its script uses."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TypeVar
from uuid import UUID

from django.db.models import QuerySet
from django.forms import Form
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.csrf import ensure_csrf_cookie

from colorimetry.errors import BadInput
from colorimetry.formats.limits import MOST_BYTES, check_size
from colorimetry.judging.rule import Outcome
from measurements.actions import uploads
from measurements.forms.station import QuickReadingForm
from measurements.forms.uploads import BatchesPurposeForm
from measurements.models import Batch, HeldRow, Upload
from measurements.summaries import measurements_of
from parties.access import page
from parties.actors import Actor, Refused, TooOften
from parties.models import Partnership, Role
from ui.selection import ids_in

MOST_LISTED = 6
FormT = TypeVar("FormT", bound=Form)


def _find(actor: Actor, pk: UUID) -> Partnership:
    partnership = get_object_or_404(Partnership.objects.of(actor.organisation), pk=pk)
    actor.require(Role.TECHNICIAN, partnership.supplier_id)
    return partnership


class Newest:
    """A file's last reading, and all that would make its verdict alone misleading."""

    def __init__(self, upload: Upload) -> None:
        self.upload = upload

    @cached_property
    def batch(self) -> Batch | None:
        """None unless the file's very last reading has a verdict."""
        upload = self.upload
        if upload.is_unfinished:
            return None
        rows = [
            *upload.measurements.order_by("-row").values_list("row", "batch")[:1],
            *upload.sent_again.order_by("-row").values_list("row", "batch")[:1],
        ]
        row, pk = max(rows, default=(0, None))
        if pk is None or self._unused.filter(row__gt=row).exists():
            return None
        return Batch.objects.sent_in(upload).for_display().get(pk=pk)

    @property
    def _unused(self) -> QuerySet[HeldRow]:
        return self.upload.held_rows.exclude(state=HeldRow.State.MATCHED)

    def notes(self) -> Iterator[str]:
        upload, batch = self.upload, self.batch
        if upload.is_unfinished:
            return
        yield from filter(None, [upload.feedback.get("error")])
        yield from (each.text for each in upload.questions)
        yield from (str(each.problem) for each in self._unused.reverse()[:3])
        if batch is None:
            yield from [_("The file has no new reading.")] * (
                upload.status == Upload.Status.DONE and not upload.handled
            )
            return
        others = (
            upload.handled
            - upload.counts.get(Outcome.PASS, 0)
            - (batch.figure.outcome != Outcome.PASS)
        )
        if others:
            said = ngettext(
                "%d other reading in this file did not pass.",
                "%d other readings in this file did not pass.",
                others,
            )
            yield said % others
        yield from [_("This reading was sent before.")] * batch.is_sent_again
        yield from measurements_of([batch])[batch.pk][0].notes
        if batch.outcome == Outcome.PASS and batch.lot.is_for_shipping and not batch.lot.may_ship:
            yield f"{_('This lot may not ship.')} {batch.lot.reason}"


def _results(actor: Actor, partnership: Partnership, upload: Upload | None) -> dict[str, object]:
    ours = actor.organisation.uploads.filter(partnership=partnership, kind=Upload.Kind.BATCHES)
    latest = Batch.objects.filter(partnership=partnership).order_by("-received_at", "-row")
    return {
        "newest": upload and Newest(upload),
        "unfinished": ours.filter(status=Upload.Status.NEEDS_INPUT).order_by("-received_at")[
            :MOST_LISTED
        ],
        "batches": latest.for_display()[:MOST_LISTED],
    }


@ensure_csrf_cookie
@page()
def station(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    partnership = _find(actor, pk)
    purpose = BatchesPurposeForm(None, actor, partnership, None, typed=False)
    context = {
        "partnership": partnership,
        "purpose": purpose,
        "typing": QuickReadingForm(None),
        "most_bytes": MOST_BYTES,
    }
    return render(
        request, "measurements/station.html", context | _results(actor, partnership, None)
    )


@page()
def results(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """`upload` is the last that this station sent."""
    partnership = _find(actor, pk)
    ours = actor.organisation.uploads.filter(partnership=partnership, kind=Upload.Kind.BATCHES)
    upload = ours.filter(pk__in=ids_in(request.GET, "upload")).first()
    return render(
        request, "measurements/station/results.html", _results(actor, partnership, upload)
    )


@page("POST")
def send(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    partnership = _find(actor, pk)
    try:
        return JsonResponse({"id": _receive(request, actor, partnership).pk}, status=202)
    except BadInput as refusal:
        status = 429 if isinstance(refusal, TooOften) else 400
        return JsonResponse({"detail": str(refusal)}, status=status)


def _receive(request: HttpRequest, actor: Actor, partnership: Partnership) -> Upload:
    file = request.FILES.get("file")
    form = BatchesPurposeForm(request.POST, actor, partnership, None, typed=file is None)
    purpose = _valid(form).purpose()
    if file is None:
        name, content, answers = _valid(QuickReadingForm(request.POST)).document()
        return uploads.receive(actor, content, name, purpose, answers).upload
    check_size(size := file.size or 0)
    known = request.POST.get("known_size", "")[:12]
    purpose = replace(purpose, known_size=min(int(known), size) if known.isdecimal() else 0)
    return uploads.receive(actor, file.read(), file.name or "", purpose).upload


def _valid(form: FormT) -> FormT:
    if not form.is_valid():
        raise Refused(" ".join(f"{each.label}: {error}" for each in form for error in each.errors))
    return form
