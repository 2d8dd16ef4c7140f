"""Tables whose wavelengths run down the rows, with a column for each reading."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, zip_longest

from colorimetry.formats.limits import check_count
from colorimetry.formats.tables import Row
from colorimetry.formats.tables.headings import Detail, Wavelength, meaning
from colorimetry.formats.tables.layout import find_layout

_RUN = 10
_LEADING_COLUMNS = 3


def find_column(head: Sequence[Row]) -> tuple[int, int] | None:
    """The row where an even run of wavelengths starts, and the column that it runs down."""
    for index, (_line, cells) in enumerate(head):
        # Lots numbered 401, 402, … under ordinary headings are not wavelengths.
        layout = find_layout(cells)
        is_headings = layout.coordinates or any(len(one.columns) >= _RUN for one in layout.spectra)
        if is_headings and not _numbered_readings(head, index):
            return None
        for column in range(min(_LEADING_COLUMNS, len(cells) - 1)):
            if _is_run(head[index : index + _RUN], column):
                return index, column
    return None


def _numbered_readings(head: Sequence[Row], index: int) -> bool:
    """Whether a row that looks like headings only names the readings, such as A, B, C … L."""
    first = head[index][1][0].strip().lower()
    return first.startswith(("wave", "nm", "λ", "lambda", "wl")) and _is_run(head[index + 1 :], 0)


def _is_run(rows: Sequence[Row], column: int) -> bool:
    found = [
        meaning(cells[column]) if column < len(cells) else None for _line, cells in rows[:_RUN]
    ]
    wavelengths = [each.nm for each in found if isinstance(each, Wavelength)]
    if len(wavelengths) < _RUN:
        return False
    steps = [after - before for before, after in pairwise(wavelengths)]
    rising = all(0 < step <= 20 for step in steps) and wavelengths[0] <= 450
    return rising or (all(-20 <= step < 0 for step in steps) and wavelengths[0] >= 650)


def turn(rows: Iterable[Row], start: int, column: int) -> Iterator[Row]:
    """The same table with a row for each reading, which then has no line number."""
    table = []
    for _line, cells in rows:
        check_count(len(cells) - column - 1)
        table.append(list(cells[column:]) or [""])
    labels = [meaning(cells[0]) for cells in table[:start]]
    if not any(isinstance(label, Detail) and label.name == "name" for label in labels):
        # The names are in the nearest row above that is not labelled as something else.
        for index in reversed(range(start)):
            if labels[index] is None and any(cell.strip() for cell in table[index][1:]):
                table[index][0] = "Name"
                break
    for cells in zip_longest(*table, fillvalue=""):
        yield 0, cells
