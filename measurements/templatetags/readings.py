from django import template
from django.utils.translation import gettext as _

from colorimetry.readings import Reading
from colorimetry.spectra import Bandpass
from ui.retelling import retold

register = template.Library()

# How the tables that Shadebook makes of a file begin. Any other is the file's own first rows.
_PLACES = ("Place", "Name", "Measured", "Conditions")
_MADE = {_PLACES, ("Name", "Standard", "Values"), ("Sheet", "First rows")}


@register.filter
def form_of(reading: Reading) -> str:
    """What the colour was worked out from."""
    colour = reading.colour
    if not (grid := colour.grid):
        return _("Values under %s, with no spectrum.") % colour.viewing
    named = {"start": grid.start, "end": grid.end, "step": grid.step}
    said = [_("Spectrum from %(start)d to %(end)d nm, in steps of %(step)d nm.") % named]
    if grid.step > 5:
        said.append(
            _("Taken as corrected for bandpass.")
            if colour.bandpass is Bandpass.CORRECTED
            else _("Taken as not corrected for bandpass.")
        )
    if reading.is_converted:
        said.append(_("Converted from %s.") % reading.quantity.label)
    return " ".join(said)


@register.filter
def preview_retold(rows: list[list[str]]) -> list[list[str]]:
    headings, *records = rows
    if (start := tuple(headings[:4])) not in _MADE:
        return rows
    if start == _PLACES:
        records = [[retold(place), *cells] for place, *cells in records]
    return [list(map(retold, headings)), *records]
