"""A list as a file. Text stays text in both formats, whatever it starts with."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import chain

import xlsxwriter
from django.http import HttpResponseBase, StreamingHttpResponse
from django.utils.translation import gettext as _

from colorimetry.errors import BadInput
from colorimetry.formats.writers.table import as_text
from ui.downloads import as_attachment, download

Cells = Sequence[str | float | datetime | None]
MOST_WORKBOOK_ROWS = 200_000
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def export(
    suffix: str | None, name: str, headings: Sequence[str], rows: Iterable[Cells]
) -> HttpResponseBase:
    """CSV, unless the suffix is xlsx."""
    if suffix == "xlsx":
        return download(_workbook(headings, rows), f"{name}.xlsx", _XLSX)
    lines = _csv(chain([headings], rows))
    return StreamingHttpResponse(
        lines, "text/csv; charset=utf-8", headers=as_attachment(f"{name}.csv")
    )


def _csv(rows: Iterable[Cells]) -> Iterator[str]:
    text = io.StringIO()
    # Excel takes a file for UTF-8 only if it has the mark.
    text.write("\ufeff")
    writer = csv.writer(text)
    for row in rows:
        writer.writerow(map(_csv_cell, row))
        if text.tell() > 2**16:
            yield text.getvalue()
            text.seek(0)
            text.truncate()
    yield text.getvalue()


def _csv_cell(cell: str | float | datetime | None) -> object:
    if isinstance(cell, datetime):
        return cell.astimezone(UTC).strftime("%Y-%m-%d %H:%M:%S")
    return as_text(cell) if isinstance(cell, str) else cell


def _workbook(headings: Sequence[str], rows: Iterable[Cells]) -> bytes:
    file = io.BytesIO()
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm:ss"}
    with xlsxwriter.Workbook(file, options) as workbook:
        sheet = workbook.add_worksheet()
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, len(headings) - 1, 18)
        sheet.write_row(0, 0, headings, workbook.add_format({"bold": True}))
        for number, row in enumerate(rows, 1):
            if number > MOST_WORKBOOK_ROWS:
                raise BadInput(
                    _(
                        "The list has too many rows for a workbook. Filter the list, or export "
                        "it as CSV."
                    )
                )
            for column, cell in enumerate(row):
                # Never `write`, which would take some text for a formula or a link.
                if isinstance(cell, str):
                    sheet.write_string(number, column, cell)
                elif isinstance(cell, datetime):
                    sheet.write_datetime(number, column, cell.astimezone(UTC).replace(tzinfo=None))
                elif cell is not None:
                    sheet.write_number(number, column, cell)
    return file.getvalue()
