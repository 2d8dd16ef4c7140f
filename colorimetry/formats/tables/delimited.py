"""CSV, TSV and cells pasted from a spreadsheet."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress

from colorimetry.errors import BadInput
from colorimetry.formats import limits
from colorimetry.formats.contents import Contents, Draft, Interview
from colorimetry.formats.numbers import try_number
from colorimetry.formats.tables import Row
from colorimetry.formats.tables.reader import (
    DEEPEST,
    DOWNWARD,
    HEAD_ROWS,
    find_headings,
    head_of,
    read_table,
    strength,
    with_content,
)
from colorimetry.formats.tables.transposed import find_column
from colorimetry.formats.text import lines
from colorimetry.i18n import gettext as _

# Where two fit equally, the first wins: a comma may be a decimal comma, and a space part of a name.
_DELIMITERS = "\t;,| "
_LINE_WITH_A_DIGIT = re.compile(r"\d.*")


def read(text: str, contents: Contents, interview: Interview) -> Iterator[Draft]:
    delimiter = delimiter_of(text)
    if delimiter == " " and not interview.given.get("mapping"):
        _require_aligned(first_rows(text, delimiter, DEEPEST))
    contents.format = "tsv" if delimiter == "\t" else "csv"
    return read_cells(text, delimiter, contents, interview)


def delimiter_of(text: str) -> str:
    """Excel's “sep=” line goes stale when a file is saved again, so the cells decide."""
    limits.check_lines(text)
    present = [each for each in _DELIMITERS if each in text] or [","]
    for most in (HEAD_ROWS, DEEPEST):
        heads = {each: first_rows(text, each, most) for each in present}
        strengths = {each: strength(head) for each, head in heads.items()}
        # Headings and names have spaces in them, so a space must have no rival.
        if (
            " " in strengths
            and strengths[" "] < DOWNWARD
            and any(strengths[x] for x in present[:-1])
        ):
            strengths[" "] = 0
        if any(strengths.values()):
            return max(present, key=strengths.__getitem__)
    return max(present, key=lambda each: _tidiness(heads[each]))


def _require_aligned(head: list[Row]) -> None:
    """A heading of two words would put every heading after it over the wrong column."""
    if not (found := find_headings(head)) or find_column(head):
        return
    below = [cells for _line, cells in head[found[0] + 1 :][:5]]
    if below and max(map(len, below)) < len(found[1].headings):
        raise BadInput(
            _(
                "The columns are separated by spaces, and there are more headings than values. "
                "Export the file with tabs, commas or semicolons."
            )
        )


def _tidiness(head: list[Row]) -> int:
    """Of a table that is not understood: its numbers, less the cells that hold several."""
    cells = [cell for _line, row in head[-HEAD_ROWS:] for cell in row[:200]]
    merged = sum(bool(re.search(r"\d[\t;| ]+-?\d", cell)) for cell in cells)
    return sum(try_number(cell) is not None for cell in cells) - 2 * merged


def read_cells(
    text: str, delimiter: str, contents: Contents, interview: Interview
) -> Iterator[Draft]:
    if delimiter != " ":
        limits.check_cells(cells := text.count(delimiter))
        if cells > limits.MOST_CELLS_HELD and find_column(first_rows(text, delimiter)):
            limits.check_cells(cells, limits.MOST_CELLS_HELD)
    if text.count("\n") > limits.MOST_READINGS:
        _check_rows(text, delimiter)
    return read_table(rows(text, delimiter), contents, interview)


def _check_rows(text: str, delimiter: str) -> None:
    head = first_rows(text, delimiter, DEEPEST)
    if not find_column(head):
        headings = find_headings(head)
        above = head[: headings[0] + 1] if headings else []
        spare = sum(any(map(str.isdigit, "".join(cells))) for _line, cells in above)
        limits.check_matches(_LINE_WITH_A_DIGIT, text, spare=spare)


def first_rows(text: str, delimiter: str, most: int = HEAD_ROWS) -> list[Row]:
    def whole_rows() -> Iterator[Row]:
        # What came before a broken row still counts.
        with suppress(BadInput):
            yield from with_content(rows(text[: 2**22], delimiter))

    return head_of(whole_rows(), most)


def rows(text: str, delimiter: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.MOST_LINE_LENGTH))
    source = map(_spaced, lines(text)) if delimiter == " " else lines(text)
    reader = csv.reader(
        (line + "\n" for line in source), delimiter=delimiter, skipinitialspace=delimiter != "\t"
    )
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, delimiter):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise BadInput(
            _(
                "Line %d has a quotation mark that is not closed, or a cell that is too long. "
                "Correct that line, or export the file again."
            )
            % line
        ) from None


def _spaced(line: str) -> str:
    """A unit in brackets stays with its heading."""
    plain = line.replace("\t", " ").strip()
    return (
        re.sub(r"(?<=[^\s\d]) (?=[(\[])", "\N{NO-BREAK SPACE}", plain)
        if '"' not in plain
        else plain
    )


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """A note may span lines, but a cell with rows of numbers in it is a stray quotation mark."""
    numbers = re.compile(rf"(?:{re.escape(delimiter)}\s*-?\d[\d.,]{{0,20}}\s*){{3}}")
    return any("\n" in cell and numbers.search(cell) for cell in cells)
