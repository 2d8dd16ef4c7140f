"""CIEDE2000, with the rotation that splits it into three signed terms."""

import math

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats
from colorimetry.differences.blocks import (
    TINY,
    Difference,
    Parts,
    chroma,
    hue_difference,
    in_blocks,
)


def ciede2000(
    standard: ArrayLike, sample: ArrayLike, kl: float = 1, kc: float = 1, kh: float = 1
) -> Difference:
    def parts(one: Floats, other: Floats) -> Parts:
        (l1, a1, b1), (l2, a2, b2) = one, other
        # Before a is stretched, which could round exactly opposite hues to either side.
        cross = a1 * b2 - a2 * b1
        stretch = 1.5 - 0.5 * _saturation((chroma(a1, b1) + chroma(a2, b2)) / 2)
        a1, a2 = a1 * stretch, a2 * stretch
        c1, c2 = chroma(a1, b1), chroma(a2, b2)
        dot = a1 * a2 + b1 * b2
        # Opposite hues turn anticlockwise from the lower angle.
        cross = np.where(cross == 0, np.copysign(0.0, np.where(b1 == 0, a1, b1)), cross * stretch)
        dh = hue_difference(dot, cross, c1 * c2)
        cos, sin = _mean_hue(
            a1 / (c1 + TINY), b1 / (c1 + TINY), a2 / (c2 + TINY), b2 / (c2 + TINY), dot, cross
        )

        cm, lm = (c1 + c2) / 2, np.square((l1 + l2) / 2 - 50)
        sl = 1 + 0.015 * lm / np.sqrt(20 + lm)
        sc, sh = 1 + 0.045 * cm, 1 + 0.015 * cm * _hue_weight(cos, sin)
        hm = 180 + np.arctan2(-sin, -cos) * (180 / math.pi)
        rt = -2 * _saturation(cm) * np.sin(math.pi / 3 * np.exp(-np.square((hm - 275) / 25)))
        return (l2 - l1) / (kl * sl), *_rotated(c2 - c1, dh, kc * sc, kh * sh, rt)

    return in_blocks(parts, standard, sample)


def _saturation(c: Floats) -> Floats:
    c3 = c * c * c
    c7 = c3 * c3 * c
    return np.sqrt(c7 / (c7 + 25.0**7))


def _mean_hue(
    x1: Floats, y1: Floats, x2: Floats, y2: Floats, dot: Floats, cross: Floats
) -> tuple[Floats, Floats]:
    """Its cosine and sine: the bisector of two unit vectors, along the shorter arc."""
    x, y = x1 + x2, y1 + y2
    if (is_obtuse := dot < 0).any():
        # Their sum vanishes as they come opposite, but their difference lies across the bisector.
        turn = np.copysign(1.0, cross)
        x, y = np.where(is_obtuse, turn * (y2 - y1), x), np.where(is_obtuse, turn * (x1 - x2), y)
    length = chroma(x, y) + TINY
    return x / length, y / length


def _hue_weight(cos: Floats, sin: Floats) -> Floats:
    """T, by the formulas for multiple angles."""

    def shifted(of_cos: Floats, of_sin: Floats, weight: float, degrees: float) -> Floats:
        angle = math.radians(degrees)
        return weight * math.cos(angle) * of_cos - weight * math.sin(angle) * of_sin

    cos2, sin2 = cos * cos - sin * sin, 2 * sin * cos
    cos3, sin3 = cos2 * cos - sin2 * sin, sin2 * cos + cos2 * sin
    cos4, sin4 = cos2 * cos2 - sin2 * sin2, 2 * sin2 * cos2
    return (
        1
        + shifted(cos, sin, -0.17, -30)
        + 0.24 * cos2
        + shifted(cos3, sin3, 0.32, 6)
        + shifted(cos4, sin4, -0.20, -63)
    )


def _rotated(dc: Floats, dh: Floats, a: Floats, b: Floats, rt: Floats) -> tuple[Floats, Floats]:
    """The chroma and hue terms along the ellipse's own axes, turned by phi."""
    rise, run = rt * a * b, b * b - a * a
    # tan(phi), from tan(2 phi) = rise / run. With equal weights phi is 45 degrees.
    tan = rise / (run + np.where(run > 0, 1.0, -1.0) * (chroma(rise, run) + TINY))
    secant2 = 1 + tan * tan
    return (
        (dc + dh * tan) / a * np.sqrt((1 + rt * a * tan / (2 * b)) / secant2),
        (dh - dc * tan) / b * np.sqrt((1 - rt * b * tan / (2 * a)) / secant2),
    )
