"""A screen's best likeness of a colour."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats
from colorimetry.illuminants import Viewing
from colorimetry.spaces import lab_to_xyz

_BRADFORD = floats(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
_XYZ_TO_SRGB = floats(
    [
        [3.2404542, -1.5371385, -0.4985314],
        [-0.9692660, 1.8760108, 0.0415560],
        [0.0556434, -0.2040259, 1.0572252],
    ]
)


@dataclass(frozen=True, slots=True)
class Swatch:
    hex: str
    # Whether the colour lies outside sRGB, so that a screen shows a duller one.
    clipped: bool


def swatch(lab: ArrayLike, viewing: Viewing) -> Swatch:
    """The colour as seen by an eye that has adapted to the light."""
    linear = _to_linear_srgb(viewing) @ lab_to_xyz(lab, viewing.white)
    shown = np.clip(linear, 0, 1)
    encoded = np.where(shown <= 0.0031308, 12.92 * shown, 1.055 * shown ** (1 / 2.4) - 0.055)
    levels = np.rint(encoded * 255).astype(np.uint8)
    return Swatch(f"#{levels.tobytes().hex()}", bool(np.abs(linear - shown).max() > 0.002))


@lru_cache(maxsize=256)
def _to_linear_srgb(viewing: Viewing) -> Floats:
    gains = (_BRADFORD @ Viewing("D65", 2).white) / (_BRADFORD @ viewing.white)
    return floats(_XYZ_TO_SRGB @ np.linalg.inv(_BRADFORD) @ np.diag(gains) @ _BRADFORD / 100)
