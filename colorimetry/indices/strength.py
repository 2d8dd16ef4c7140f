"""Colorant strength from K/S, in percent of the standard's, over 400 to 700 nm."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats
from colorimetry.colours import Colour, common_spectra
from colorimetry.illuminants import Viewing
from colorimetry.spectra import Bandpass, Grid, weights

Method = Literal["max", "sum", "wsum"]
LEAST_REFLECTANCE = 0.0001


def ks(reflectance: ArrayLike) -> Floats:
    clipped = np.clip(floats(reflectance), LEAST_REFLECTANCE, 1)
    return (1 - clipped) ** 2 / (2 * clipped)


def strength(
    standard: Colour, sample: Colour, method: Method, viewing: Viewing
) -> tuple[float, bool]:
    """With whether a reflectance had to be clipped. NaN if the standard absorbs nothing."""
    common, pair = common_spectra(standard, sample)
    if method == "max":
        pair = pair[:, [pair[0].argmin()]]
    values = ks(pair)
    if method == "wsum":
        full = weights(viewing, Grid(400, common.step, 300 // common.step + 1), Bandpass.CORRECTED)
        values = values * full.sum(axis=1)[: len(common)]
    of_standard, of_sample = values.sum(axis=1).tolist()
    is_clipped = bool(pair.min() < LEAST_REFLECTANCE or pair.max() > 1)
    return 100 * of_sample / of_standard if of_standard > 0 else np.nan, is_clipped
