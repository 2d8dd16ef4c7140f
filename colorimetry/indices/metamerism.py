"""DIN 6172's index: the dE*ab that a change of light adds to a pair."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats
from colorimetry.differences import cielab
from colorimetry.spaces import lab_to_xyz, lit, xyz_to_lab

Correction = Literal["additive", "multiplicative"]
Pair = tuple[ArrayLike, ArrayLike]
# The whites cancel, so any one will do.
_WHITE = np.full(3, 100.0)


def metamerism(reference: Pair, test: Pair, correction: Correction) -> Floats:
    """Each pair is the standard's and the sample's Lab under one light.

    The correction takes away the difference that the pair already has under the reference.
    """
    if correction == "additive":
        return cielab(test[0], floats(test[1]) - cielab(*reference).components).de
    standard, sample = (lab_to_xyz(each, _WHITE) for each in reference)
    return cielab(
        test[0], xyz_to_lab(lab_to_xyz(test[1], _WHITE) * standard / lit(sample), _WHITE)
    ).de
