"""CIELAB's own differences, and the formulas that are a short step from them."""

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats, join, split
from colorimetry.differences.blocks import Difference, chroma, hue_difference
from colorimetry.spaces import lab_to_din99


def lch_differences(standard: ArrayLike, sample: ArrayLike) -> Floats:
    """Unweighted dL*, dC*, dH*. A positive dH* is anticlockwise: red to yellow to green."""
    l1, a1, b1 = split(standard)
    l2, a2, b2 = split(sample)
    c1, c2 = chroma(a1, b1), chroma(a2, b2)
    # Adding zero turns -0 into +0, so that exactly opposite hues count as anticlockwise.
    return join(
        l2 - l1, c2 - c1, hue_difference(a1 * a2 + b1 * b2, a1 * b2 - a2 * b1 + 0.0, c1 * c2)
    )


def cielab(standard: ArrayLike, sample: ArrayLike) -> Difference:
    """dE*ab, with dL*, da*, db*."""
    return Difference.of(floats(sample) - floats(standard))


def cie94(
    standard: ArrayLike,
    sample: ArrayLike,
    kl: float = 1,
    kc: float = 1,
    kh: float = 1,
    *,
    k1: float = 0.045,
    k2: float = 0.015,
    symmetric: bool = False,
) -> Difference:
    """The weights use the standard's chroma or, if `symmetric`, the pair's geometric mean."""
    c = chroma(*split(standard)[1:])
    if symmetric:
        c = np.sqrt(c * chroma(*split(sample)[1:]))
    weights = join(kl, kc * (1 + k1 * c), kh * (1 + k2 * c))
    return Difference.of(lch_differences(standard, sample) / weights)


def din99(
    standard: ArrayLike,
    sample: ArrayLike,
    ke: float = 1,
    kch: float = 1,
    *,
    optimised: bool = False,
) -> Difference:
    """DIN 6176, with dL99, dC99, dH99. `optimised` is DIN99o."""
    one, other = (lab_to_din99(each, ke, kch, optimised=optimised) for each in (standard, sample))
    return Difference.of(lch_differences(one, other))
