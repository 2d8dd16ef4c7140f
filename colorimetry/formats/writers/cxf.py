from collections.abc import Sequence
from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from colorimetry.conditions import Conditions
from colorimetry.formats.writers.values import Named, all_conditions, is_uncorrected, own_lab, spelt
from colorimetry.readings import Reading

_NAMESPACE = "http://colorexchangeformat.com/CxF3-core"
_ILLUMINANTS = frozenset({"A", "C", "D50", "D55", "D65", "D75", "F2", "F7", "F11", "F12"})
_ILLUMINATIONS = {"M0": "Incandescent", "M1": "Daylight", "M2": "UVExcluded", "M3": "Polarized"}
# The schema insists on a date. This one is read back as none.
_NEVER = datetime.fromtimestamp(0, UTC)


def _add(parent: Element, tag: str, text: str | None = None, /, **attributes: str) -> Element:
    child = SubElement(parent, f"cc:{tag}", attributes)
    child.text = text
    return child


def write(standards: Sequence[Named]) -> bytes:
    root = Element("cc:CxF", {"xmlns:cc": _NAMESPACE})
    _add(_add(root, "FileInformation"), "Creator", "Shadebook")
    resources = _add(root, "Resources")
    objects = _add(resources, "ObjectCollection")
    specifications = _add(resources, "ColorSpecificationCollection")
    for number, (name, reading) in enumerate(standards, 1):
        element = _add(objects, "Object", ObjectType="Standard", Name=name, Id=f"c{number}")
        _fill_object(element, reading, f"s{number}")
        _fill_specification(_add(specifications, "ColorSpecification", Id=f"s{number}"), reading)
    indent(root)
    return bytes(tostring(root, "UTF-8", xml_declaration=True))


def _fill_object(element: Element, reading: Reading, specification: str) -> None:
    colour = reading.colour
    _add(element, "CreationDate", (reading.measured_at or _NEVER).isoformat())
    values = _add(element, "ColorValues")
    if colour.grid:
        kind = "TransmittanceSpectrum" if reading.conditions.mode == "%T" else "ReflectanceSpectrum"
        text, start = " ".join(spelt(colour.values)), str(colour.grid.start)
        _add(values, kind, text, StartWL=start, ColorSpecification=specification)
    else:
        lab = _add(values, "ColorCIELab", ColorSpecification=specification)
        for axis, value in zip("LAB", spelt(own_lab(colour)[1]), strict=True):
            _add(lab, axis, value)
    # CxF has no place for some conditions, such as a calibrated UV filter.
    if conditions := all_conditions(reading):
        _add(
            _add(element, "TagCollection", Name="Shadebook"),
            "Tag",
            Name="Conditions",
            Value=conditions,
        )


def _fill_specification(element: Element, reading: Reading) -> None:
    colour, conditions = reading.colour, reading.conditions
    if viewing := colour.viewing:
        light = _add(element, "TristimulusSpec")
        if viewing.illuminant in _ILLUMINANTS:
            _add(light, "Illuminant", viewing.illuminant)
        else:
            _add(light, "Illuminant", "Custom", Name=viewing.illuminant)
        _add(light, "Observer", f"{viewing.observer}_Degree")
        _add(light, "Method", "unknown")
    measurement = _add(element, "MeasurementSpec")
    quantity = "Transmittance" if conditions.mode == "%T" else "Reflectance"
    _add(
        measurement,
        "MeasurementType",
        f"{'Spectrum' if colour.grid else 'Colorimetric'}_{quantity}",
    )
    _fill_geometry(_add(measurement, "GeometryChoice"), conditions)
    if grid := colour.grid:
        _add(measurement, "WavelengthRange", StartWL=str(grid.start), Increment=str(grid.step))
    if conditions.aperture:
        _add(measurement, "Aperture", conditions.aperture)
    if is_uncorrected(colour):
        _add(measurement, "BandpassCorrected", "false")
    illumination = _ILLUMINATIONS.get(conditions.uv)
    details = {
        "Model": reading.instrument.model,
        "SerialNumber": reading.instrument.serial,
        "DeviceIllumination": illumination and f"{conditions.uv}_{illumination}",
    }
    if any(details.values()):
        device = _add(measurement, "Device")
        for tag, text in details.items():
            if text:
                _add(device, tag, text)


def _fill_geometry(element: Element, conditions: Conditions) -> None:
    if conditions.geometry == "45/0":
        angle = _add(element, "SingleAngle")
        _add(angle, "SingleAngleConfiguration", "Annular")
        _add(angle, "IlluminationAngle", "45")
        _add(angle, "MeasurementAngle", "0")
    elif conditions.specular:
        included = conditions.specular == "SCI"
        _add(element, "SphereGeometry", "Specular_Included" if included else "Specular_Excluded")
    else:
        _add(element, "UnknownGeometry", conditions.geometry or "Not stated")
