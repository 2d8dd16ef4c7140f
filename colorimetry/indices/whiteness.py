"""Whiteness and yellowness, on XYZ. NaN under a light for which an index has no constants."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colorimetry.arrays import Floats, split
from colorimetry.errors import BadInput
from colorimetry.illuminants import Viewing, filter_factors
from colorimetry.spaces import lit, xyz_to_filter, xyz_to_xyy

# Cx and Cz
E313 = {
    ("C", 2): (1.2769, 1.0592),
    ("D65", 2): (1.2985, 1.1335),
    ("C", 10): (1.2871, 1.0781),
    ("D65", 10): (1.3013, 1.1498),
}
DIN_6167 = {("D65", 10): (1.301, 1.149), ("C", 2): (1.277, 1.059)}
D1925 = {("C", 2): (1.28, 1.06)}


def berger(xyz: ArrayLike, viewing: Viewing) -> Floats:
    try:
        factors = filter_factors(viewing)
    except BadInput:
        factors = (np.nan, np.nan, np.nan)
    rx, ry, rz = split(xyz_to_filter(xyz, factors))
    return ry + 3 * (rz - rx)


def lange(xyz: ArrayLike, viewing: Viewing) -> Floats:
    """Lange's constant fits D65/10° only. Elsewhere it is what he meant: 4 Rz - 3 Ry."""
    _x, y, z = split(xyz)
    return (
        3 * (1.242 * z - y)
        if viewing.key == ("D65", 10)
        else 400 * z / float(viewing.white[2]) - 3 * y
    )


def _towards_white(xyz: ArrayLike, viewing: Viewing) -> tuple[Floats, Floats, Floats]:
    white = viewing.white
    return split(xyz_to_xyy(white, white) - xyz_to_xyy(xyz, white))


def cie_whiteness(xyz: ArrayLike, viewing: Viewing) -> Floats:
    dx, dy, _dy = _towards_white(xyz, viewing)
    return split(xyz)[1] + 800 * dx + 1700 * dy


def tint(xyz: ArrayLike, viewing: Viewing) -> Floats:
    """Positive is greenish."""
    dx, dy, _dy = _towards_white(xyz, viewing)
    return (1000 if viewing.observer == 2 else 900) * dx - 650 * dy


def is_not_white(xyz: ArrayLike, viewing: Viewing) -> NDArray[np.bool_]:
    """Outside the range in which CIE whiteness and tint hold."""
    w, t = cie_whiteness(xyz, viewing), tint(xyz, viewing)
    return ~((w > 40) & (w < 5 * split(xyz)[1] - 280) & (t > -4) & (t < 2))


def yellowness(
    xyz: ArrayLike, viewing: Viewing, constants: dict[tuple[str, int], tuple[float, float]] = E313
) -> Floats:
    cx, cz = constants.get(viewing.key, (np.nan, np.nan))
    x, y, z = split(xyz)
    return 100 * (cx * x - cz * z) / lit(y)
