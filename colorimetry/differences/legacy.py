"""Formulas on XYZ, from before CIELAB or beside it. Positive is lighter, redder, yellower."""

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, join, split
from colorimetry.differences.blocks import Difference
from colorimetry.spaces import lit, xyz_to_hunter

# Richter's a0, b0 and Y0, which exist for these two only.
LABJND_CONSTANTS = {"D65": (1.0, 1.8, 1.5), "A": (1.0, 1.7, 1.0)}


def hunter(standard: ArrayLike, sample: ArrayLike, white: ArrayLike) -> Difference:
    return Difference.of(xyz_to_hunter(sample, white) - xyz_to_hunter(standard, white))


def _primaries(xyz: ArrayLike) -> tuple[Floats, Floats, Floats]:
    x, y, z = split(xyz)
    return 0.724 * x + 0.382 * y - 0.098 * z, -0.48 * x + 1.37 * y + 0.1276 * z, 0.686 * z


def fmc2(standard: ArrayLike, sample: ArrayLike) -> Difference:
    """Chickering's FMC-2. NaN unless the standard's Y is above 0 and at most 100."""
    y = lit(split(standard)[1])
    y = np.where(y <= 100 + 1e-9, y, np.nan)
    (p, q, s), (p2, q2, s2) = _primaries(standard), _primaries(sample)
    dp, dq, ds, d = p2 - p, q2 - q, s2 - s, lit(np.hypot(p, q))
    a = np.sqrt(17.3e-6 * d**2 / (1 + 2.73 * p**2 * q**2 / (d**4 - 2 * p**2 * q**2)))
    b = np.sqrt(3.098e-4 * (s**2 + 0.2015 * y**2))
    k1 = 0.55669 + 0.049434 * y - 0.82575e-3 * y**2 + 0.79172e-5 * y**3 - 0.30087e-7 * y**4
    k2 = 0.17548 + 0.027556 * y - 0.57262e-3 * y**2 + 0.63893e-5 * y**3 - 0.26731e-7 * y**4
    u = (p * dp + q * dq) / d
    return Difference.of(
        join(0.279 * k2 * u / a, k1 * (q * dp - p * dq) / (a * d), k1 * (s * u / d - ds) / b)
    )


def labjnd(standard: ArrayLike, sample: ArrayLike, white: ArrayLike, illuminant: str) -> Difference:
    """Richter's LABJND 1985. NaN where either Y is 0, and under any light but D65 and A."""
    a0, b0, y0 = LABJND_CONSTANTS.get(illuminant, (np.nan,) * 3)
    xn, yn, zn = split(white)

    def compressed(xyz: ArrayLike) -> tuple[Floats, Floats, Floats]:
        x, y, z = split(xyz)
        a, b = x / lit(y) - xn / yn, -0.4 * (z / lit(y) - zn / yn)
        return y, a / (1 + 0.5 * np.abs(a)), b / (1 + 0.5 * np.abs(b))

    (y1, a1, b1), (y2, a2, b2) = compressed(standard), compressed(sample)
    ym = (y1 + y2) / 2
    scale = y0 / (0.0170 + 0.0058 * ym)
    return Difference.of(
        join(scale * (y2 - y1), scale * a0 * (a2 - a1) * ym, scale * b0 * (b2 - b1) * ym)
    )
