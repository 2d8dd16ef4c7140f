"""An upload's progress, its questions and its results."""

from collections import Counter
from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from colorimetry.formats.tables import mapping
from measurements.actions import uploads
from measurements.answer_words import answer_in_words
from measurements.finding import twins
from measurements.forms.answers import MatchForm
from measurements.listings import batch_listing
from measurements.models import Batch, GoodsIn, HeldRow, Lot, Request, StandardVersion, Upload
from measurements.summaries import Tally
from measurements.views.asking import Asking, mapping_download
from measurements.views.placing import placing_forms
from parties.access import page
from parties.actors import Actor, Refused
from parties.models import Role
from ui.downloads import download
from ui.forms import errors_on
from ui.listing import Filter, Listing

MOST_SHOWN = 200


def _find(actor: Actor, pk: UUID) -> Upload:
    return get_object_or_404(Upload.objects.visible_to(actor), pk=pk)


@page()
def upload_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    listing = Listing(
        request,
        actor.organisation.uploads.prefetch_related("member__user").defer("answers", "feedback"),
        search=["file_name", "order"],
        filters=[
            Filter.on("partnership", "partner", _("Partner"), actor.partner_choices()),
            Filter.on("kind", "kind", _("Kind"), Upload.Kind.choices),
            Filter.on("status", "status", _("State"), Upload.Status.choices),
        ],
        sorts={"name": ["file_name"], "received": ["received_at"]},
        default_sort="-received",
    )
    actor.attach_partnerships(listing.rows)
    context = {
        "listing": listing,
        "rows": [(each, Tally(Counter(each.counts))) for each in listing.rows],
        "is_moving": any(each.is_unfinished for each in listing.rows),
    }
    return render(request, "measurements/uploads.html", context)


