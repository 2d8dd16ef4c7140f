"""XLSX, XLS and ODS. A formula counts as the value that was saved with it."""

import io
import json
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from colorimetry.errors import BadInput
from colorimetry.formats import limits
from colorimetry.formats.contents import PREVIEW_ROWS, Contents, Draft, Interview
from colorimetry.formats.tables import Row, delimited
from colorimetry.formats.tables.mapping import first_row_of_numbers
from colorimetry.formats.tables.reader import DEEPEST, has_readings
from colorimetry.formats.text import tidy
from colorimetry.formats.wrong_files import what_would_work
from colorimetry.i18n import gettext as _
from colorimetry.readings import name_key

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SECONDS = 120
_WORTH_COUNTING = 2**22


@dataclass(frozen=True)
class _Sheet:
    name: str
    is_hidden: bool
    text: str


def recognises(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read(data: bytes, contents: Contents, interview: Interview) -> Iterator[Draft]:
    return delimited.read_cells(sheet_text(data, contents, interview), ",", contents, interview)


def sheet_text(data: bytes, contents: Contents, interview: Interview) -> str:
    """The sheet to be read, as CSV."""
    contents.format = "xls" if data.startswith(_OLE) else _zip_format(data)
    sheets = _unpack(data)
    contents.has_more = sum(bool(each.text.strip(",\n")) for each in sheets) > 1
    sheet = _choose(sheets, contents, interview)
    limits.check_lines(sheet.text)
    contents.title = sheet.name
    return sheet.text


def first_sheet(data: bytes) -> Iterator[Row]:
    if data.startswith(_ZIP):
        _zip_format(data)
    return delimited.rows(next((each.text for each in _unpack(data) if each.text), ""), ",")


def _damaged() -> BadInput:
    return BadInput(_("The file is damaged, or is not a workbook. Save it again, as XLSX or CSV."))


def _too_large() -> BadInput:
    return BadInput(
        _(
            "The workbook is larger than %d MB when unpacked, or has a cell far from all the "
            "others. Copy the readings to a new workbook, or save them as CSV."
        )
        % (limits.MOST_UNPACKED_BYTES // 2**20)
    )


def _zip_format(data: bytes) -> str:
    try:
        members = (archive := zipfile.ZipFile(io.BytesIO(data))).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise _damaged() from None
    if sum(member.file_size for member in members) > limits.MOST_UNPACKED_BYTES:
        raise _too_large()
    for member in (each for each in members if each.file_size > _WORTH_COUNTING):
        _check_counts(archive, member)
    names = {member.filename.replace("\\", "/") for member in members}
    if "content.xml" in names:
        return "ods"
    if any(name.startswith("xl/") for name in names):
        return "xlsx"
    what = (
        _("This is an office document, but not a workbook.")
        if "[Content_Types].xml" in names
        else _("This is a compressed archive. Unpack it first.")
    )
    raise BadInput(f"{what} {what_would_work()}")


def _check_counts(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """Of rows and cells with values, in the XML itself. Unpacking them would take far longer."""
    rows = cells = 0
    try:
        with archive.open(member) as file:
            while chunk := file.read(2**22):
                rows += chunk.count(b"</c></row>") + chunk.count(b"</table:table-row>")
                cells += chunk.count(b"</c>")
                limits.check_count(rows - DEEPEST)
                limits.check_cells(cells)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError):
        raise _damaged() from None


def _unpack(data: bytes) -> list[_Sheet]:
    from colorimetry.formats.tables import unpack

    command = [sys.executable, "-P", str(Path(unpack.__file__)), str(limits.MOST_BYTES)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise _too_large() from None
    if done.returncode == unpack.LOCKED:
        raise BadInput(
            _("The workbook has a password. Save a copy with no password, and send the copy.")
        )
    if done.returncode:
        raise _damaged() if done.returncode == unpack.DAMAGED else _too_large()
    return [_Sheet(*json.loads(line)) for line in done.stdout.splitlines()]


def _choose(sheets: list[_Sheet], contents: Contents, interview: Interview) -> _Sheet:
    # By number, because an answer is logged for both parties and a name may be a customer's.
    numbered = {f"#{number}": sheet for number, sheet in enumerate(sheets, 1)}
    if given := interview.given.get("sheet"):
        named = (sheet for sheet in sheets if name_key(sheet.name) == name_key(given))
        if chosen := next(named, None) or numbered.get(given):
            contents.answers["sheet"] = given
            return chosen
        raise BadInput(
            _("There is no sheet “%(name)s”. The sheets are: %(sheets)s.")
            % {"name": given, "sheets": ", ".join(tidy(sheet.name) for sheet in sheets)}
        )
    heads = {key: delimited.first_rows(sheet.text, ",", DEEPEST) for key, sheet in numbered.items()}
    usable = [key for key, head in heads.items() if has_readings(head)]
    usable = usable or [
        key for key, head in heads.items() if first_row_of_numbers(head) is not None
    ]
    usable = [key for key in usable if not numbered[key].is_hidden] or usable
    if len(usable) < 2:
        return numbered[usable[0]] if usable else next(iter(sheets), _Sheet("", False, ""))
    choices = {key: tidy(numbered[key].name) for key in usable}
    contents.layout = "|".join(["sheets", *(sheet.name for sheet in sheets)])
    contents.preview = [[_("Sheet"), _("First rows")]] + [
        [name, tidy("  ".join(cells))[:100]]
        for key, name in list(choices.items())[:PREVIEW_ROWS]
        for _line, cells in heads[key][:3]
    ]
    question = _("Several sheets have readings. Which sheet should be read?")
    return numbered[interview.insist("sheet", question, choices)]
