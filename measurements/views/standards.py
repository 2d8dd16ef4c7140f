from functools import partial
from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from audit import ledger
from colorimetry.formats.writers import DOWNLOADS
from measurements import plotting
from measurements.actions import assignments, standards
from measurements.changes import stage_changes
from measurements.drifts import drift_of
from measurements.forms.standards import IssueForm, RenameForm
from measurements.listings import batch_listing, standard_listing
from measurements.models import Assignment, Batch, Request, Standard
from measurements.models.standards import LONGEST_CODE
from measurements.summaries import Tally, summarise
from measurements.views.in_house import in_house_choices, is_copy_outdated
from parties.access import back, page
from parties.actions.members import lock_organisation
from parties.actors import Actor, Refused
from parties.id_lists import IdList
from parties.models import Partnership, Role
from parties.remembering import key_of, remembered, stamp_of_all, stamps
from ui.forms import errors_on
from ui.selection import ids_in, selected, ticked_ids

MOST_PLOTTED, MOST_HISTORIES = 40, 3


def _downloads(issued_to_us: QuerySet[Assignment]) -> dict[str, object]:
    for_bulk = issued_to_us.filter(state=Assignment.State.IN_FORCE).exclude(bulk_version=None)
    return {"writers": DOWNLOADS, "has_bulk_versions": for_bulk.exists()}


def _partner_heading(actor: Actor) -> str:
    if not actor.customers:
        return _("Issued to")
    return _("Partner") if actor.buying else pgettext("of a standard", "Issued by")


@page()
def standard_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    stamp = key_of(stamp_of_all(actor), request.get_full_path())
    listing = standard_listing(request, actor)
    context = {
        "listing": listing,
        "summaries": partial(summarise, actor, listing.rows, *ids_in(request.GET, "partner")[:1]),
        "stamp": stamp,
        "can_issue": actor.can_decide and (bool(actor.buying) or not actor.supplying),
        "can_add": actor.can_upload and (actor.buying or not actor.supplying),
        "partner_heading": _partner_heading(actor),
    } | _downloads(Assignment.objects.filter(partnership__in=IdList(actor.customers)))
    return render(request, "measurements/standards.html", context)


