"""CGATS.17, ISO 28178, IT8 and Argyll files."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from colorimetry.conditions import Conditions, parse_conditions
from colorimetry.errors import BadInput
from colorimetry.formats import limits
from colorimetry.formats.cgats.tables import Table, split_tables
from colorimetry.formats.contents import Contents, Correction, Draft, Interview
from colorimetry.formats.lights import light_in_notes, stated_light
from colorimetry.formats.numbers import stated_bandpass, try_number
from colorimetry.formats.quantities import hint_in_notes
from colorimetry.formats.tables.layout import find_layout
from colorimetry.formats.tables.rows import RowReader
from colorimetry.i18n import gettext as _

_PAIRED = {"SPECTRAL_DEC": 1, "SPECTRAL_PCT": 100}


def recognises(text: str) -> bool:
    return bool(re.search(r'(?im)^[ \t"]*BEGIN_DATA(_FORMAT)?\b', text[: 2**18]))


def read(text: str, contents: Contents, interview: Interview) -> Iterator[Draft]:
    contents.format = "cgats"
    limits.check_lines(text)
    has_colour = False
    for table in split_tables(text):
        limits.check_columns(len(table.fields))
        names = {name.upper() for name in table.fields}
        if not (find_layout(table.fields).colour_columns or names & _PAIRED.keys()):
            continue
        has_colour = True
        contents.layout = "|".join(["cgats", table.keywords.get("ORIGINATOR", ""), *table.fields])
        yield from _drafts(table, contents, interview)
    if not has_colour:
        raise BadInput(
            _(
                "This CGATS file lists no fields for spectra, Lab or XYZ between "
                "BEGIN_DATA_FORMAT and END_DATA_FORMAT. Export the measured values."
            )
        )


def _drafts(table: Table, contents: Contents, interview: Interview) -> Iterator[Draft]:
    keywords = table.keywords
    if re.match("(?i)emiss|ambient", keywords.get("MEAS_TYPE", "")):
        raise BadInput(_("This is the spectrum of a light, not of a surface. Measure the sample."))
    light, common, full_scale = _light(keywords), _common(keywords), _full_scale(table)

    hint = hint_in_notes(f"{name} {keywords.get(name, '')}" for name in ("QUANTITY", "MEAS_TYPE"))
    if any(light) and not keywords.keys() & {"ILLUMINANT", "ILLUMINATION_NAME"}:
        contents.corrections.add(Correction.LIGHT)

    @cache
    def reader(headings: tuple[str, ...]) -> RowReader:
        found = RowReader(find_layout(headings), (), interview)
        found.light, found.hint = light, hint
        found.details.pop("model", None)  # Here that is the product's, not the instrument's.
        if not found.layout.details.keys() & {"name", "lot"}:
            found.details.pop("name", None)
        return found

    count, pairs = 0, _pairs(table.fields)
    for line, cells in table.rows():
        count += 1
        if cells is None or (not table.is_closed and line == table.lines[-1][0]):
            message = _(
                "The row is cut short, or does not have one value for each field. Export the "
                "file again."
            )
            yield Draft(line, error=message)
            continue
        headings = list(table.fields)
        for at in pairs:
            headings[at] = f"nm{cells[at - 1]}"
        draft = reader(tuple(headings)).draft(line, cells)
        draft.full_scale, draft.conditions = full_scale, draft.conditions | common.conditions
        for name in ("model", "serial", "measured", "bandpass"):
            setattr(draft, name, getattr(draft, name) or getattr(common, name))
        yield (
            _with_xyz_to_100(draft)
            if "i1profiler" in keywords.get("ORIGINATOR", "").lower()
            else draft
        )
    declared = try_number(keywords.get("NUMBER_OF_SETS", ""))
    if declared is not None and declared != count:
        counts = {"declared": declared, "found": count}
        contents.warn(
            _("The file says that it has %(declared)g readings, but it has %(found)d.") % counts
        )


def _pairs(fields: list[str]) -> list[int]:
    """The columns whose wavelength stands in the cell before."""
    return [at for at, name in enumerate(fields) if at and name.upper() in _PAIRED]


def _light(keywords: dict[str, str]) -> tuple[str, int]:
    """MEASUREMENT_SOURCE and FILTER describe the lamp, and say nothing of the Lab."""

    def first(*names: str) -> str:
        given = (keywords.get(name, "") for name in names)
        return next((each for each in given if each and "unknown" not in each.lower()), "")

    illuminant, observer = stated_light(
        first("ILLUMINANT", "ILLUMINATION_NAME"), first("OBSERVER", "OBSERVER_ANGLE")
    )
    # An observer beside it shows that a light in free text is that of the values.
    notes = [text for name, text in keywords.items() if name != "FILTER"]
    found = light_in_notes(
        [each for each in notes if light_in_notes([each])[1] or "illuminant" in each.lower()]
    )
    return illuminant or found[0], observer or found[1]


def _common(keywords: dict[str, str]) -> Draft:
    """What the keywords say of every row."""
    about = ("MEASUREMENT_GEOMETRY", "MEASUREMENT_CONDITION", "MEASUREMENT_SOURCE", "QUANTITY")
    conditions = parse_conditions(", ".join(keywords.get(name, "") for name in about))
    if keywords.get("MEAS_TYPE", "").upper().startswith("TRANSMI"):
        conditions |= Conditions(mode="%T")
    instrument = keywords.get("INSTRUMENTATION") or keywords.get("TARGET_INSTRUMENT", "")
    model, *serial = re.split(r"(?i)[\s;,]*\b(?:serial(?: number| no\.?)?|s/n)[\s:#]*", instrument)
    return Draft(
        None,
        conditions=conditions,
        model="" if model.lower() == "unknown" else model,
        serial=serial[0] if serial else "",
        measured=keywords.get("MEASURE_DATE") or keywords.get("CREATED", ""),
        bandpass=stated_bandpass(keywords.get("BANDPASS", "")),
    )


def _full_scale(table: Table) -> int | None:
    names = [name.upper() for name in table.fields]
    if paired := next((name for name in names if name in _PAIRED), None):
        return _PAIRED[paired]
    if not any(name.startswith("SPEC_") for name in names):
        return 1
    # Argyll writes these in percent and colord from 0 to 1.
    norm = try_number(table.keywords.get("SPECTRAL_NORM", ""))
    if norm in {1, 100}:
        return int(norm or 1)
    return 100 if "argyll" in table.keywords.get("ORIGINATOR", "").lower() else None


def _with_xyz_to_100(draft: Draft) -> Draft:
    draft.coordinates = tuple(
        replace(each, values=tuple(100 * value for value in each.values))
        if each.space == "xyz" and each.values[1] <= 1.5
        else each
        for each in draft.coordinates
    )
    return draft
