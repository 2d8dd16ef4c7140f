"""How well a sheet or film hides, from luminous reflectances in percent. NaN where undefined."""

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats
from colorimetry.spaces import lit


def opacity(over_black: ArrayLike, pile: ArrayLike) -> Floats:
    """DIN 53146."""
    return 100 * floats(over_black) / lit(floats(pile))


def contrast_ratio(over_black: ArrayLike, over_white: ArrayLike) -> Floats:
    return 100 * floats(over_black) / lit(floats(over_white))


def transparency(over_black: ArrayLike, over_white: ArrayLike, backing: ArrayLike) -> Floats:
    """DIN 53147, which is Kubelka and Munk's transmittance."""
    gain = floats(over_white) - floats(over_black)
    room = 10000 / lit(floats(backing)) - floats(over_black)
    return np.sqrt(np.where((gain >= 0) & (room >= 0), gain * room, np.nan))
