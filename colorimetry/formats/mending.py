"""Makes a colour of a spectrum that is sound where the eye sees, and noisy elsewhere."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np

from colorimetry.arrays import Floats, floats
from colorimetry.colours import LEAST_REFLECTANCE, MOST_REFLECTANCE
from colorimetry.i18n import gettext as _
from colorimetry.spectra import FIRST, LAST

# Below this a value is a fault of calibration, and no longer noise in a dark sample.
_LEAST_NOISE = -0.05
_SMOOTHED_STEP = 5

Spectrum = tuple[tuple[float, ...], Floats]


def visible_part(wavelengths: Sequence[float]) -> slice:
    """The fewest that cover 400 to 700 nm."""
    return slice(max(0, bisect_right(wavelengths, 400) - 1), bisect_left(wavelengths, 700) + 1)


def visible(wavelengths: Sequence[float], values: Floats) -> Floats:
    found = values[visible_part(wavelengths)]
    return found if found.size else values


def around_visible(wavelengths: Sequence[float], is_bad: np.ndarray) -> slice:
    """As far out from the visible range as the values stay good."""
    core, bad = visible_part(wavelengths), np.flatnonzero(is_bad)
    below, above = bad[bad < core.start], bad[bad >= core.stop]
    return slice(below[-1] + 1 if below.size else 0, above[0] if above.size else len(wavelengths))


def binned(wavelengths: Sequence[float], values: Floats, step: float) -> Spectrum:
    """The mean of the points around each multiple of `step`, at their mean wavelength."""
    nm = floats(wavelengths)
    _bins, places, counts = np.unique(np.round(nm / step), return_inverse=True, return_counts=True)
    centres, means = (np.bincount(places, each) / counts for each in (nm, values))
    # The ends stay where they were, so that the range is still covered.
    centres[[0, -1]] = nm[[0, -1]]
    return tuple(centres.tolist()), floats(means)


def mended(wavelengths: tuple[float, ...], values: Floats) -> tuple[Spectrum, list[str]]:
    """`values` are fractions. It also says what was done."""
    notes, nm = [], floats(wavelengths)
    was_bad = ~((values >= LEAST_REFLECTANCE) & (values <= MOST_REFLECTANCE))
    core = visible_part(wavelengths)
    if was_bad[: core.start].any() or was_bad[core.stop :].any():
        notes.append(_("Impossible values outside 400 to 700 nm were taken as noise, and ignored."))
    if was_bad[core].any() and len(nm) > 1 and np.median(np.diff(nm)) < _SMOOTHED_STEP / 2:
        kept = around_visible(wavelengths, (values < -1) | (values > MOST_REFLECTANCE))
        # One wild value must be refused, and not spread over its neighbours.
        if values[kept].min() >= 3 * _LEAST_NOISE and values[kept].max() <= MOST_REFLECTANCE:
            wavelengths, values = binned(wavelengths[kept], values[kept], _SMOOTHED_STEP)
            nm = floats(wavelengths)
            notes.append(_("A noisy spectrum was averaged over steps of 5 nm."))
    is_bad = ~((values >= _LEAST_NOISE) & (values <= MOST_REFLECTANCE)) | (nm < FIRST) | (nm > LAST)
    kept = around_visible(wavelengths, is_bad)
    wavelengths, values = wavelengths[kept], values[kept]
    if values.size and _LEAST_NOISE <= values.min() < LEAST_REFLECTANCE / 2:
        values = np.maximum(values, 0)
        notes.append(_("Slightly negative values, as noise gives in a dark sample, were set to 0."))
    return (wavelengths, values), notes
