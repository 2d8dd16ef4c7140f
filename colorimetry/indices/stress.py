import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import floats


def stress(computed: ArrayLike, visual: ArrayLike, weights: ArrayLike = 1) -> float:
    """How far computed differences are from proportional to visual ones: 0 to 100, 0 best."""
    e, v, w = floats(computed), floats(visual), floats(weights)
    f = (w * e * e).sum() / (w * e * v).sum()
    return float(100 * np.sqrt((w * (e - f * v) ** 2).sum() / (w * f**2 * v**2).sum()))
