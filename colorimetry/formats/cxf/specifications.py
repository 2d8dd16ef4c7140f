"""A CxF3 ColorSpecification: how the values that point at it were measured."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from colorimetry.conditions import UNSTATED, Conditions, parse_conditions
from colorimetry.formats.backings import stated_backing
from colorimetry.formats.cxf.elements import text_of
from colorimetry.formats.lights import stated_light
from colorimetry.formats.numbers import stated_bandpass, try_number
from colorimetry.readings import Backing
from colorimetry.spectra import Bandpass

_TRADE_NAMES = {"UL30": "F12", "UL35": "TL835"}


@dataclass(frozen=True, slots=True)
class Specification:
    light: tuple[str, int] = ("", 0)
    start: float | None = None
    step: float | None = None
    conditions: Conditions = UNSTATED
    model: str = ""
    serial: str = ""
    bandpass: Bandpass | None = None
    backing: Backing | None = None


def read_specification(element: Element) -> Specification:
    illuminant = text_of(element, "illuminant")
    if (custom := element.find(".//customilluminant")) is not None:
        illuminant = custom.get("name", "Custom")
    elif illuminant == "Custom":
        illuminant = next(element.iter("illuminant")).get("name", illuminant)
    ranges = next(element.iter("wavelengthrange"), Element("none"))
    return Specification(
        stated_light(_TRADE_NAMES.get(illuminant, illuminant), text_of(element, "observer")),
        try_number(ranges.get("startwl") or text_of(element, "startwl")),
        try_number(ranges.get("increment") or text_of(element, "increment")),
        _conditions(element),
        text_of(element, "model"),
        text_of(element, "serialnumber"),
        stated_bandpass(text_of(element, "bandpasscorrected")),
        stated_backing(text_of(element, "backing")),
    )


def _conditions(element: Element) -> Conditions:
    sphere = text_of(element, "spheregeometry")
    angles = [
        try_number(text_of(element, name)) for name in ("illuminationangle", "measurementangle")
    ]
    geometry = "d/8" if sphere.lower().startswith("specular") else ""
    if angles[0] is not None and angles[1] is not None:
        geometry = "45/0" if set(angles) == {0, 45} else f"{angles[0]:g}/{angles[1]:g}"
    words = (sphere, text_of(element, "aperture"), text_of(element, "measurementtype"))
    # In “M2_UVExcluded”, the first word is the condition and the rest explains it.
    illumination = text_of(element, "deviceillumination").partition("_")[0]
    return (
        parse_conditions(", ".join((*words, illumination)).replace("Total", " "))
        | parse_conditions(text_of(element, "devicefilter"))
        | Conditions(geometry=geometry)
    )
