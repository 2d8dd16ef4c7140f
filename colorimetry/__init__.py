"""Colour maths, terms, verdicts and instrument files. Nothing here imports Django.

XYZ runs 0..100, reflectance 0..1, angles are degrees, and a difference is sample minus standard.
Start with `read`, `lab`, `difference`, `tolerance` and `judge`. They are loaded on first use.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from colorimetry import moved

if TYPE_CHECKING:
    from colorimetry.notebook import difference, judge, lab, read, tolerance

__all__ = ["difference", "judge", "lab", "read", "tolerance"]

# First, or Python would load a moved package's modules a second time, under their old names.
sys.meta_path.insert(0, moved.OldPaths())


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("colorimetry.notebook"), name)
    return moved.moved_attributes(__name__)(name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
