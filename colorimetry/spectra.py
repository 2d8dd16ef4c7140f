"""Weights that turn reflectance into XYZ, after ASTM E308 and E2022."""

from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

import numpy as np

from colorimetry.arrays import Floats, floats
from colorimetry.errors import BadInput
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import WAVELENGTHS, Viewing, stimulus
from colorimetry.interpolation import lagrange_matrix

STEPS = (1, 5, 10, 20)
FIRST, LAST = 360, 780


class Bandpass(StrEnum):
    """Whether the instrument has already corrected its 10 or 20 nm data for bandpass."""

    CORRECTED = "corrected"
    UNCORRECTED = "uncorrected"


@dataclass(frozen=True, slots=True)
class Grid:
    """Evenly spaced wavelengths, in nanometres, that fall on the nodes of the weight tables."""

    start: int
    step: int
    count: int

    def __post_init__(self) -> None:
        if self.step not in STEPS or (self.start - FIRST) % self.step:
            raise BadInput(
                _("Wavelengths must be in steps of 1, 5, 10 or 20 nm, counted from 360 nm.")
            )
        require_visible_range(self.start, self.end)

    @property
    def end(self) -> int:
        return self.start + self.step * (self.count - 1)

    @property
    def wavelengths(self) -> range:
        return range(self.start, self.end + 1, self.step)


def require_visible_range(first: float, last: float) -> None:
    # X-Rite's ColorPort writes 380 to 680 nm. The eye sees so little beyond that it is let in.
    if first > 400 or last < 680 or last - first < 300:
        raise BadInput(
            _(
                "The spectrum covers %(first)g to %(last)g nm, but a colour needs at least 400 "
                "to 700 nm. Export the full range."
            )
            % {"first": first, "last": last}
        )


@lru_cache(maxsize=256)
def weights(viewing: Viewing, grid: Grid, bandpass: Bandpass) -> Floats:
    """W such that XYZ = R @ W. Its column sums are the white, so a flat spectrum is neutral."""
    full = _full_range_weights(viewing, grid.step, bandpass)
    # A wavelength that was not measured gives its weight to the nearest one that was.
    nodes = np.arange(FIRST, LAST + 1, grid.step)
    nearest = np.clip((nodes - grid.start) // grid.step, 0, grid.count - 1)
    folded = np.zeros((grid.count, 3))
    np.add.at(folded, nearest, full)
    return folded


def _full_range_weights(viewing: Viewing, step: int, bandpass: Bandpass) -> Floats:
    fine = stimulus(viewing)
    # Sampling a finely measured lamp every 5 nm would hit or miss its peaks.
    if step == 1 or (step == 5 and not (viewing.lamp and viewing.lamp.is_fine)):
        return floats(fine[::step] * 100 / fine[::step, 1].sum())
    nodes = WAVELENGTHS[::step]
    if step == 5 or bandpass is Bandpass.CORRECTED:
        return lagrange_matrix(nodes, WAVELENGTHS).T @ fine
    # E308's Table 6: each reading saw a triangle of light as wide as the step.
    triangles = np.maximum(0, 1 - np.abs(WAVELENGTHS - nodes[:, None]) / step)
    triangles /= triangles.sum(axis=1, keepdims=True)
    return floats(np.linalg.solve(triangles @ triangles.T, triangles @ fine))


@lru_cache(maxsize=16)
def resampling(wavelengths: tuple[float, ...]) -> tuple[Grid, Floats | None]:
    """The grid for rising wavelengths and, if they are off it, the matrix that takes them there."""
    require_visible_range(wavelengths[0], wavelengths[-1])
    steps = np.diff(wavelengths)
    start, step = wavelengths[0], float(steps[0])
    if (steps == step).all() and step in STEPS and (start - FIRST) % step == 0:
        return Grid(int(start), int(step), len(wavelengths)), None
    # A gap wider than the coarsest usual step would be invented, not interpolated.
    for before, gap in zip(wavelengths, steps, strict=False):
        if gap > max(STEPS) + 1e-6 and before + gap > 400 and before < 700:
            raise BadInput(
                _(
                    "The spectrum has no value between %(a)g and %(b)g nm. Export it in steps "
                    "of 20 nm or less."
                )
                % {"a": before, "b": before + gap}
            )
    first, last = max(FIRST, int(np.ceil(start))), min(LAST, int(wavelengths[-1]))
    grid = Grid(first, 1, last - first + 1)
    return grid, lagrange_matrix(wavelengths, grid.wavelengths)
