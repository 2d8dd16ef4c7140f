"""Recognises a table that has a column for each reading."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from colorimetry.formats.numbers import try_number
from colorimetry.formats.tables import Row
from colorimetry.formats.tables.downward import Grid, Run
from colorimetry.formats.tables.heading_rows import find_headings
from colorimetry.formats.tables.headings import Detail, meaning
from colorimetry.formats.tables.layout import Layout
from colorimetry.formats.tables.runs import is_wavelength_heading

_LEADING_COLUMNS = 24
# A head this long may have been cut off inside a run.
_LONG_HEAD = 24


def first_run(head: Sequence[Row], headings: tuple[int, Layout] | None) -> Run | None:
    """Of wavelengths down a column, unless they are lots numbered 401, 402, … under `headings`."""
    index, layout = headings or (len(head), Layout(()))
    is_spectral = any(len(each.columns) >= 16 for each in layout.spectra)
    if is_spectral and not is_wavelength_heading(layout.headings[0]):
        return None
    leading = ((line, cells[:_LEADING_COLUMNS]) for line, cells in head)
    grid = Grid(leading, goes_on=len(head) >= _LONG_HEAD)
    if not (runs := grid.first_runs()):
        return None
    start, column = runs[0].rows.start, runs[0].column
    if index >= start or is_wavelength_heading(grid.heading(start, column)):
        return runs[0]
    last = max((max(each.columns) for each in layout.coordinates), default=0)
    return None if has_number(head[start], last) else runs[0]


def find_column(head: Sequence[Row]) -> tuple[int, int] | None:
    """The row where a run of wavelengths starts, and the column that it runs down."""
    run = first_run(head, find_headings(head))
    return (run.rows.start, run.column) if run else None


def has_number(row: Row, column: int) -> bool:
    return column < len(row[1]) and try_number(row[1][column]) is not None


def turn(rows: Iterable[Row], start: int, column: int) -> Iterator[Row]:
    """The same table with a row for each reading, which then has no line number."""
    table = [list(cells[column:]) or [""] for cells in Grid(rows).rows]
    labels = [meaning(cells[0]) for cells in table[:start]]
    if not any(isinstance(label, Detail) and label.name == "name" for label in labels):
        # The names are in the nearest row above that is not labelled as something else.
        for index in reversed(range(start)):
            if labels[index] is None and any(cell.strip() for cell in table[index][1:]):
                table[index][0] = "Name"
                break
    for cells in zip_longest(*table, fillvalue=""):
        yield 0, list(cells)
