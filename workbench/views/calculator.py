from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from colorimetry.formats.backings import SYMBOLS
from colorimetry.formats.writers.values import own_lab, spelt
from colorimetry.illuminants import DAYLIGHT, Lamp, Viewing
from colorimetry.indices import luminous_reflectances
from colorimetry.judging.terms import Terms
from colorimetry.readings import Reading
from colorimetry.wording.all_figures import Figure, Survey
from measurements.forms.colours import ColourForm
from measurements.models import Batch
from measurements.summaries import measurements_of
from parties.access import page
from parties.actors import Actor
from parties.models import VOCABULARIES
from tolerances.models import lamps_for
from ui.forms import illuminant_field, observer_field, posted
from ui.selection import ticked_ids


class LightForm(forms.Form):
    illuminant = illuminant_field()
    observer = observer_field()

    def __init__(self, data: Any, lamps: Mapping[str, Lamp], start: Viewing) -> None:
        super().__init__(data, initial={"illuminant": start.illuminant, "observer": start.observer})
        self.lamps = lamps
        self.fields["illuminant"].choices += [(name, name) for name in lamps]  # type: ignore[attr-defined]

    def viewing(self) -> Viewing:
        name = self.cleaned_data["illuminant"]
        return Viewing(name, self.cleaned_data["observer"], self.lamps.get(name))


class SideForm(ColourForm):
    def __init__(self, data: Any, prefix: str, under: Viewing, start: Reading | None) -> None:
        super().__init__(data, prefix=prefix, initial=_initial(start, under) if start else None)
        self.under = under

    def viewing(self) -> Viewing:
        return self.under


def _initial(reading: Reading, viewing: Viewing) -> dict[str, Any]:
    colour = reading.colour
    initial: dict[str, Any] = {
        symbol: round(float(luminous_reflectances([reading], backing, viewing)[0]), 4)
        for symbol, backing in SYMBOLS.items()
        if backing in reading.backings and colour.under(viewing)
    }
    if grid := colour.grid:
        percent = " ".join(spelt(colour.values, 100))
        return initial | {
            "space": "spectrum",
            "start": grid.start,
            "step": grid.step,
            "spectrum": percent,
        }
    # Values under another light must not be offered as if they were under this one.
    lab = spelt(own_lab(form)[1]) if (form := colour.under(viewing)) else [""] * 3
    return initial | dict(zip(("first", "second", "third"), lab, strict=True))


def _differences(survey: Survey) -> list[tuple[Figure, list[float | None]]]:
    """Each with three parts. BS 6923 reports no chroma or hue part of CMC on a grey."""
    is_grey, rows = survey.main.near_neutral, []
    for figure in survey.differences():
        parts = figure.components[: 1 if is_grey and "cmc" in figure.key else 3]
        rows.append((figure, [*parts, *[None] * (3 - len(parts))]))
    return rows


@page("GET", "POST")
def calculator(request: HttpRequest, actor: Actor) -> HttpResponse:
    """With `batch` in the URL, it opens on that batch and its standard."""
    terms, survey = Terms(), None
    if ids := ticked_ids(request, "batch"):
        batch = get_object_or_404(Batch.objects.visible_to(actor), pk=ids[0])
        measured, terms = measurements_of([batch])[batch.pk][0], batch.tolerance_version.terms
        survey = Survey(measured.standard_reading, measured.reading, terms.main.viewing)
    viewing = survey.viewing if survey else DAYLIGHT
    light = LightForm(posted(request), lamps_for(actor, terms), viewing)
    viewing = light.viewing() if light.is_valid() else viewing
    standard = SideForm(posted(request), "standard", viewing, survey.standard if survey else None)
    sample = SideForm(posted(request), "sample", viewing, survey.sample if survey else None)
    if light.is_valid() and standard.is_valid() and sample.is_valid():
        survey = Survey(standard.reading, sample.reading, viewing)
    words = survey.words().values() if survey else ()
    context = {
        "light": light,
        "sides": [(_("Standard"), standard), (_("Batch"), sample)],
        "survey": survey,
        "main": survey and survey.main,
        "differences": _differences(survey) if survey else [],
        "words": [
            (str(label).partition(":")[0], said)
            for (_key, label), said in zip(VOCABULARIES, words, strict=False)
        ],
    }
    return render(request, "workbench/calculator.html", context)
