import io
import zipfile
from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter

from colorimetry.errors import BadInput
from colorimetry.formats import limits
from tests.colorimetry.formats.expect import GREEN, asks, green, read
from tests.files import NM, workbook

TABLE = [["Name", *NM], ["Leaf", *GREEN]]
OTHER = [TABLE[0], ["Moss", *GREEN]]


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_older_kinds(kind):
    data = (Path(__file__).parent / f"made-up.{kind}").read_bytes()
    assert (green(data).name, read(data).format) == ("Leaf", kind)


def test_the_only_sheet_with_readings_needs_no_question():
    data = workbook(Notes=[["Made up"]], Blank=TABLE[:1], Empty=[], Dips=TABLE)
    assert (green(data).name, read(data).format) == ("Leaf", "xlsx")


def test_several_sheets(run):
    data = workbook(Notes=[["Made up"]], May=TABLE, June=OTHER)
    assert asks(data) == ["sheet"]
    assert green(data, sheet="#3").name == "Moss"
    first = run("read", data, "--json").json
    assert (first["readings"][0]["name"], "June" in first["warnings"][0]) == ("Leaf", True)
    assert run("read", data, "--sheet", "june", "--json").json["readings"][0]["name"] == "Moss"
    assert "Notes, May, June" in run("read", data, "--sheet", "July").err


def test_formulas_dates_margins_and_a_thousand_empty_columns():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(3, 2, ["Name", "Date", *NM])
        sheet.write_row(4, 2, [4711, datetime.fromisoformat("2024-03-04"), *GREEN])
        sheet.write_formula(4, 4, "=2+3", value=GREEN[0])
        sheet.write_blank(4, 1200, None, book.add_format({"bold": True}))
    record = green(file.getvalue())
    assert (record.name, record.line, f"{record.reading.measured_at:%F}") == (
        "4711",
        5,
        "2024-03-04",
    )


def test_a_stray_cell_far_away_is_refused_without_filling_memory():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    with pytest.raises(BadInput, match="cell far from"):
        read(file.getvalue())


def test_the_unpacked_size_is_capped():
    file = io.BytesIO()
    with (
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as member,
    ):
        for _megabyte in range(limits.MOST_UNPACKED_BYTES // 2**20 + 1):
            member.write(bytes(2**20))
    with pytest.raises(BadInput, match="when unpacked"):
        read(file.getvalue())
