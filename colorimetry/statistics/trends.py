"""Control limits, and a warning of drift that comes before lots fail."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats
from colorimetry.i18n import gettext as _
from colorimetry.judging.checks import DifferenceCheck
from colorimetry.wording.directions import opponent_words

WINDOW = 8
# The slope over its standard error. With 6 degrees of freedom, chance passes this 1 time in 400.
_STEADY = 5.0
# The share of the tolerance by which the lots must have moved. Less is steady, but harmless.
_WORTH_SAYING = 0.25
_BASELINE = 20


def control_limits(values: ArrayLike) -> tuple[float, float] | None:
    """From the first lots: their mean, give or take 2.66 mean moving ranges."""
    first = floats(values)[:_BASELINE]
    if len(first) < WINDOW:
        return None
    margin = 2.66 * float(np.abs(np.diff(first)).mean())
    return float(first.mean()) - margin, float(first.mean()) + margin


@dataclass(frozen=True, slots=True)
class Drift:
    words: str
    # The dE from the start of the trend line to its end.
    moved: float
    method: str

    def __str__(self) -> str:
        return _(
            "The last %(count)d batches are steadily %(words)s. They have moved by ΔE "
            "%(moved).2f in %(method)s."
        ) % {
            "count": WINDOW,
            "words": self.words,
            "moved": self.moved,
            "method": self.method,
        }


def find_drift(check: DifferenceCheck, standard: ArrayLike, labs: ArrayLike) -> Drift | None:
    """`labs` are first attempts at bulk lots against one standard, oldest first."""
    recent = floats(labs).reshape(-1, 3)[-WINDOW:]
    if len(recent) < WINDOW:
        return None
    order = np.arange(WINDOW) - (WINDOW - 1) / 2
    centred = recent - recent.mean(axis=0)
    slope: Floats = order @ centred / (order @ order)
    error = np.sqrt(
        ((centred - np.outer(order, slope)) ** 2).sum(axis=0) / (WINDOW - 2) / (order @ order)
    )
    steady = np.where(np.abs(slope) > _STEADY * error, slope, 0)

    def from_standard(lab: Floats) -> float:
        return float(check.formula.difference(standard, lab, check.viewing).de)

    moved = from_standard(floats(standard) + steady * (WINDOW - 1))
    # A lab that is steadily closing in on the standard needs no warning.
    last = recent.mean(axis=0) + slope * order[-1]
    if not (
        moved >= _WORTH_SAYING * check.limit and from_standard(last + steady) > from_standard(last)
    ):
        return None
    words = opponent_words(steady.tolist(), dead_band=float(np.abs(steady).max()) / 3)
    return Drift(_(" and ").join(filter(None, words)), moved, check.method)
