"""Files for people's own software."""

from collections.abc import Iterator

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.utils.translation import gettext as _

from colorimetry.formats.writers import WRITERS
from colorimetry.formats.writers.table import blank_template
from colorimetry.formats.writers.values import Named
from colorimetry.pairing import by_fit
from colorimetry.terms import Stage
from measurements import exports
from measurements.listings import listing_behind, standard_listing
from measurements.summaries import StandardSummary, summarise
from parties.access import page
from parties.actors import Actor, Refused
from ui.downloads import download
from ui.exports import export
from ui.selection import ticked_ids


@page()
def template(request: HttpRequest, actor: Actor) -> HttpResponse:
    return download(blank_template(), "readings-template.csv", "text/csv")


@page()
def batches(request: HttpRequest, actor: Actor) -> HttpResponseBase:
    rows = exports.batch_rows(listing_behind(request, actor).matching, actor.vocabulary)
    return export(request, "batches", exports.batch_headings(), rows)


@page()
def standards(request: HttpRequest, actor: Actor) -> HttpResponse:
    """Those that the list's filters match: one's own at their newest, a buyer's as issued."""
    writer = WRITERS.get(request.GET.get("format", "qtx"))
    if writer is None:
        raise Http404
    chosen = standard_listing(request, actor).matching.filter(retired_at=None)
    if ids := ticked_ids(request, "standard"):
        chosen = chosen.filter(pk__in=ids)
    summaries = [each for each in summarise(actor, list(chosen)) if each.is_ours or each.in_force]
    if not summaries:
        raise Refused(_("None of these standards is in force, so there is nothing to download."))
    if len({each.standard.key for each in summaries}) < len(summaries):
        raise Refused(_("Two of these standards share a name. Choose one partner first."))
    stage = Stage.BULK if request.GET.get("stage") == Stage.BULK else Stage.LAB_DIP
    named = [each for summary in summaries for each in _readings(summary, stage)]
    name = summaries[0].standard.name if len(summaries) == 1 else "standards"
    return download(writer.write(named), f"{name}.{writer.extension}")


def _readings(summary: StandardSummary, stage: Stage) -> Iterator[Named]:
    readings = summary.version.readings
    if not summary.is_ours:
        issued = summary.in_force[0]
        readings = issued.version_for(stage).readings
        if len(readings) > 1 and (signed := issued.tolerance_for(stage).in_force()):
            readings = by_fit(signed.terms, readings)
    return (Named(summary.standard.name, reading) for reading in readings)
