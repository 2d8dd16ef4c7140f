"""Colour differences on arrays, each with signed components whose squares add up to its square."""

from colorimetry.differences.blocks import Difference
from colorimetry.differences.ciede2000 import ciede2000
from colorimetry.differences.cielab import cie94, cielab, din99, lch_differences
from colorimetry.differences.cmc import cmc, cmc_weights
from colorimetry.differences.legacy import fmc2, hunter, labjnd

__all__ = [
    "Difference",
    "cie94",
    "ciede2000",
    "cielab",
    "cmc",
    "cmc_weights",
    "din99",
    "fmc2",
    "hunter",
    "labjnd",
    "lch_differences",
]
