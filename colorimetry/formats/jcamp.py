"""JCAMP-DX, in which UV-Vis software exchanges spectra. Only plain numbers are read."""

import re
from collections.abc import Iterator

import numpy as np

from colorimetry.errors import BadInput
from colorimetry.formats import limits
from colorimetry.formats.contents import Contents, Draft
from colorimetry.formats.numbers import try_number
from colorimetry.formats.quantities import split_hint
from colorimetry.formats.tables.runs import nanometres_in
from colorimetry.formats.tables.series import Series, leave_out_what_is_no_sample
from colorimetry.i18n import gettext as _

_TITLE = re.compile(r"(?im)^[ \t]*##TITLE\s*=")


def recognises(text: str) -> bool:
    return bool(
        _TITLE.search(text, 0, 2**12) and re.search(r"(?i)##XY(DATA|POINTS)", text[: 2**16])
    )


def read(text: str, contents: Contents) -> Iterator[Draft]:
    limits.check_lines(text)
    limits.check_matches(_TITLE, text)
    limits.check_cells(len(text) // 4, limits.MOST_CELLS_HELD)
    contents.format = contents.layout = "jcamp"
    blocks = (_fields("##TITLE=" + each) for each in _TITLE.split(text)[1:])
    drafts = [_draft(each) for each in blocks if each.keys() & {"XYDATA", "XYPOINTS"}]
    leave_out_what_is_no_sample([Series(each, [each.name]) for each in drafts])
    return iter(drafts)


def _fields(block: str) -> dict[str, str]:
    parts = (each.partition("=") for each in re.sub(r"\$\$.*", "", block).split("##"))
    return {re.sub(r"[\W_]", "", key).upper(): value.strip() for key, _equals, value in parts}


def _draft(fields: dict[str, str]) -> Draft:
    draft = Draft(None, fields["TITLE"].partition("\n")[0])
    draft.hint = split_hint(fields.get("YUNITS", ""))[0]
    try:
        with np.errstate(all="ignore"):
            places, values = _points(fields)
            places = places * (try_number(fields.get("XFACTOR", "")) or 1)
            values = values * (try_number(fields.get("YFACTOR", "")) or 1)
            unit = None if "CM" in fields.get("XUNITS", "").upper() else nanometres_in(places, "nm")
        if unit is None or not np.isfinite(values).all():
            raise BadInput(
                _("The spectrum has no wavelengths in the visible range, so it has no colour.")
            )
    except BadInput as error:
        draft.error = str(error)
        return draft
    wavelengths, first = np.unique(np.round(places * unit, 6), return_index=True)
    draft.wavelengths, draft.spectrum = tuple(wavelengths.tolist()), values[first]
    return draft


def _points(fields: dict[str, str]) -> tuple[np.ndarray, np.ndarray]:
    form, *lines = (fields.get("XYDATA") or fields.get("XYPOINTS", "")).split("\n")
    rows = [_numbers(each) for each in lines if each.strip()]
    if "++" not in form or all(len(each) == 2 for each in rows):
        flat = [number for each in rows for number in each]
        if len(flat) % 2 == 0:
            return np.array(flat[::2]), np.array(flat[1::2])
    elif len(rows) > 1 and min(map(len, rows)) > 1:
        # Each line gives the wavelength of its first value only.
        starts = np.cumsum([0, *(len(each) - 1 for each in rows)])
        step = (rows[-1][0] - rows[0][0]) / starts[-2]
        places = rows[0][0] + step * np.arange(starts[-1])
        if np.allclose(places[starts[:-1]], [each[0] for each in rows], rtol=0, atol=abs(step) / 2):
            return places, np.array([number for each in rows for number in each[1:]])
    raise BadInput(_("Some values of the spectrum are missing. Export the spectrum again."))


def _numbers(line: str) -> list[float]:
    # Two numbers with decimal commas are parted by a comma and a space.
    between = (
        r",?\s+"
        if re.fullmatch(r"\s*[\d-]+,\d+,?\s+[\d-]+,\d+\s*", line) and ", " in line
        else r"[\s,;]+"
    )
    found = [try_number(each) for each in re.split(between, line.strip(" \t,;"))]
    numbers = [each for each in found if each is not None]
    if len(numbers) < len(found):
        raise BadInput(
            _(
                "The numbers in this file are compressed. Export it as CSV, or as uncompressed "
                "JCAMP."
            )
        )
    return numbers
