"""A lamp's spectrum, from two columns or rows of numbers, a workbook, or a CGATS file."""

import re
from collections import defaultdict
from itertools import pairwise

from colorimetry.errors import BadInput
from colorimetry.formats import cgats
from colorimetry.formats.cgats.tables import split_tables
from colorimetry.formats.contents import Contents, Interview
from colorimetry.formats.numbers import number, try_number
from colorimetry.formats.tables import workbooks
from colorimetry.formats.tables.headings import Wavelength, meaning
from colorimetry.formats.text import decode, lines
from colorimetry.formats.wrong_files import refuse_other_kinds
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import Lamp, Viewing

MOST_BYTES = 2**20
_WIDEST_STEP = 10


def read_lamp(data: bytes) -> Lamp:
    if len(data) > MOST_BYTES:
        raise BadInput(_("A lamp's file may be up to 1 MB. Keep only its wavelengths and power."))
    refuse_other_kinds(data)
    points = sorted(_points(_rows(data)))
    kept = [(nm, power) for nm, power in points if 350 <= nm <= 790]
    if len(kept) < 3 or kept[0][0] > 400 or kept[-1][0] < 700:
        raise BadInput(
            _("The file needs a column of wavelengths, 400 to 700 nm at least, and one of power.")
        )
    if len(dict(kept)) < len(kept):
        raise BadInput(_("A wavelength appears twice. Send the spectrum of one lamp only."))
    wavelengths, power = zip(*_at_most_every_nanometre(kept), strict=True)
    if any(b - a > _WIDEST_STEP for a, b in pairwise(wavelengths)):
        raise BadInput(_("A lamp's spectrum needs a value at least every 10 nm."))
    peak = max(power)
    if peak <= 0 or min(power) < -0.02 * peak:
        raise BadInput(_("A lamp's power cannot be negative or all zeros. Check the column."))
    lamp = Lamp(wavelengths, tuple(round(100 * value / peak, 6) + 0.0 for value in power))
    if not (Viewing("", 10, lamp).white > 1).all():
        raise BadInput(
            _("This lamp does not give white light, so colours cannot be judged under it.")
        )
    return lamp


def _rows(data: bytes) -> list[list[str]]:
    if workbooks.recognises(data):
        return [list(cells) for _line, cells in workbooks.first_sheet(data)]
    contents = Contents()
    text = decode(data, contents, Interview(contents, {}))
    if cgats.recognises(text) and (table := next(split_tables(text), None)):
        return [table.fields, *(cells or [] for _line, cells in table.rows())]
    has_decimal_commas = re.search(r"\d,\d+[;\t ]+\d|\d[;\t ]+\d+,\d", text)
    between = r"\s*[;\t]\s*| +(?!nm)" if has_decimal_commas else r"\s*[;,\t]\s*| +(?!nm)"
    return [re.split(between, line.replace('"', "").strip()) for line in lines(text)]


def _points(rows: list[list[str]]) -> list[tuple[float, float]]:
    for index, cells in enumerate(rows):
        across = {
            at: each.nm
            for at, cell in enumerate(cells)
            if isinstance(each := meaning(cell), Wavelength)
        }
        if len(across) > 20:
            below = [row for row in rows[index + 1 :] if len(row) > max(across)]
            if len(below) != 1:
                raise BadInput(_("The file must contain the spectrum of one lamp only."))
            return [(nm, number(below[0][at], f"{nm:g} nm")) for at, nm in across.items()]
    points = []
    for cells in ([cell for cell in row if cell.strip()] for row in rows):
        if cells and isinstance(wave := meaning(cells[0]), Wavelength):
            if sum(try_number(cell) is not None for cell in cells[1:]) > 1:
                raise BadInput(_("The file must contain the spectrum of one lamp only."))
            points.append((wave.nm, number("".join(cells[1:2]), f"{wave.nm:g} nm")))
    return points


def _at_most_every_nanometre(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """A spectrometer's pixels may be finer. Their mean keeps a narrow peak's energy."""
    if len(points) <= points[-1][0] - points[0][0] + 1:
        return points
    bins = defaultdict(list)
    for nm, power in points:
        bins[float(int(nm + 0.5))].append(power)
    return [(nm, sum(values) / len(values)) for nm, values in bins.items()]
