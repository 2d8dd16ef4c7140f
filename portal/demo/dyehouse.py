"""Makes up spectra the way cloth gets them: from three dyes, by Kubelka and Munk's theory."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from colorimetry.arrays import Floats, floats

WAVELENGTHS = np.arange(400, 701, 10)
SURFACE = 0.012


def _band(centre: float, below: float, above: float) -> Floats:
    width = np.where(centre > WAVELENGTHS, below, above)
    return floats(np.exp(-(((WAVELENGTHS - centre) / width) ** 2)))


# K/S of the undyed cloth, and of a yellow, a red and a blue dye at unit strength.
_CLOTH = 0.012 + 0.03 * _band(380, 1, 60)
_DYES = floats(
    [
        _band(425, 60, 48) + 0.002,
        _band(535, 52, 36) + 0.16 * _band(400, 1, 70) + 0.002,
        _band(620, 72, 48) + 0.10 * _band(400, 1, 45) + 0.02,
    ]
)

RECIPES = {
    "Harbour Navy": (4.2, 6.5, 15.0),
    "Poppy Red": (9.0, 15.0, 0.02),
    "Sage": (0.75, 0.12, 0.55),
    "Oat": (0.16, 0.045, 0.03),
    "Slate Grey": (0.85, 0.95, 1.25),
    "Mustard": (5.0, 0.33, 0.08),
    "Forest": (10.0, 0.8, 8.0),
    "Powder Blue": (0.01, 0.05, 0.42),
    "Plum": (1.6, 6.0, 2.2),
    "Terracotta": (3.6, 2.1, 0.22),
    "Blush": (0.09, 0.2, 0.01),
    "Lagoon": (0.9, 0.03, 3.4),
}
# Those of the season that is in progress.
NEW_RECIPES = {
    "Coral": (1.1, 1.5, 0.01),
    "Fern": (3.0, 0.15, 1.4),
    "Iris": (0.12, 1.1, 1.3),
    "Primrose": (0.9, 0.012, 0.004),
    "Cobalt": (0.15, 0.9, 6.0),
    "Cocoa": (5.5, 3.4, 2.0),
}


@dataclass(frozen=True)
class Dyeing:
    name: str
    standard: str
    # By what share each dye is over or under the recipe.
    errors: tuple[float, float, float] = (0, 0, 0)
    specular: str = "SCI"
    # Added to the reflectance at every wavelength, as a glossier finish would.
    sheen: float = 0
    # By what share the instrument reads high at the red end, and low at the blue.
    tilt: float = 0


def reflectance(dyeing: Dyeing) -> Floats:
    ks = (
        _CLOTH
        + floats((RECIPES | NEW_RECIPES)[dyeing.standard]) * (1 + floats(dyeing.errors)) @ _DYES
    )
    surface = SURFACE if dyeing.specular == "SCI" else SURFACE / 3
    body = (1 - SURFACE) * (1 + ks - np.sqrt(ks**2 + 2 * ks))
    return floats((surface + dyeing.sheen + body) * (1 + dyeing.tilt * (WAVELENGTHS - 550) / 150))


def qtx(dyeings: list[Dyeing], time: datetime, serial: str, random: np.random.Generator) -> bytes:
    """A dyeing that bears its standard's name is that standard."""
    lines = []
    for index, each in enumerate(dyeings):
        is_standard = each.name == each.standard
        percent = 100 * reflectance(each) * (1 + random.normal(0, 0.001, len(WAVELENGTHS)))
        values = {
            "NAME": each.name,
            "DATETIME": int(time.timestamp()) - 1800,
            "REFLPOINTS": len(WAVELENGTHS),
            "REFLINTERVAL": 10,
            "REFLLOW": 400,
            "VIEWING": f"%R LAV {each.specular} d/8 UV Inc",
            "INST_TYPE": "Demo Sphere",
            "INSTRUMENT_SERIAL_NO": serial,
            "R": ",".join(f"{value:.3f}" for value in percent),
        }
        if is_standard:
            lines.append(f"[STANDARD_DATA {index}]")
        else:
            lines += [f"[BATCH_DATA {index}]", f"STD_NAME={each.standard}"]
        lines += [
            f"{'STD' if is_standard else 'BAT'}_{key}={value}" for key, value in values.items()
        ]
    return "\r\n".join([*lines, ""]).encode()


def rolls_csv(lot: str, rolls: list[Dyeing]) -> bytes:
    """Each dyeing is named by its roll."""
    rows = [["Name", "Standard", "Lot", "Roll", "Geometry", "Specular", *map(str, WAVELENGTHS)]]
    for each in rolls:
        names = [f"{lot}/{each.name}", each.standard, lot, each.name, "d/8", each.specular]
        rows.append(names + [f"{value:.3f}" for value in 100 * reflectance(each)])
    return "".join(",".join(row) + "\r\n" for row in rows).encode()
