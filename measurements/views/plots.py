"""The plots on a batch's page, and a standard's page of them."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

import numpy as np
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from colorimetry.arrays import floats
from colorimetry.colours import Colour
from colorimetry.differences import lch_differences
from colorimetry.plots import curves, places
from colorimetry.swatches import swatch
from colorimetry.wording.directions import Vocabulary
from measurements import plotting
from measurements.drifts import drift_of
from measurements.models import Batch, Standard
from measurements.models.choices import STAGES
from measurements.summaries import LabResult, summarise
from parties.access import page
from parties.actors import Actor
from ui.selection import ticked_ids

COUNTS = (100, 500, 5000)
MOST_LISTED = 100


def _spectra(named: Sequence[tuple[str, Colour]]) -> dict[str, Any]:
    if not named:
        return {}
    wavelengths, percent, absorbed = curves.spectra_table(named)
    return {
        "curves": curves.reflectance_and_ks(named),
        "curve_names": [name for name, _colour in named],
        "curve_rows": zip(wavelengths, percent.T.tolist(), absorbed.T.tolist(), strict=True),
    }


def of_batch(batch: Batch, labs: Sequence[LabResult], vocabulary: Vocabulary) -> dict[str, Any]:
    measured, scatter = labs[0].measured, plotting.labs_scatter(labs)
    lights = []
    for viewing in batch.tolerance_version.terms.viewings:
        pair = [each.colour.lab(viewing) for each in (measured.standard_reading, measured.reading)]
        lights.append(
            (viewing, pair, any(swatch(each, viewing).clipped for each in pair if each is not None))
        )
    scatters = [scatter.opponent(), scatter.depth(vocabulary)] if scatter else []
    return {"scatters": scatters, "lights": lights} | _spectra(plotting.spectra(labs))


@page()
def of_standard(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponseBase:
    standard = get_object_or_404(Standard.objects.visible_to(actor), pk=pk)
    [summary] = summarise(actor, [standard])
    partnerships, wanted = summary.partnerships, ticked_ids(request, "partner")
    partnership = next(
        (each for each in partnerships if each.pk in wanted), next(iter(partnerships), None)
    )
    count = next((each for each in COUNTS if str(each) == request.GET.get("count")), COUNTS[0])
    stage = next((each for each in ("lab_dip", "bulk") if each == request.GET.get("stage")), "")
    batches = plotting.latest_batches(standard, partnership, count, stage) if partnership else []
    version = summary.version
    context: dict[str, Any] = {
        "standard": standard,
        "version": version,
        "partnership": partnership,
        "partners": [(each.pk, str(each.partner_of(actor.organisation))) for each in partnerships],
        "stages": [("", _("Stage: any")), *STAGES],
        "counts": [(each, _("The latest %d") % each) for each in COUNTS],
        "count": count,
        "stage": stage,
        "history": plotting.history_plot(batches),
        "drift": partnership and drift_of(standard, partnership),
        "places": [
            draw(version.lab, version.viewing) for draw in (places.ab_plane, places.chromaticity)
        ],
    }
    if batches:
        scatter = plotting.scatter(batches)
        listed = batches[::-1][:MOST_LISTED]
        standards, labs = floats([e.standard_lab for e in listed]), floats([e.lab for e in listed])
        figures = np.hstack([labs - standards, lch_differences(standards, labs)[:, 1:]]).tolist()
        context |= {
            "scatters": [scatter.opponent(), scatter.depth(actor.vocabulary)],
            "scattered": len(scatter.marks),
            "last": batches[-1],
            "last_version": standard.versions.get(pk=batches[-1].standard_version_id),
            "rows": list(zip(listed, figures, strict=True)),
            "has_more": len(batches) > MOST_LISTED,
        }
    colour = version.readings[0].colour
    return render(
        request,
        "measurements/plots.html",
        context | _spectra([(standard.name, colour)] * bool(colour.grid)),
    )
