"""A report is first shown as a draft, and then issued from that page."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from disputes.models import Dispute
from measurements.listings import listing_behind
from measurements.models import Batch, Standard
from parties.access import page
from parties.actors import Actor
from parties.secrets import secret_hash
from reports import actions
from reports.documents.certificate import Certificate
from reports.documents.drafting import draft
from reports.documents.subjects import OfBatch, OfDispute, OfStandard, Subject
from reports.downloads import evidence_download, pdf_download
from reports.forms import LinkForm, PeriodForm
from reports.models import Link, Report
from ui.forms import errors_on, posted
from ui.listing import Filter, Listing
from ui.selection import selected


def _draft_page(
    request: HttpRequest, actor: Actor, subject: Subject, **context: Any
) -> HttpResponse:
    if "issue" in request.POST:
        return redirect(actions.issue(actor, subject))
    last = actions.latest_on(subject)
    context |= {
        "draft": draft(subject, actor.vocabulary),
        "last": last,
        "is_current": last and actions.is_current(last),
    }
    return render(request, "reports/draft.html", context)


@page("GET", "POST")
def batch_report(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    return _draft_page(
        request, actor, OfBatch(get_object_or_404(Batch.objects.visible_to(actor), pk=pk))
    )


@page("GET", "POST")
def dispute_report(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    return _draft_page(
        request, actor, OfDispute(get_object_or_404(Dispute.objects.of_parties(actor), pk=pk))
    )


@page("GET", "POST")
def standard_report(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    standard = get_object_or_404(Standard.objects.visible_to(actor), pk=pk)
    issued_in = set(standard.assignments.values_list("partnership", flat=True))
    partnerships = [each for each in actor.partnerships if each.pk in issued_in]
    only = {"partner": partnerships[0].pk} if len(partnerships) == 1 else None
    form = PeriodForm(request.GET or only, actor, partnerships)
    if form.is_valid():
        data = form.cleaned_data
        with errors_on(form):
            return _draft_page(
                request,
                actor,
                OfStandard(data["partner"], standard, data["start"], data["end"]),
                form=form,
            )
    return render(request, "reports/draft.html", {"form": form})


@page("POST")
def certificate(request: HttpRequest, actor: Actor) -> HttpResponse:
    batches = selected(listing_behind(request, actor))
    return _draft_page(request, actor, Certificate(batches), batches=batches)


@page("GET", "POST")
def shipment_certificate(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    batch = get_object_or_404(Batch.objects.visible_to(actor), pk=pk)
    lots = batch.partnership.lots.filter(shipment=batch.lot.shipment).exclude(shipment="")
    return _draft_page(
        request, actor, Certificate(list(Batch.objects.filter(lot__in=lots)) or [batch])
    )


@page()
def report_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    listing = Listing(
        request,
        Report.objects.visible_to(actor).select_related(
            "partnership__buyer", "partnership__supplier", "issued_by"
        ),
        search=["number", "title"],
        filters=[
            Filter.on("partnership", "partner", _("Partner"), actor.partner_choices()),
            Filter.on("kind", "kind", _("Kind"), Report.Kind.choices),
        ],
        sorts={"name": ["title"], "issued": ["issued_at"]},
        default_sort="-issued",
    )
    return render(request, "reports/list.html", {"listing": listing})


def _find(actor: Actor, pk: UUID) -> Report:
    return get_object_or_404(Report.objects.visible_to(actor), pk=pk)


def _replacement(report: Report) -> Report | None:
    return Report.objects.filter(replaces=report).only("number").first()


@page("GET", "POST")
def report(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found, form = _find(actor, pk), LinkForm(posted(request))
    context = {
        "report": found,
        "form": form,
        "replacement": _replacement(found),
        "links": found.links.live(),
    }
    if form.is_valid():
        with errors_on(form):
            context |= {
                "address": actions.share(actor, found, **form.cleaned_data)[1],
                "form": LinkForm(),
            }
    return render(request, "reports/report.html", context)


@page()
def report_pdf(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    return pdf_download(_find(actor, pk))


@page()
def evidence(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    return evidence_download(_find(actor, pk))


@page("POST")
def revoke_link(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    link = get_object_or_404(Link, pk=pk, report__partnership__in=actor.partnerships)
    actions.unshare(actor, link)
    return redirect(link.report)


@never_cache
@require_safe
def shared_report(request: HttpRequest, secret: str) -> HttpResponse:
    link = Link.objects.live().filter(secret_hash=secret_hash(secret)).first()
    if link is None:
        context = {
            "title": _("This link no longer works"),
            "detail": _("It has expired or was revoked. Ask its sender for a new one."),
        }
        return render(request, "error.html", context, status=404)
    if "pdf" in request.GET:
        return pdf_download(link.report)
    shown = {"report": link.report, "link": link, "replacement": _replacement(link.report)}
    response = render(request, "reports/report.html", shown)
    response["X-Robots-Tag"] = "noindex"
    return response
