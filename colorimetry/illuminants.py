"""Illuminants and observers, by their CIE and trade names."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

import numpy as np

from colorimetry.arrays import Floats, floats, join
from colorimetry.errors import BadInput
from colorimetry.i18n import gettext as _
from colorimetry.interpolation import lagrange_matrix

WAVELENGTHS = np.arange(360, 781, dtype=np.float64)
OBSERVERS = (10, 2)
DAYLIGHTS = frozenset({"D50", "D55", "D65", "D75", "C", "F7"})

# Each illuminant, with the other names that the trade and its software use for it.
ILLUMINANTS: dict[str, tuple[str, ...]] = {
    "D65": (),
    "D50": (),
    "D55": (),
    "D75": (),
    "A": (),
    "C": (),
    "F2": ("CWF", "F02", "FL2"),
    "F7": ("F07", "FL7"),
    "F11": ("TL84", "FL11"),
    "F12": ("U30", "TL83", "FL12"),
    "TL835": ("U35",),
    "Horizon": ("HOR",),
    **{f"LED-B{number}": () for number in range(1, 6)},
}

# ASTM E308's Xn and Zn at 2 degrees, then at 10.
_WHITES = {
    "D65": (95.047, 108.883, 94.811, 107.304),
    "D50": (96.422, 82.521, 96.720, 81.427),
    "D55": (95.682, 92.149, 95.799, 90.926),
    "D75": (94.972, 122.638, 94.416, 120.641),
    "A": (109.850, 35.585, 111.144, 35.200),
    "C": (98.074, 118.232, 97.285, 116.145),
    "F2": (99.186, 67.393, 103.279, 69.027),
    "F7": (95.041, 108.747, 95.792, 107.686),
    "F11": (100.962, 64.350, 103.863, 65.607),
}

_FILTER_FACTORS = {
    ("D65", 2): (0.770180, 0.180251, 1.088814),
    ("D65", 10): (0.768417, 0.179707, 1.073241),
    ("C", 2): (0.783185, 0.197520, 1.182246),
    ("C", 10): (0.777180, 0.195660, 1.161440),
    ("A", 2): (1.044623, 0.053849, 0.355824),
    ("A", 10): (1.057190, 0.054270, 0.352020),
}


def _spelling(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).upper()


_BY_SPELLING = {
    _spelling(alias): name for name, aliases in ILLUMINANTS.items() for alias in (name, *aliases)
}


def find_illuminant(name: str) -> str | None:
    return _BY_SPELLING.get(_spelling(name))


def illuminant_label(name: str) -> str:
    trade_names = ILLUMINANTS[name]
    notes = [trade_names[0]] if name in {"F2", "F11", "F12", "TL835"} else []
    notes += [_("approximate")] if name in {"TL835", "Horizon"} else []
    return f"{name} ({', '.join(notes)})" if notes else name


@dataclass(frozen=True, slots=True)
class Lamp:
    """A measured light source, as relative power at rising wavelengths."""

    wavelengths: tuple[float, ...]
    power: tuple[float, ...]

    @property
    def is_fine(self) -> bool:
        return any(after - before < 5 or after % 5 for before, after in pairwise(self.wavelengths))

    def to_json(self) -> dict[str, Any]:
        return {"wavelengths": list(self.wavelengths), "power": list(self.power)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(tuple(data["wavelengths"]), tuple(data["power"]))


@dataclass(frozen=True, slots=True)
class Viewing:
    """An illuminant and an observer: what gives Lab and XYZ their meaning."""

    illuminant: str
    observer: int
    # With a buyer's own lamp, `illuminant` is only its name.
    lamp: Lamp | None = None

    def __post_init__(self) -> None:
        name = self.illuminant if self.lamp else find_illuminant(self.illuminant)
        if name is None:
            raise BadInput(
                _("“%(name)s” is not a known illuminant. Use one of: %(known)s.")
                % {"name": self.illuminant, "known": ", ".join(map(illuminant_label, ILLUMINANTS))}
            )
        if self.observer not in OBSERVERS:
            raise BadInput(_("The observer must be 2 or 10 degrees."))
        object.__setattr__(self, "illuminant", name)

    def __str__(self) -> str:
        return f"{self.illuminant}/{self.observer}°"

    @property
    def label(self) -> str:
        return self.illuminant if self.lamp else illuminant_label(self.illuminant)

    @property
    def key(self) -> tuple[str, int]:
        """For tables of constants, which a lamp is never in, whatever it is called."""
        return "" if self.lamp else self.illuminant, self.observer

    def to_json(self) -> dict[str, Any]:
        """A lamp's spectrum goes in whole, so that what is signed needs nothing else."""
        named = {"illuminant": self.illuminant, "observer": self.observer}
        return named | ({"lamp": self.lamp.to_json()} if self.lamp else {})

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        lamp = Lamp.from_json(data["lamp"]) if "lamp" in data else None
        return cls(data["illuminant"], data["observer"], lamp)

    @property
    def white(self) -> Floats:
        """The white for XYZ that was typed in or read from a file. Spectra have their own."""
        if self.key[0] not in _WHITES:
            return floats(stimulus(self).sum(axis=0))
        x2, z2, x10, z10 = _WHITES[self.illuminant]
        return floats((x2, 100, z2) if self.observer == 2 else (x10, 100, z10))


DAYLIGHT = Viewing("D65", 10)


def filter_factors(viewing: Viewing) -> tuple[float, float, float]:
    try:
        return _FILTER_FACTORS[viewing.key]
    except KeyError:
        raise BadInput(
            _("Filter readings are defined under D65, C and A, not under %s.") % viewing
        ) from None


@lru_cache(maxsize=256)
def stimulus(viewing: Viewing) -> Floats:
    """Illuminant times observer at every nanometre (421 by 3), with Y adding up to 100."""
    product = _power(viewing)[:, None] * matching_functions(viewing.observer)
    return floats(product * 100 / product[:, 1].sum())


def matching_functions(observer: int) -> Floats:
    table = _table("observers.csv")
    return join(*(table[f"{axis}{observer}"] for axis in "xyz"))


def _power(viewing: Viewing) -> Floats:
    if lamp := viewing.lamp:
        return lagrange_matrix(lamp.wavelengths, WAVELENGTHS) @ floats(lamp.power)
    illuminant = viewing.illuminant
    if illuminant == "A":
        return _planck(1.435e7 / 2848)
    if illuminant == "Horizon":
        return _planck(1.4388e7 / 2300)
    table = _table("illuminants.csv")
    if illuminant == "D65":
        return floats(np.interp(WAVELENGTHS, table["nm"], table[illuminant]))
    # Straight lines between a fluorescent lamp's peaks would move colours by up to 0.19 dE*ab.
    return lagrange_matrix(table["nm"], WAVELENGTHS) @ table[illuminant]


def _planck(k: float) -> Floats:
    return floats(100 * (560 / WAVELENGTHS) ** 5 * np.expm1(k / 560) / np.expm1(k / WAVELENGTHS))


@cache
def _table(name: str) -> dict[str, Floats]:
    headings, *rows = (Path(__file__).parent / "data" / name).read_text().split()
    columns = floats([row.split(",") for row in rows]).T
    return dict(zip(headings.split(","), columns, strict=True))
