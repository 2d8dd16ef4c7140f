"""The kinds of check that terms may hold."""

from colorimetry.checks.base import Check
from colorimetry.checks.box import BoxCheck
from colorimetry.checks.difference import DifferenceCheck
from colorimetry.checks.index import IndexCheck
from colorimetry.checks.metamerism import MetamerismCheck
from colorimetry.checks.repeats import RepeatsCheck

__all__ = [
    "KINDS",
    "BoxCheck",
    "Check",
    "DifferenceCheck",
    "IndexCheck",
    "MetamerismCheck",
    "RepeatsCheck",
]

_CLASSES: tuple[type[Check], ...] = (
    DifferenceCheck,
    BoxCheck,
    MetamerismCheck,
    IndexCheck,
    RepeatsCheck,
)
KINDS = {each.kind: each for each in _CLASSES}
