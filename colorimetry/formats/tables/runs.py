"""Recognises wavelengths by their values."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from colorimetry.arrays import Floats, floats
from colorimetry.formats.tables.labels import WAVELENGTH
from colorimetry.formats.text import folded

FEWEST = 10
# What a spectrometer covers, in nanometres.
_LEAST, _MOST = 100, 30_000


def is_wavelength_heading(heading: str) -> bool:
    return bool(WAVELENGTH.search(folded(heading[:80]).strip()))


def _units(heading: str) -> Iterator[float]:
    """Nanometres, micrometres and metres. Ångströms look too much like anything else."""
    if re.search(r"angstr|[(\[]a[)\]]", folded(heading)) and is_wavelength_heading(heading):
        yield 0.1
    yield from (1, 1e3, 1e9)


def nanometres_in(
    values: Sequence[float] | Floats, heading: str = "", *, goes_on: bool = False
) -> float | None:
    """If these are the wavelengths of a colour, how many nanometres their unit is.

    `goes_on` says that they are only the first of more. Under a heading that says “wavelength”,
    any range is taken, so that one too short can be refused by name.
    """
    given = floats(values)
    steps = np.diff(given)
    if len(np.unique(given)) < FEWEST or not ((steps >= 0).all() or (steps <= 0).all()):
        return None
    is_named = is_wavelength_heading(heading)
    for unit in _units(heading):
        nm = np.unique(np.round(given * unit, 6))
        if nm[0] < _LEAST or nm[-1] > _MOST:
            continue
        gaps = np.diff(nm)
        seen = gaps[(nm[1:] > 400) & (nm[:-1] < 700)]
        heads_for_it = nm[0] <= 400 if given[0] < given[-1] else nm[-1] >= 680
        covers = (nm[0] <= 400 and nm[-1] >= 680) or (goes_on and heads_for_it)
        # A rising reflectance also runs from 0.4 to 0.7, but not in even steps.
        is_even = not seen.size or seen.max() <= (50 if unit == 1 else 1.5 * np.median(seen))
        if (covers and is_even) or (is_named and nm[0] < 700 and nm[-1] > 400):
            return unit
    return None


def monotonic_runs(column: Floats) -> Iterator[slice]:
    """Each stretch of at least `FEWEST` numbers that never turns back. NaN is no number."""
    values, start, direction = column.tolist(), 0, 0.0
    for at in range(1, len(values) + 1):
        step = values[at] - values[at - 1] if at < len(values) else np.nan
        if step * direction >= 0:
            direction = direction or np.sign(step)
            continue
        if at - start >= FEWEST:
            yield slice(start, at)
        # A stray number just above a run must not take that run's first value with it.
        is_stray = at - start == 2 and not np.isnan(step)
        start, direction = (at - 1, np.sign(step)) if is_stray else (at, 0.0)
