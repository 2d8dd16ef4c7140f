"""X-Rite's MIF and XTF: sections of KEY=value lines, with 31 percentages for 400 to 700 nm."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from colorimetry.conditions import UNSTATED, Conditions
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Contents, Draft
from colorimetry.formats.limits import check_matches
from colorimetry.formats.numbers import spectrum_values
from colorimetry.formats.text import lines
from colorimetry.i18n import gettext as _
from colorimetry.readings import Role

_WAVELENGTHS = tuple(map(float, range(400, 701, 10)))
_SECTION = re.compile(r"\s*\[([A-Z ]+)\][\s,;]*", re.IGNORECASE)
_ROLES = {"STANDARD": Role.STANDARD, "SAMPLE": Role.BATCH}
_SPECULAR = {"IN": "SCI", "EX": "SCE"}


@dataclass
class _Specimen:
    role: Role
    line: int
    values: dict[str, str] = field(default_factory=dict)
    # Each spectrum's angle or mode, and its cells.
    spectra: list[tuple[str, list[str]]] = field(default_factory=list)


def recognises(text: str) -> bool:
    start = text[: 2**16].upper()
    return bool(re.search(r"\[(STANDARD|SAMPLE)\]", start)) and (
        "[FILE INFO]" in start or bool(re.search(r"\b(ANGL|REFL) ?=", start))
    )


def read(text: str, contents: Contents) -> Iterator[Draft]:
    check_matches(re.compile(r"(?i)\[(?:STANDARD|SAMPLE)\]"), text)
    is_xtf = bool(re.search(r"(?im)^\s*REFL\s*=", text))
    contents.format = contents.layout = "xtf" if is_xtf else "mif"
    standard, has_guessed = "", False
    for specimen in _specimens(text):
        values = specimen.values
        draft = Draft(
            specimen.line, role=specimen.role, full_scale=100, model=values.get("INST", "")
        )
        if specimen.role is Role.STANDARD:
            draft.name = standard = values.get("NAME") or values.get("STD", "")
        else:
            draft.name = draft.lot = values.get("LOT") or values.get("SAMP", "")
            draft.standard = values.get("NAME") or standard
        if not specimen.spectra:
            draft.error = _("The record has no reflectance values. Export it with its spectrum.")
            yield draft
        labels = {label for label, _cells in specimen.spectra}
        has_guessed |= is_xtf and labels == {"0", "1"}
        for label, cells in specimen.spectra:
            yield _measured(replace(draft, conditions=_conditions(label, labels)), cells)
    if has_guessed:
        contents.warn(_("XTF does not label its two spectra. The first was taken as SCI."))


def _specimens(text: str) -> Iterator[_Specimen]:
    specimen, is_inside = None, False
    for number, line in enumerate(lines(text), 1):
        if section := _SECTION.fullmatch(line):
            name = section[1].strip().upper()
            is_inside = name in _ROLES or name == "MEASUREMENT"
            if name in _ROLES:
                if specimen:
                    yield specimen
                specimen = _Specimen(_ROLES[name], number)
        elif specimen and is_inside and "=" in line:
            key, _equals, value = (part.strip() for part in line.partition("="))
            if key.upper() in {"ANGL", "REFL"}:
                label, *cells = re.split(r"\s*`\s*|\s+", value.rstrip("` "))
                specimen.spectra.append((label.upper(), cells))
            else:
                specimen.values.setdefault(key.upper(), value.partition("`")[0].strip())
    if specimen:
        yield specimen


def _conditions(label: str, labels: set[str]) -> Conditions:
    if label in _SPECULAR:
        return Conditions(geometry="d/8", specular=_SPECULAR[label])
    if labels == {"0", "1"}:
        return Conditions(geometry="d/8", specular=("SCI", "SCE")[int(label)])
    if labels == {"45"}:
        return Conditions(geometry="45/0")
    # The angles of a multi-angle instrument must be neither averaged nor compared.
    is_angle = label.isdecimal() and len(label) < 4 and labels != {"0"}
    return Conditions(geometry=f"angle {label}") if is_angle else UNSTATED


def _measured(draft: Draft, cells: list[str]) -> Draft:
    try:
        if len(cells) != len(_WAVELENGTHS):
            raise BadInput(
                _("The spectrum has %d values, where 400 to 700 nm needs 31. Export it again.")
                % len(cells)
            )
        draft.wavelengths, draft.spectrum = _WAVELENGTHS, spectrum_values(cells, _WAVELENGTHS)
    except BadInput as error:
        draft.error = str(error)
    return draft
