"""Measuring conditions, and the many ways that instruments spell them."""

import re
from dataclasses import dataclass, fields
from functools import lru_cache

from colorimetry.i18n import gettext as _

# What terms may ask for. A file may state others, such as an aperture in millimetres.
CHOICES = {
    "geometry": ("d/8", "d/0", "45/0"),
    "specular": ("SCI", "SCE"),
    "aperture": ("XLAV", "LAV", "MAV", "SAV", "USAV", "XUSAV"),
    "uv": ("UV inc", "UV cal", "UV 400", "UV 420", "UV 460", "M0", "M1", "M2", "M3"),
}


def condition_label(name: str) -> str:
    return {
        "mode": _("measuring mode"),
        "geometry": _("geometry"),
        "specular": _("specular setting"),
        "aperture": _("aperture"),
        "uv": _("UV setting"),
    }[name]


@dataclass(frozen=True, slots=True)
class Conditions:
    """An empty string means that the condition was not stated, which is not a mismatch."""

    mode: str = ""
    geometry: str = ""
    specular: str = ""
    aperture: str = ""
    uv: str = ""

    def stated(self) -> dict[str, str]:
        return {name: value for name in _NAMES if (value := getattr(self, name))}

    def __or__(self, fallback: "Conditions") -> "Conditions":
        return Conditions(*(getattr(self, name) or getattr(fallback, name) for name in _NAMES))

    def __str__(self) -> str:
        return " ".join(value for value in self.stated().values() if value != "%R")


_NAMES = tuple(field.name for field in fields(Conditions))
UNSTATED = Conditions()

_DEGREES = r"\s*(?:°|deg)?\s*[acx]?"
# By reciprocity 0/45 reads like 45/0, and 8/d like d/8.
_SPELLINGS = {
    "mode": {"%R": r"%R|reflectance", "%T": r"%T|transmi(?:ttance|ssion)"},
    "geometry": {
        "d/8": rf"d[ie]?\s*[/:]\s*8|8{_DEGREES}\s*[/:]\s*d[ie]?|sphere|d8",
        "d/0": rf"d\s*[/:]\s*0|0{_DEGREES}\s*[/:]\s*d",
        "45/0": rf"45{_DEGREES}\s*[/:_-]\s*0|0{_DEGREES}\s*[/:_-]\s*45[acx]?",
    },
    "specular": {
        "SCI": r"SCI|SPIN|RSIN|di\s*:\s*8|spec(?:ular)?[\s_]*(?:component)?[\s_:]*(?:I|incl?\w*)",
        "SCE": r"SCE|SPEX|RSEX|de\s*:\s*8|spec(?:ular)?[\s_]*(?:component)?[\s_:]*(?:E|excl?\w*)",
    },
    "aperture": {name: name for name in CHOICES["aperture"]},
    "uv": {
        "UV inc": r"UV[\s_]*inc\w*|100\s*%\s*full|UV\s*100\s*%",
        "UV cal": r"UV[\s_]*(?:cal|adj)\w*",
        "UV 400": r"UV[\s_]*(?:exc\w*|400)|400\s*nm|UV\s*0\s*%",
        "UV 420": r"UV[\s_]*420|420\s*nm",
        "UV 460": r"UV[\s_]*460|460\s*nm",
        **{name: name for name in ("M0", "M1", "M2", "M3")},
    },
}


@lru_cache(maxsize=1024)
def parse_conditions(text: str) -> Conditions:
    """Read loose words in any order. “SCI+SCE” names two settings, and so states neither."""
    stated = {}
    for name, spellings in _SPELLINGS.items():
        found = [
            value
            for value, pattern in spellings.items()
            if re.search(rf"(?<![a-z0-9])(?:{pattern})(?![a-z0-9])", text, re.IGNORECASE)
        ]
        if len(found) == 1:
            stated[name] = found[0]
    if "aperture" not in stated and (size := re.search(r"(\d{1,2}(?:\.\d)?)\s*mm\b", text)):
        stated["aperture"] = f"{float(size[1]):g} mm"
    return Conditions(**stated)
