"""CSV, TSV and cells pasted from a spreadsheet."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from colorimetry.errors import BadInput
from colorimetry.formats.contents import Contents, Draft, Interview
from colorimetry.formats.tables import Row
from colorimetry.formats.tables.reader import HEAD_ROWS, read_table, strength, with_content
from colorimetry.formats.text import lines
from colorimetry.i18n import gettext as _

# Where two fit equally, the first wins: a comma may be a decimal comma, and a space part of a name.
_DELIMITERS = "\t;,| "


def read(text: str, contents: Contents, interview: Interview) -> Iterator[Draft]:
    # Excel's “sep=” line goes stale when a file is saved again, so the headings decide.
    delimiter = max(_DELIMITERS, key=lambda each: strength(first_rows(text, each)))
    contents.format = "tsv" if delimiter == "\t" else "csv"
    return read_table(rows(text, delimiter), contents, interview)


def first_rows(text: str, delimiter: str) -> list[Row]:
    head = []
    with suppress(BadInput):
        for row in islice(with_content(rows(text[: 2**22], delimiter)), HEAD_ROWS):
            head.append(row)  # What came before a broken row still counts.
    return head


def rows(text: str, delimiter: str) -> Iterator[Row]:
    source = (line.strip() if delimiter == " " else line for line in lines(text))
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
                "Line %d has a quotation mark that is not closed, or a cell too long to be a "
                "value. Mend that line, or export the file again."
            )
            % line
        ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """A note may span lines, but a cell with rows of numbers in it is a stray quotation mark."""
    numbers = re.compile(rf"(?:{re.escape(delimiter)}\s*-?\d[\d.,]{{0,20}}\s*){{3}}")
    return any("\n" in cell and numbers.search(cell) for cell in cells)
