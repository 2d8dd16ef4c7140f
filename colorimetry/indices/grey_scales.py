"""Instrumental grades for fastness tests, on Lab under D65/10°."""

from bisect import bisect_right

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats, split
from colorimetry.differences import cielab, lch_differences
from colorimetry.spaces import lab_to_lch

_CHANGE_STEPS = (0.40, 1.25, 2.10, 2.95, 4.10, 5.80, 8.20, 11.60)


def grade_label(grade: float) -> str:
    return f"{int(grade)}-{int(grade) + 1}" if grade % 1 else str(int(grade))


def change_of_colour(untreated: ArrayLike, treated: ArrayLike) -> tuple[Floats, Floats]:
    """dEF and the continuous grade, after ISO 105-A05."""
    (_l1, c1, h1), (_l2, c2, h2) = split(lab_to_lch(untreated)), split(lab_to_lch(treated))
    dl, dc, dh = split(lch_differences(untreated, treated))
    cm, hm = (c1 + c2) / 2, h1 + ((h2 - h1 + 180) % 360 - 180) / 2
    d = dc * cm * np.exp(-((((hm - 280 + 180) % 360 - 180) / 30) ** 2)) / 100
    de = np.sqrt(
        dl**2 + ((dc - d) / (1 + (0.02 * cm) ** 2)) ** 2 + ((dh - d) / (1 + (0.01 * cm) ** 2)) ** 2
    )
    return de, np.where(de <= 3.4, 5 - de / 1.7, 5 - np.log2(np.maximum(de, 3.4) / 0.85))


def change_grade(de: float) -> float:
    return 5 - bisect_right(_CHANGE_STEPS, de) / 2


def staining(untreated: ArrayLike, treated: ArrayLike) -> tuple[Floats, Floats]:
    """dEGS and the continuous rating, after ISO 105-A04."""
    plain = cielab(untreated, treated)
    de = floats(plain.de - 0.4 * np.hypot(*split(plain.components)[1:]))
    rating = 6.1 - 1.45 * np.log(np.maximum(de, 1e-9))
    return de, np.where(rating > 4, 5 - 0.23 * de, rating)


def staining_grade(rating: float) -> float:
    return min(5.0, max(1.0, (round(rating, 2) + 0.25) // 0.5 / 2))


def difference_of_grade(grade: float) -> float:
    """The dEF that a grade of change stands for."""
    return 1.7 * (5 - grade) if grade >= 3 else float(0.85 * 2 ** (5 - grade))
