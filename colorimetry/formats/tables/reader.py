"""Finds the readings in a grid of cells."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from colorimetry.errors import BadInput
from colorimetry.formats import limits
from colorimetry.formats.contents import PREVIEW_ROWS, Contents, Draft, Interview, NoColumns
from colorimetry.formats.numbers import try_number
from colorimetry.formats.tables import Row, mapping
from colorimetry.formats.tables.across import Across
from colorimetry.formats.tables.downward import Downward, Grid
from colorimetry.formats.tables.heading_rows import find_headings as find_headings
from colorimetry.formats.tables.heading_rows import with_second_row
from colorimetry.formats.tables.headings import spelling
from colorimetry.formats.tables.transposed import first_run, has_number, turn
from colorimetry.formats.text import tidy
from colorimetry.i18n import gettext as _

# How many rows are searched first, and how far down a table may begin under titles and notes.
HEAD_ROWS, DEEPEST = 60, 2000
# The least `strength` of a table whose wavelengths run down.
DOWNWARD = 100_000
_MOST_CELLS_SEARCHED = 300_000
_PREVIEW_COLUMNS = 14


def with_content(rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        if "".join(row[1]).strip():
            if len(row[1]) > limits.MOST_COLUMNS:
                limits.check_columns(len(row[1]))
            yield row


def head_of(rows: Iterator[Row], most: int = DEEPEST) -> list[Row]:
    head, cells = [], 0
    for row in islice(rows, most):
        head.append(row)
        if (cells := cells + len(row[1])) > _MOST_CELLS_SEARCHED and len(head) >= 24:
            break
    return head


def strength(head: Sequence[Row]) -> int:
    """How much of a table of readings these first rows look like; 0 if not at all."""
    headings = find_headings(head)
    if run := first_run(head, headings):
        # The wrong delimiter leaves cells such as “5 12”, between two decimal commas.
        cells = [each for _line, row in head[run.rows][:5] for each in row[:24] if each.strip()]
        whole = sum(try_number(each) is not None or not each.strip()[0].isdigit() for each in cells)
        return DOWNWARD + 100 * whole // len(cells)
    if headings:
        layout, below = headings[1], head[headings[0] + 1 :][:5]
        first = (layout.spectra or layout.coordinates)[0].columns
        has_values = any(has_number(row, first[len(first) // 2]) for row in below)
        return 50_000 * has_values + min(49_999, layout.colour_columns + len(layout.details))
    return int(_has_lab_down(head))


def has_readings(head: Sequence[Row]) -> bool:
    if first_run(head, headings := find_headings(head)) or _has_lab_down(head):
        return True
    below = head[headings[0] + 1 :] if headings else ()
    return any(sum(try_number(cell) is not None for cell in cells) >= 3 for _line, cells in below)


def _has_lab_down(head: Sequence[Row]) -> bool:
    """A column for each reading, with L*, a* and b* as the labels of its rows."""
    found = find_headings([(0, [cells[0] for _line, cells in head[:HEAD_ROWS]])])
    if not (found and found[1].coordinates):
        return False
    return all(has_number(head[at], 1) for at in found[1].coordinates[0].columns)


def read_table(source: Iterable[Row], contents: Contents, interview: Interview) -> Iterator[Draft]:
    rows = with_content(source)
    head = head_of(rows)
    if given := interview.given.get(mapping.KEY):
        contents.answers[mapping.KEY] = given
        return mapping.read(mapping.Mapping.parse(given), head, rows, contents, interview)
    headings = find_headings(head)
    if run := first_run(head, headings):
        grid = Grid(chain(head, rows))
        if runs := grid.runs(run.column):
            _preview(head[max(0, run.rows.start - 2) :], contents)
            return Downward(grid, contents, interview).read(runs)
        rows = iter(list(enumerate(grid.rows, 1))[len(head) :])
    if headings is None and _has_lab_down(head):
        head, rows = list(with_content(turn(head, 0, 0))), iter(())
        headings = find_headings(head)
    if headings is None:
        raise _no_columns(head, contents)
    index, layout = headings
    _preview(head[index:], contents)
    contents.layout = "|".join(spelling(heading) for heading in layout.headings).rstrip("|")
    above, below = (head[at][1] if 0 <= at < len(head) else () for at in (index - 1, index + 1))
    notes = [" ".join(cells).strip() for _line, cells in head[:index]]
    across = Across(notes, contents, interview)
    return across.read(with_second_row(layout, above, below), chain(head[index + 1 :], rows))


def _preview(rows: Sequence[Row], contents: Contents) -> None:
    contents.preview = [
        [tidy(cell)[:40] for cell in cells[:_PREVIEW_COLUMNS]]
        for _line, cells in rows[: 1 + PREVIEW_ROWS]
    ]


def _no_columns(head: Sequence[Row], contents: Contents) -> BadInput:
    message = _(
        "No columns of colour values were found. The file needs a row of headings with "
        "wavelengths (400, 410, … 700), or L*, a*, b*, or X, Y, Z."
    )
    if (start := mapping.first_row_of_numbers(head)) is None:
        return BadInput(message)
    contents.layout = mapping.layout_of(head, start)
    _preview(head[max(0, start - 1) :], contents)
    return NoColumns(message, contents)
