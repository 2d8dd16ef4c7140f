"""CMC(l:c) of BS 6923."""

import math

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, join, split
from colorimetry.differences.blocks import (
    TINY,
    Difference,
    Parts,
    chroma,
    hue_difference,
    in_blocks,
)


def _turned(a: Floats, b: Floats, degrees: float) -> Floats:
    """C cos(h + degrees), with no cosine of an array."""
    return a * math.cos(math.radians(degrees)) - b * math.sin(math.radians(degrees))


def _weights(lightness: Floats, a: Floats, b: Floats, c: Floats) -> Parts:
    sl = np.where(lightness < 16, 0.511, 0.040975 * lightness / (1 + 0.01765 * lightness))
    sc = 0.0638 * c / (1 + 0.0131 * c) + 0.638
    c4 = np.square(c * c)
    f = np.sqrt(c4 / (c4 + 1900))
    # 164 < h < 345 is all that lies past 164 by under half a turn, or short of 345 by as much.
    is_blue_side = (_turned(a, b, -164 - 90) > 0) | (_turned(a, b, -345 + 90) > 0)
    per_chroma = 1 / (c + TINY)
    t = np.where(
        is_blue_side,
        0.56 + 0.2 * per_chroma * np.abs(_turned(a, b, 168)),
        0.36 + 0.4 * per_chroma * np.abs(_turned(a, b, 35)),
    )
    return sl, sc, sc * (f * t + 1 - f)


def cmc_weights(standard: ArrayLike) -> Floats:
    """SL, SC, SH: the semi-axes of the CMC(1:1) ellipsoid about a standard."""
    lightness, a, b = split(standard)
    return join(*_weights(lightness, a, b, chroma(a, b)))


def cmc(standard: ArrayLike, sample: ArrayLike, l: float, c: float) -> Difference:
    """The weights are the standard's, so the order of the two matters."""

    def parts(one: Floats, other: Floats) -> Parts:
        (l1, a1, b1), (l2, a2, b2) = one, other
        c1, c2 = chroma(a1, b1), chroma(a2, b2)
        sl, sc, sh = _weights(l1, a1, b1, c1)
        dh = hue_difference(a1 * a2 + b1 * b2, a1 * b2 - a2 * b1 + 0.0, c1 * c2)
        return (l2 - l1) / (l * sl), (c2 - c1) / (c * sc), dh / sh

    return in_blocks(parts, standard, sample)
