from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from audit import signing
from audit.kinds import Kind
from audit.models import Entry
from evidence.checkpoints import key_id
from parties.access import page
from parties.actors import Actor
from parties.models import Partnership
from reports.entries import describe_entries
from reports.integrity import receipt_for
from ui.downloads import download
from ui.listing import Filter, Listing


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
    signed = receipt_for(get_object_or_404(Partnership.objects.of(actor.organisation), pk=pk))
    return download(signed.to_bytes(), f"receipt-{signed.number}.json", "application/json")


def public_key(request: HttpRequest) -> HttpResponse:
    return download(signing.public_key().hex().encode(), "key.pub", "text/plain")
