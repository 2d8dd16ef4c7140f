"""CxF3 (with CxF/X-4) and CxF1."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from xml.etree.ElementTree import Element

from colorimetry.errors import BadInput
from colorimetry.formats.contents import Contents, Draft
from colorimetry.formats.cxf.elements import elements, not_cxf
from colorimetry.formats.cxf.objects import Pending, from_object, from_sample
from colorimetry.formats.cxf.specifications import Specification, read_specification
from colorimetry.formats.limits import check_count, check_matches
from colorimetry.formats.numbers import try_number
from colorimetry.i18n import gettext as _
from colorimetry.readings import Role
from colorimetry.spectra import STEPS

_WANTED = frozenset({"object", "sample", "colorspecification", "spotinkcharacterisation"})
# The two ranges that a count of values leaves in no doubt.
_USUAL_STARTS = {31: 400.0, 36: 380.0}
_UNSPECIFIED = Specification()


def recognises(text: str) -> bool:
    return bool(re.match(r"\s*<(\?xml|!--|!doctype|html|table|(\w+:)?cxf)", text, re.IGNORECASE))


def read(text: str, contents: Contents) -> Iterator[Draft]:
    if not re.search(r"(?i)<(\w+:)?cxf\b|<!entity", text):
        raise not_cxf()
    check_matches(re.compile(r"</(?:\w+:)?(?:Object|Sample)>"), text)
    contents.format = contents.layout = "cxf"
    pending: list[Pending] = []
    specifications, inks, colourless = {}, [], 0
    for element in elements(text, _WANTED):
        if element.tag == "colorspecification":
            specifications[element.get("id", "")] = read_specification(element)
        elif element.tag == "spotinkcharacterisation":
            inks.append(element)
        elif found := list((from_object if element.tag == "object" else from_sample)(element)):
            pending += found
        else:
            colourless += 1
        check_count(max(len(pending), len(specifications), len(inks)))
    if not pending:
        raise BadInput(
            _("Nothing in this CxF file has a spectrum, Lab or XYZ. Export the measurements.")
        )
    if colourless:
        contents.has_more = True
        contents.warn(_("Entries with no spectrum, Lab or XYZ were skipped: %d.") % colourless)
    _mark_tints(inks, pending)
    _link_standards(pending)
    for each in pending:
        yield from _specified(each, specifications)


def _mark_tints(inks: list[Element], pending: list[Pending]) -> None:
    """In CxF/X-4 the standard is the solid on the substrate. The other patches are its tints."""
    patches = {}
    for ink in inks:
        for group in ink.iter("measurementset"):
            for patch in group.iter("measurement"):
                owner = patch.get("objectref") or ink.get("objectref", "")
                place = (owner, patch.get("reflectancespectrumnameref", ""))
                tint = try_number(patch.get("tintlevel", ""))
                patches[place] = (ink.get("spotinkname", ""), tint, group.get("background", ""))
    for each in pending:
        places = ((each.owner, each.label), ("", each.label), (each.owner, ""))
        if found := next((patches[place] for place in places if place in patches), None):
            name, tint, background = found[0] or each.draft.name, found[1], found[2]
            if tint == 100 and background.lower() in {"substrate", ""}:
                each.draft.name, each.draft.role = name, Role.STANDARD
            else:
                each.draft.name, each.draft.role = (
                    f"{name} {tint or 0:g} % {background}",
                    Role.BATCH,
                )


def _link_standards(pending: list[Pending]) -> None:
    names = {each.owner: each.draft.name for each in pending}
    for each in pending:
        if each.standard_id and not each.draft.standard:
            each.draft.standard = names.get(each.standard_id, "")


def _specified(pending: Pending, specifications: dict[str, Specification]) -> Iterator[Draft]:
    def find(name: str) -> Specification:
        return specifications.get(name, _UNSPECIFIED)

    references = [pending.specification]
    if pending.draft.spectrum is None and pending.coordinates:
        # Lab under M0 and under M1 are two readings, but Lab under two illuminants is one.
        references = list(
            {find(name).conditions: name for name, _each in pending.coordinates}.values()
        )
    for reference in references:
        found = find(reference)
        draft = replace(
            pending.draft, model=found.model, serial=found.serial, bandpass=found.bandpass
        )
        draft.conditions |= found.conditions
        draft.backing = found.backing
        draft.coordinates = tuple(
            replace(each, illuminant=find(name).light[0], observer=find(name).light[1])
            for name, each in pending.coordinates
            if find(name).conditions == found.conditions
        )
        if draft.spectrum is not None and not draft.wavelengths:
            _place(draft, len(draft.spectrum), pending.start or found.start, found.step)
        yield draft


def _place(draft: Draft, count: int, start: float | None, step: float | None) -> None:
    if not (start and step):
        start = start or _USUAL_STARTS.get(count)
        fitting = [each for each in STEPS if start and 700 <= start + each * (count - 1) <= 830]
        step = step or (fitting[0] if len(fitting) == 1 else None)
        if start and step:
            message = _(
                "The file does not state all the wavelengths. They were taken to start at %g "
                "nm, in steps of %g nm."
            )
            draft.warning = message % (start, step)
    if start and step and 100 <= start <= 1000 and 0.1 <= step <= 100 and 2 <= count <= 2500:
        draft.wavelengths = _wavelengths(start, step, count)
    else:
        draft.error = _(
            "The spectrum's wavelengths are not stated, or are not a valid range. Export the "
            "file again with its ColorSpecification."
        )


@lru_cache(maxsize=16)
def _wavelengths(start: float, step: float, count: int) -> tuple[float, ...]:
    return tuple(start + step * index for index in range(count))