@page()
def standard(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = get_object_or_404(Standard.objects.visible_to(actor), pk=pk)
    [summary] = summarise(actor, [found])
    batches = Batch.objects.filter(standard=found)
    listing = batch_listing(request, actor, batches, by_partner=summary.is_ours)
    partnerships, tally, among = summary.partnerships, summary.tally, None
    if listing.is_narrowed:
        among = listing.matching.order_by()
        shown = set(among.values_list("partnership", flat=True).distinct())
        partnerships, tally = [each for each in partnerships if each.pk in shown], Tally.of(among)
    stamped = stamps(actor, partnerships := partnerships[:MOST_HISTORIES])
    asked = request.get_full_path() if listing.is_narrowed else found.pk
    drawn = (
        (each, *remembered(key_of(stamped[each.pk], asked), partial(_history, found, each, among)))
        for each in partnerships
    )
    histories = [(each, plot, drift) for each, plot, drift in drawn if plot]
    sendable = [
        each.partnership for each in summary.in_force if actor.supplies_in(each.partnership)
    ]
    context = {
        "standard": found,
        "summary": summary,
        "is_copy_outdated": is_copy_outdated(actor, found, summary.newest),
        "versions": found.versions.filter(dip=None).order_by("-number") if summary.is_ours else [],
        "is_for_customer": not summary.is_ours,
        "can_change": summary.is_ours and actor.can_decide,
        "send_to": sendable[0] if actor.can_upload and len(sendable) == 1 else None,
        "in_house": in_house_choices(actor, found),
        "rename_form": RenameForm(initial=vars(found)),
        "has_requests": Request.objects.visible_to(actor).filter(standard=found).exists(),
        "histories": histories,
        "listing": listing,
        "tally": tally,
    } | _downloads(found.assignments.filter(partnership__in=IdList(actor.customers)))
    return render(request, "measurements/standard.html", context)


def _history(
    standard: Standard, partnership: Partnership, among: QuerySet[Batch] | None
) -> tuple[str, str]:
    """Its plot and any warning of drift."""
    if not (batches := plotting.latest_batches(standard, partnership, MOST_PLOTTED, among=among)):
        return "", ""
    plot = plotting.history_plot(batches, with_components=False)
    return plot, str(drift_of(standard, partnership) or "")


@page("POST")
def issue(request: HttpRequest, actor: Actor) -> HttpResponse:
    """Reached from a list with standards ticked, and then again to confirm."""
    actor.require(Role.APPROVER)
    listing = standard_listing(request, actor)
    if uploads := ticked_ids(request, "upload"):
        listing.everything = listing.everything.filter(versions__upload__in=uploads).distinct()
    chosen = [
        each
        for each in selected(listing)
        if each.buyer_id in actor.acts_for and not each.retired_at
    ]
    if not chosen:
        raise Refused(_("Select the standards to issue. They must be your own, and not retired."))
    if len({each.buyer_id for each in chosen}) > 1:
        raise Refused(_("These standards belong to different buyers. Issue them separately."))
    form = IssueForm(request.POST if "confirm" in request.POST else None, actor, chosen[0].buyer_id)
    if form.is_valid():
        with errors_on(form):
            with transaction.atomic():
                lock_organisation(actor.organisation)
                ledger.lock(tolerance.partnership_id for tolerance, _bulk in form.chosen())
                results = [assignments.issue(actor, chosen, *each) for each in form.chosen()]
            for (tolerance, _bulk), issued in zip(form.chosen(), results, strict=True):
                partner = tolerance.partnership.partner_of(actor.organisation)
                messages.success(request, f"{partner}: {_tell(issued)}")
            return redirect(chosen[0] if len(chosen) == 1 else "standards")
    return render(request, "measurements/issue.html", {"form": form, "standards": chosen})


def _tell(issued: assignments.Issued) -> str:
    count, offered, same = issued.in_force, issued.offered, issued.unchanged
    sentences = (
        (count, ngettext("%d standard issued.", "%d standards issued.", count)),
        (
            offered,
            ngettext(
                "%d standard already has batches, so the supplier must accept the change.",
                "%d standards already have batches, so the supplier must accept the changes.",
                offered,
            ),
        ),
        (
            same,
            ngettext("%d standard was already issued.", "%d standards were already issued.", same),
        ),
    )
    return " ".join(sentence % number for number, sentence in sentences if number)


@page("POST")
def rename(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = get_object_or_404(Standard.objects.visible_to(actor), pk=pk)
    actor.require(Role.APPROVER, found.buyer_id)
    if not (form := RenameForm(request.POST)).is_valid():
        raise Refused(
            _("A standard needs a name. A code can have up to %d characters.") % LONGEST_CODE
        )
    standards.rename(actor, found, **form.cleaned_data)
    return redirect(found)


@page("POST")
def retire(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    standards.retire(actor, get_object_or_404(Standard.objects.visible_to(actor), pk=pk))
    return redirect("standard", pk)


@page("POST")
def reinstate(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    assignments.put_back_in_use(actor, get_object_or_404(Standard.objects.visible_to(actor), pk=pk))
    return redirect("standard", pk)


@page()
def offers(request: HttpRequest, actor: Actor) -> HttpResponse:
    ours = Assignment.objects.visible_to(actor).filter(partnership__in=IdList(actor.supplying))
    ours = ours.prefetch_related("tolerance__versions", "bulk_tolerance__versions")
    offered = list(ours.offered().order_by("standard__key"))
    in_force = ours.in_force().filter(standard__in=[offer.standard_id for offer in offered])
    now = {each.standard_id: each for each in in_force}
    changes = [(offer, stage_changes(offer, now.get(offer.standard_id))) for offer in offered]
    return render(request, "measurements/offers.html", {"changes": changes})


@page("POST")
def answer_offers(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require(Role.APPROVER)
    chosen = list(Assignment.objects.visible_to(actor).filter(pk__in=ticked_ids(request)))
    if not chosen:
        raise Refused(_("Select the changes to accept or decline."))
    accept = "accept" in request.POST
    reason = request.POST.get("reason", "").replace("\x00", "").strip()[:2000]
    assignments.answer_offers(actor, chosen, accept=accept, reason=reason)
    messages.success(
        request,
        _("You have accepted. The change applies to new readings.")
        if accept
        else _("You have declined. Nothing has changed."),
    )
    return back(request, "offers")
