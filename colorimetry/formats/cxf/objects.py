"""A CxF3 Object or a CxF1 Sample, as drafts that still lack their specification."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from colorimetry.conditions import Conditions, parse_conditions
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Coordinates, Draft
from colorimetry.formats.cxf.elements import text_of
from colorimetry.formats.numbers import number, spectrum_values, try_number
from colorimetry.i18n import gettext as _
from colorimetry.readings import Role

# ObjectType is free text. A “Target” is as often a measured patch as a standard.
_ROLES = {"standard": Role.STANDARD} | dict.fromkeys(("trial", "sample", "batch"), Role.BATCH)
_SPECTRA = ("reflectancespectrum", "transmittancespectrum", "customspectrum")
_SPACES = {
    "colorcielab": ("lab", "L A B"),
    "colorcielch": ("lch", "L C H"),
    "colorciexyz": ("xyz", "X Y Z"),
    "colorciexyy": ("xyy", "x y Y"),
}


@dataclass(slots=True)
class Pending:
    draft: Draft
    # The ids by which other parts of the file point at it.
    owner: str = ""
    label: str = ""
    specification: str = ""
    start: float | None = None
    # Each with the id of its own specification.
    coordinates: tuple[tuple[str, Coordinates], ...] = ()
    standard_id: str = ""


def from_object(element: Element) -> Iterator[Pending]:
    """One for each spectrum, or for each set of coordinates if it has none."""
    tags = {tag.get("name", "").lower(): tag.get("value", "") for tag in element.iter("tag")}
    draft = Draft(None, element.get("name", ""), _ROLES.get(element.get("objecttype", "").lower()))
    draft.standard = tags.get("standard") or tags.get("standardname", "")
    draft.lot, draft.order = tags.get("lot", ""), tags.get("order", "")
    draft.material = tags.get("material", "")
    draft.conditions = parse_conditions(tags.get("conditions", ""))
    created = text_of(element, "creationdate")
    draft.measured, draft.full_scale = "" if created.startswith("1970-01-01") else created, 1
    links = (each.get("standardref", "") for each in element.iter())
    base = Pending(draft, element.get("id", ""), standard_id=next(filter(None, links), ""))
    spectra = [each for each in element.iter() if each.tag in _SPECTRA]
    try:
        base.coordinates = tuple(
            _coordinates(each) for each in element.iter() if each.tag in _SPACES
        )
    except BadInput as error:
        draft.error = "" if spectra else str(error)
    for spectrum in spectra:
        yield _with_spectrum(base, spectrum)
    if not spectra and (base.coordinates or draft.error):
        yield replace(base, specification=base.coordinates[0][0] if base.coordinates else "")


def _coordinates(element: Element) -> tuple[str, Coordinates]:
    space, axes = _SPACES[element.tag]
    # By place, since x, y and Y differ only in case.
    cells = [child.text or "" for child in element] if space == "xyy" else []
    cells = cells if len(cells) == 3 else [text_of(element, axis) for axis in axes.lower().split()]
    values = tuple(map(number, cells, axes.split()))
    return element.get("colorspecification", ""), Coordinates(space, values)


def _with_spectrum(base: Pending, element: Element) -> Pending:
    draft = replace(base.draft, measured=element.get("measuredate") or base.draft.measured)
    if element.tag == "transmittancespectrum":
        draft.conditions |= Conditions(mode="%T")
    if element.tag == "customspectrum":
        _fill_points(draft, element, "wl")
    else:
        # Blanks part the values, so a comma before a digit is a decimal comma.
        cells = re.split(r",?[\s;]+", (element.text or "").strip())
        try:
            draft.spectrum = spectrum_values(cells, None)
        except BadInput as error:
            draft.error = str(error)
    return replace(
        base,
        draft=draft,
        label=element.get("name", ""),
        specification=element.get("colorspecification", ""),
        start=try_number(element.get("startwl", "")),
    )


def from_sample(element: Element) -> Iterator[Pending]:
    for spectrum in element.iter("spectrum"):
        draft = Draft(None, (element.findtext("name") or "").strip(), full_scale=1)
        _fill_points(draft, spectrum, "name")
        yield Pending(draft)


def _fill_points(draft: Draft, element: Element, attribute: str) -> None:
    points = [each for each in element if attribute in each.attrib]
    try:
        cells = {
            number(each.get(attribute, ""), _("A wavelength")): each.text or "" for each in points
        }
        if len(cells) != len(points) or len(cells) < 3:
            raise BadInput(_("The spectrum is empty, or repeats a wavelength. Export it again."))
        draft.wavelengths = tuple(sorted(cells))
        draft.spectrum = spectrum_values([cells[nm] for nm in draft.wavelengths], draft.wavelengths)
    except BadInput as error:
        draft.error = str(error)
