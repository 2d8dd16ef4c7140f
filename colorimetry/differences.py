"""Colour differences on arrays of Lab, with signed components."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats, join, split
from colorimetry.spaces import lab_to_lch


@dataclass(frozen=True, slots=True)
class Difference:
    de: Floats
    components: Floats

    @classmethod
    def of(cls, components: Floats) -> "Difference":
        return cls(floats(np.sqrt((components**2).sum(axis=-1))), components)


def lch_differences(standard: ArrayLike, sample: ArrayLike) -> Floats:
    """Unweighted dL*, dC*, dH*. A positive dH* is anticlockwise: red to yellow to green."""
    l1, a1, b1 = split(standard)
    l2, a2, b2 = split(sample)
    c1, c2 = np.hypot(a1, b1), np.hypot(a2, b2)
    # The angle between the hues, from cross and dot products, needs no wrapping at 0/360.
    # Adding zero turns -0 into +0, so that exactly opposite hues count as anticlockwise.
    turn = np.arctan2(a1 * b2 - a2 * b1 + 0.0, a1 * a2 + b1 * b2)
    return join(l2 - l1, c2 - c1, 2 * np.sqrt(c1 * c2) * np.sin(turn / 2))


def cielab(standard: ArrayLike, sample: ArrayLike) -> Difference:
    """dE*ab, with dL*, da*, db*."""
    return Difference.of(floats(sample) - floats(standard))


def cmc_weights(standard: ArrayLike) -> Floats:
    """SL, SC, SH of BS 6923: the semi-axes of the CMC(1:1) ellipsoid about a standard."""
    lightness, chroma, hue = split(lab_to_lch(standard))
    sl = np.where(lightness < 16, 0.511, 0.040975 * lightness / (1 + 0.01765 * lightness))
    sc = 0.0638 * chroma / (1 + 0.0131 * chroma) + 0.638
    f = np.sqrt(chroma**4 / (chroma**4 + 1900))
    t = np.where(
        (hue > 164) & (hue < 345),
        0.56 + np.abs(0.2 * np.cos(np.radians(hue + 168))),
        0.36 + np.abs(0.4 * np.cos(np.radians(hue + 35))),
    )
    return join(sl, sc, sc * (f * t + 1 - f))


def cmc(standard: ArrayLike, sample: ArrayLike, l: float, c: float) -> Difference:
    """CMC(l:c) of BS 6923. The weights are the standard's, so the order of the two matters."""
    return Difference.of(lch_differences(standard, sample) / (cmc_weights(standard) * (l, c, 1)))
