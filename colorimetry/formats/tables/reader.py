"""Finds the readings in a grid of cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from colorimetry.errors import BadInput
from colorimetry.formats.contents import PREVIEW_ROWS, Contents, Draft, Interview
from colorimetry.formats.numbers import try_number
from colorimetry.formats.tables import Row, transposed
from colorimetry.formats.tables.headings import spelling
from colorimetry.formats.tables.layout import Layout, find_layout
from colorimetry.formats.tables.rows import RowReader
from colorimetry.formats.text import tidy
from colorimetry.i18n import gettext as _

# How far down the headings may stand, under titles and notes.
HEAD_ROWS = 60
_PREVIEW_COLUMNS = 14


def with_content(rows: Iterable[Row]) -> Iterator[Row]:
    return (row for row in rows if "".join(row[1]).strip())


def find_headings(head: Sequence[Row]) -> tuple[int, Layout] | None:
    for index, (_line, cells) in enumerate(head):
        layout = find_layout(cells)
        # A stray run of numbers such as 101, 205, 310 is no spectrum.
        if layout.coordinates or any(
            len(each.columns) >= 8 or "nm" in cells[each.columns[0]].lower()
            for each in layout.spectra
        ):
            return index, layout
    return None


def strength(head: Sequence[Row]) -> int:
    """How much of a table of readings these first rows look like; 0 if not at all."""
    if found := transposed.find_column(head):
        return 1000 + len(head[found[0]][1])
    headings = find_headings(head)
    return headings[1].colour_columns + len(headings[1].details) if headings else 0


def has_readings(head: Sequence[Row]) -> bool:
    if transposed.find_column(head):
        return True
    headings = find_headings(head)
    below = head[headings[0] + 1 :] if headings else ()
    return any(sum(try_number(cell) is not None for cell in cells) >= 3 for _line, cells in below)


def _gives_units(cells: Sequence[str], layout: Layout) -> bool:
    """A second row of headings, such as “%” under each wavelength."""
    columns = (layout.spectra or layout.coordinates)[0].columns
    units = [cells[at].strip() for at in columns if at < len(cells)]
    return any(units) and all(
        re.fullmatch(r"|%[RT]?|[RT]%|units?|[(\[]\D*[)\]]", each) for each in units
    )


def read_table(source: Iterable[Row], contents: Contents, interview: Interview) -> Iterator[Draft]:
    rows = with_content(source)
    head = list(islice(rows, HEAD_ROWS))
    if found := transposed.find_column(head):
        rows = with_content(transposed.turn(chain(head, rows), *found))
        head = list(islice(rows, HEAD_ROWS))
    headings = find_headings(head)
    if headings is None:
        raise BadInput(
            _(
                "No columns of colour values were found. The file needs a row of headings with "
                "wavelengths (400, 410, … 700), or L*, a*, b*, or X, Y, Z."
            )
        )
    index, layout = headings
    contents.preview = [
        [tidy(cell)[:40] for cell in cells[:_PREVIEW_COLUMNS]]
        for _line, cells in head[index : index + 1 + PREVIEW_ROWS]
    ]
    contents.layout = "|".join(spelling(heading) for heading in layout.headings).rstrip("|")
    notes = [" ".join(cells) for _line, cells in head[:index]]
    reader = RowReader(layout, notes, interview)
    below = head[index + 1 :]
    if below and _gives_units(below[0][1], layout):
        del below[0]
    for line, cells in chain(below, rows):
        # Joined exports repeat their headings, and may change them.
        if list(cells) == list(reader.layout.headings) or cells[0].startswith("```"):
            continue
        draft = reader.draft(line or None, cells)
        if draft.error and (again := find_headings([(line, cells)])):
            reader = RowReader(again[1], notes, interview)
        else:
            yield draft
