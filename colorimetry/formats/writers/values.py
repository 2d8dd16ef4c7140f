from collections.abc import Iterable
from typing import NamedTuple

from colorimetry.colours import Colour
from colorimetry.illuminants import DAYLIGHT, Viewing
from colorimetry.readings import Reading
from colorimetry.spectra import Bandpass


class Named(NamedTuple):
    """A standard with several readings, such as SCI and SCE, comes once for each."""

    name: str
    reading: Reading


def spelt(values: Iterable[float], factor: float = 1) -> list[str]:
    """In full, and never with an exponent, which some programs do not read."""
    return [f"{value * factor:.10f}".rstrip("0").removesuffix(".") for value in values]


def own_lab(colour: Colour) -> tuple[Viewing, list[float]]:
    viewing = colour.viewing or DAYLIGHT
    lab = colour.lab(viewing)
    assert lab is not None
    return viewing, lab.tolist()


def is_uncorrected(colour: Colour) -> bool:
    return bool(colour.grid) and colour.bandpass is Bandpass.UNCORRECTED


def all_conditions(reading: Reading) -> str:
    return " ".join(reading.conditions.stated().values())