@page()
def upload(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """With `typed` in the URL, it leads on to the one batch as soon as that is judged."""
    found = _find(actor, pk)
    if "typed" in request.GET and found.status == Upload.Status.DONE and not found.warnings:
        batches = Batch.objects.visible_to(actor)
        if batch := batches.filter(pk__in=found.measurements.values("batch")).first():
            go_to = HttpResponseClientRedirect if "HX-Request" in request.headers else redirect
            return go_to(batch.get_absolute_url())
    return _upload_page(request, actor, found)


def _where_to_send_another(upload: Upload) -> str:
    if upload.kind == Upload.Kind.STANDARDS:
        return reverse("add_standards")
    if upload.batch_id:
        return reverse("measure_batch", args=[upload.batch_id])
    route = "send_batches" if upload.kind == Upload.Kind.BATCHES else "goods_in"
    is_import = upload.historical and upload.partnership and upload.partnership.is_one_sided
    return reverse(route, args=[upload.partnership_id], query={"old": "1"} if is_import else {})


def _answers_note(upload: Upload, *, has_picks: Callable[[], bool]) -> str:
    if not upload.given_answers:
        return _("Shadebook remembers the standards that you chose.") if has_picks() else ""
    if upload.feedback.get("remembered"):
        return _("The file was read with your earlier answers:")
    return _("The file was read with these answers:")


def _upload_page(
    request: HttpRequest, actor: Actor, upload: Upload, asking: Asking | None = None
) -> HttpResponse:
    is_ours = upload.organisation_id == actor.organisation.pk
    is_open = upload.is_open_to(actor)
    context: dict[str, Any] = {
        "upload": upload,
        "title": upload.file_name if is_open else _("Upload from %s") % upload.organisation,
        "is_ours": is_ours,
        "answers": [answer_in_words(*each) for each in upload.given_answers.items()],
        "is_open": is_open,
        "is_party": upload.partnership in [None, *actor.partnerships],
        "counts": Counter(upload.counts),
        "tally": Tally(Counter(upload.counts)),
        "sent_again": upload.sent_again.count(),
    }
    if upload.is_unfinished:
        return render(request, "measurements/upload.html", context)
    if upload.kind == Upload.Kind.BATCHES:
        batches = Batch.objects.sent_in(upload)
        context["is_for_customer"] = upload.partnership not in actor.buying
        context["listing"] = batch_listing(
            request, actor, batches, default_sort="verdict", by_partner=False
        )
        if upload.has_options:
            lots = Lot.objects.filter(pk__in=batches.values("lot"))
            answered = Request.objects.filter(pk__in=lots.values("request")).for_display()
            context["requests"] = answered.order_by("standard__key", "material__key")[:MOST_SHOWN]
            context["placing"] = placing_forms(actor, lots.unplaced())
    elif upload.kind == Upload.Kind.GOODS_IN:
        results = GoodsIn.objects.sent_in(upload).select_related(
            "batch__standard", "batch__lot", "batch__tolerance_version", "measurement__verdict"
        )
        shown = results.order_by("-disagrees", "measurement__row")[:MOST_SHOWN]
        context["goods_in"] = list(shown)
    else:
        versions = StandardVersion.objects.filter(upload=upload).select_related("standard")
        context["versions"] = listed = list(
            versions.order_by("standard__key", "number")[:MOST_SHOWN]
        )
        context["twins"] = twins(actor, listed)
    if is_ours:
        unused = upload.held_rows.filter(state__in=[HeldRow.State.REFUSED, HeldRow.State.GIVEN_UP])
        context |= {"unused": unused[:MOST_SHOWN], "unused_count": unused.count()}
        context["tiles"] = upload.held_rows.filter(state=HeldRow.State.TILE)[:MOST_SHOWN]
        picked = upload.held_rows.filter(state=HeldRow.State.MATCHED).exclude(standard_name="")
        context["answers_note"] = _answers_note(upload, has_picks=picked.exists)
        # A referee's way back is the dispute, which may have closed.
        if actor.can_upload and context["is_party"] and upload.status != Upload.Status.NEEDS_INPUT:
            context["send_another"] = _where_to_send_another(upload)
    if is_ours and upload.status == Upload.Status.NEEDS_INPUT:
        if upload.questions:
            context |= (asking or _asking(request, upload)).context
        else:
            context["match"] = MatchForm(None, upload)
    return render(request, "measurements/upload.html", context)


@page("POST")
def answer(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = _find(actor, pk)
    actor.require(Role.TECHNICIAN, found.organisation_id)
    if "abandon" in request.POST:
        uploads.abandon(actor, found)
        return redirect(found)
    asking = _asking(request, found)
    if (answers := asking.answers) is not None:
        with errors_on(asking.grid or asking.form):
            uploads.answer(actor, found, answers)
            return redirect(found)
    return asking.saved or _upload_page(request, actor, found, asking)


def _asking(request: HttpRequest, upload: Upload) -> Asking:
    by_hand = "columns" in request.GET and upload.can_be_mapped
    return Asking(
        request,
        upload.questions,
        lambda: bytes(upload.file.content),
        upload.answers,
        by_hand=by_hand,
    )


@page()
def saved_mapping(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    if not (text := _find(actor, pk).answers.get(mapping.KEY)):
        raise Http404
    return mapping_download(text)


@page("POST")
def match(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = get_object_or_404(Upload.objects.visible_to(actor), pk=pk, kind=Upload.Kind.BATCHES)
    actor.require(Role.TECHNICIAN, found.organisation_id)
    form = MatchForm(request.POST, found)
    if not form.is_valid():
        raise Refused(_("A standard that you chose is no longer issued. Choose again."))
    uploads.place_rows(actor, found, form.choices(leave_out_the_rest="rest" in request.POST))
    return redirect(found)


@page("POST")
def forget_answers(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    uploads.forget_answers(actor, _find(actor, pk))
    messages.success(
        request,
        _("Your answers are forgotten. Shadebook will ask again for the next file of this kind."),
    )
    return redirect("upload", pk)


@page()
def original(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = _find(actor, pk)
    if not found.is_open_to(actor):
        raise PermissionDenied(
            _(
                "You cannot download this file, because it also contains records that were not "
                "sent to you."
            )
        )
    return download(bytes(found.file.content), found.file_name)
