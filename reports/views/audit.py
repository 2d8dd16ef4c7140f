from datetime import UTC, datetime, time
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from audit import signing
from audit.kinds import Kind
from audit.models import Entry
from evidence.checkpoints import key_id
from measurements.models import Batch, Standard
from parties.access import page
from parties.actors import Actor, Refused
from parties.models import Partnership
from reports import audit_report
from reports.entries import describe_entries
from reports.forms import PeriodForm
from reports.integrity import check_chain
from ui.downloads import download
from ui.listing import Filter, Listing

MOST_BATCHES = 2000


@page()
def batch_report(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """Covers every attempt at the batch's lot, so that none can be kept out of sight."""
    batch = get_object_or_404(Batch.objects.visible_to(actor), pk=pk)
    report = audit_report.build(
        batch.partnership, batch.standard, Batch.objects.filter(lot=batch.lot)
    )
    [subject] = (attempt for attempt in report.attempts if attempt.batch == batch)
    return render(request, "reports/audit.html", {"report": report, "subject": subject})


@page()
def standard_report(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    standard = get_object_or_404(Standard.objects.visible_to(actor), pk=pk)
    issued_in = set(standard.assignments.values_list("partnership", flat=True))
    partnerships = [each for each in actor.partnerships if each.pk in issued_in]
    only = {"partner": partnerships[0].pk} if len(partnerships) == 1 else None
    form = PeriodForm(request.GET or only, actor, partnerships)
    context: dict[str, object] = {"form": form, "standard": standard}
    if form.is_valid():
        partnership, start, end = (form.cleaned_data[key] for key in ("partner", "start", "end"))
        batches = Batch.objects.filter(partnership=partnership, standard=standard)
        if start:
            batches = batches.filter(received_at__gte=datetime.combine(start, time.min, UTC))
        if end:
            batches = batches.filter(received_at__lte=datetime.combine(end, time.max, UTC))
        if batches.count() > MOST_BATCHES:
            form.add_error(
                None, _("That is over %d batches. Choose a shorter period.") % MOST_BATCHES
            )
        else:
            context["report"] = audit_report.build(partnership, standard, batches)
    return render(request, "reports/audit.html", context)


@page()
def ledger(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    partnership = get_object_or_404(Partnership.objects.of(actor.organisation), pk=pk)
    entries = Entry.objects.filter(log=partnership.pk)
    kinds = set(entries.values_list("kind", flat=True).distinct())
    listing = Listing(
        request,
        entries,
        search=["hash", "kind"],
        filters=[Filter.on("kind", "kind", _("Event"), (k for k in Kind.choices if k[0] in kinds))],
        sorts={"number": ["number"]},
        default_sort="-number",
    )
    context = {
        "partnership": partnership,
        "listing": listing,
        "entries": describe_entries(listing.rows),
        "public_key": signing.public_key().hex(),
        "key_id": key_id(signing.public_key()),
    }
    return render(request, "reports/ledger.html", context)


@page()
def receipt(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    chain = check_chain(get_object_or_404(Partnership.objects.of(actor.organisation), pk=pk))
    if chain.checkpoint is None:
        raise Refused(_("No receipt can be given, for the chain is broken. %s") % chain.faults[0])
    name = f"receipt-{chain.checkpoint.number}.json"
    return download(chain.checkpoint.to_bytes(), name, "application/json")
