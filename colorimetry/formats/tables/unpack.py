"""Run as a program: a workbook on standard input becomes a line of JSON for each sheet.

The library that reads workbooks lays each sheet out in full, and ends the whole process when it
cannot. One stray cell far out is enough, so it gets a process of its own with capped memory.
"""

import csv
import io
import json
import sys
from contextlib import suppress
from datetime import date, time

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY = 2**30
LOCKED, DAMAGED, TOO_LARGE = 3, 4, 5


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)


def _dump(room: int) -> int:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet, text = workbook.get_sheet_by_name(about.name), io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        margin = [""] * (sheet.start[1] if sheet.start else 0)
        for cells in sheet.iter_rows() if sheet.start else ():
            while cells and cells[-1] == "":
                cells.pop()
            room -= writer.writerow([*margin, *map(_text, cells)])
            if room < 0:
                return TOO_LARGE
        is_hidden = about.visible != SheetVisibleEnum.Visible
        print(json.dumps([about.name, is_hidden, text.getvalue()]))
    return 0


def main() -> int:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    try:
        return _dump(room=int(sys.argv[1]))
    except PasswordError:
        return LOCKED
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # A panic in the library's Rust is no Exception.
        return TOO_LARGE if "Cell limit" in str(error) else DAMAGED


if __name__ == "__main__":
    sys.exit(main())
