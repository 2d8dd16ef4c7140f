"""A draft's numbers as a colour, once the file's scale and light are known."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from colorimetry import spaces
from colorimetry.arrays import Floats, floats
from colorimetry.colours import Colour, Space
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Coordinates, Draft
from colorimetry.formats.mending import binned, mended
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import ILLUMINANTS, Viewing
from colorimetry.spectra import Bandpass, resampling

# Interpolating takes a matrix with a column for each point.
_MOST_INTERPOLATED = 5000


@dataclass(slots=True)
class Conventions:
    """What holds for the whole file."""

    spectral_scale: int = 100
    tristimulus_scale: int = 100
    illuminant: str = ""
    observer: int = 0
    day_first: bool | None = None
    unread_dates: list[str] = field(default_factory=list)
    # What was done to any record, to be said once. The values are unused.
    notes: dict[str, None] = field(default_factory=dict)


def plain_spectra(drafts: Sequence[Draft], conventions: Conventions) -> dict[int, Colour]:
    """By place in `drafts`: those that need no trimming or resampling, and are possible.

    They are what `colour_of` gives, in a fraction of its time.
    """
    alike = defaultdict(list)
    for place, draft in enumerate(drafts):
        size = 0 if draft.spectrum is None else len(draft.spectrum)
        if 0 < size == len(draft.wavelengths) <= _MOST_INTERPOLATED:
            alike[draft.wavelengths, draft.bandpass].append(place)
    found: dict[int, Colour] = {}
    for (wavelengths, bandpass), places in alike.items():
        with suppress(BadInput):
            grid, matrix = resampling(wavelengths)
            if matrix is None:
                rows = (
                    np.array([drafts[place].spectrum for place in places])
                    / conventions.spectral_scale
                )
                colours = Colour.spectra(rows, grid, bandpass or Bandpass.CORRECTED)
                is_whole = (rows[:, [0, -1]] != 0).all(axis=1).tolist()
                found |= {
                    place: colour
                    for place, colour, whole in zip(places, colours, is_whole, strict=True)
                    if colour and whole
                }
    return found


def colour_of(draft: Draft, conventions: Conventions) -> Colour:
    if draft.spectrum is not None:
        spectrum = draft.wavelengths, draft.spectrum / conventions.spectral_scale
        try:
            return _from_spectrum(*spectrum, draft)
        except BadInput:
            spectrum, notes = mended(*spectrum)
            colour = _from_spectrum(*spectrum, draft)
            conventions.notes.update(dict.fromkeys(notes))
            return colour
    if not draft.coordinates:
        raise BadInput(_("This row has no colour values. Fill them in, or delete the row."))
    first = _from_coordinates(draft.coordinates[0], conventions)
    others = {first.viewing: first}
    for each in draft.coordinates[1:]:
        if each.illuminant in ILLUMINANTS and (each.observer or conventions.observer):
            other = _from_coordinates(each, conventions)
            others.setdefault(other.viewing, other)
    return replace(first, others=tuple(others.values())[1:])


def _from_spectrum(wavelengths: tuple[float, ...], values: Floats, draft: Draft) -> Colour:
    if values[0] == 0 or values[-1] == 0:
        # Zeros outside 400 to 700 nm are padding for what was not measured.
        nm = floats(wavelengths)
        real = np.flatnonzero((values != 0) | ((nm >= 400) & (nm <= 700)))
        if real.size and nm[real[0]] <= 400 and nm[real[-1]] >= 700:
            kept = slice(real[0], real[-1] + 1)
            wavelengths, values = wavelengths[kept], values[kept]
    if len(wavelengths) > _MOST_INTERPOLATED:
        wavelengths, values = binned(wavelengths, values, 1)
    grid, matrix = resampling(wavelengths)
    on_grid = values if matrix is None else matrix @ values
    return Colour.spectrum(on_grid, grid, draft.bandpass or Bandpass.CORRECTED)


def _from_coordinates(given: Coordinates, conventions: Conventions) -> Colour:
    viewing = Viewing(
        given.illuminant or conventions.illuminant, given.observer or conventions.observer
    )
    values, to_percent = floats(given.values), 100 / conventions.tristimulus_scale
    match given.space:
        case "lab":
            return Colour.coordinates(Space.LAB, values, viewing)
        case "lch" if values[1] < 0 or not 0 <= values[2] <= 360:
            raise BadInput(_("C* cannot be negative, and h runs from 0 to 360. Check the values."))
        case "lch":
            return Colour.coordinates(Space.LAB, spaces.lch_to_lab(values), viewing)
        case "xyy" if not (values[0] >= 0 and values[1] > 0 and values[0] + values[1] <= 1):
            raise BadInput(
                _("x and y must be positive, and their sum must be at most 1. Check the values.")
            )
        case "xyy":
            return Colour.coordinates(Space.XYZ, spaces.xyy_to_xyz(values) * to_percent, viewing)
        case "hunter" if values[0] < 0:
            raise BadInput(_("Hunter L cannot be negative. Check the value."))
        case "hunter":
            xyz = spaces.hunter_to_xyz(values, viewing.white)
            return Colour.coordinates(Space.XYZ, xyz, viewing)
    return Colour.coordinates(Space(given.space), values * to_percent, viewing)
