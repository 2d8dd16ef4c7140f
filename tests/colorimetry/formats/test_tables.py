import codecs

import pytest
from pytest import approx

from colorimetry import formats
from colorimetry.illuminants import Viewing
from tests.colorimetry.formats.expect import (
    BLACK,
    FRACTIONS,
    GREEN,
    GREEN_LAB,
    asks,
    clean,
    green,
    headed,
    joined,
    lab,
    read,
    warnings,
)
from tests.files import NM, lab_of

PERCENT, LAB = joined(GREEN, ","), joined([round(value, 2) for value in GREEN_LAB], ",")
PLAIN = f"Name,{headed('{}')}\nLeaf,{PERCENT}\n"
MAKERS = {
    "Konica Minolta NX": f"Data Name,Target No.,L*(D65),a*(D65),b*(D65),L99(D65),L(Hunter)(D65),ΔL*,{headed('{}nm')}\nLeaf,------,{LAB},1,2,=,{PERCENT}",
    "Konica Minolta NX, Japanese": f"データ名,{headed('{}nm')}\nLeaf,{PERCENT}",
    "Konica Minolta NX2": f"\ufeff資料名稱,L*(10°/A),a*(10°/A),b*(10°/A),{headed('{}[nm]')}\nLeaf,---,---,---,{PERCENT}",
    "Datacolor": f"Dye,Std. Name,Batch name,Std. CIE L,Std. CIE a,Std. CIE b,Batch CIE L,Batch CIE a,Batch CIE b,CIE DL,{headed('{}nm')}\n7,Moss,Leaf,1,2,3,{LAB},4,{PERCENT}",
    "Nix": f"sep=;\nMade up\nTwo lines\nUser Color Name;Illuminant;Observer;L;a;b;L;c;h;sRGB B;{headed('R{} nm', ';')}\nLeaf;D65;10;{LAB.replace(',', ';')};1;2;3;undefined;{joined((f'{v:e}' for v in FRACTIONS), ';')}",
    "Variable": f"name,D65-10deg-L,D65-10deg-a,D65-10deg-b,D65-10deg-r,D65-10deg-g,D65-10deg-b,{headed('spectrum-{}nm')}\nLeaf,{LAB},9,200,9,{joined(FRACTIONS, ',')}",
    "wavelengths down the rows": "Wavelength,Leaf\n" + "".join(f"{nm},{v}\n" for nm, v in zip(NM, GREEN, strict=True)),
}  # fmt: skip


@pytest.mark.parametrize("maker", MAKERS)
def test_makers_layouts(maker):
    assert (green(MAKERS[maker]).name, warnings(MAKERS[maker])) == ("Leaf", "")


def test_chnspec():
    headings = (
        f"Name of affiliated standard sample;Light source/angle;L*;a*;b*;{headed('{}nm', ';')}"
    )
    row = f"-;D65/10°;{LAB},{PERCENT}".replace(",", ";").replace(".", ",")
    assert green(f"{headings}\n{row}").name == ""


def test_sci_and_sce_under_another_heading():
    text = f"Data Name,Target Name,{headed('{}nm')}\nA,SCI,{PERCENT}\nA,SCE,{PERCENT}"
    assert [(each.standard, each.reading.conditions.specular) for each in clean(text)] == [
        ("", "SCI"),
        ("", "SCE"),
    ]


@pytest.mark.parametrize(
    "data",
    [
        *(PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32")),
        codecs.BOM_UTF16_BE + PLAIN.encode("utf-16-be"),
        *(PLAIN.replace("\n", end) for end in ("\r", "\r\n", ",,,\n\n,,,\n")),
        *(PLAIN.replace(",", between) for between in ("\t", " , ", "|")),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace("Name", "Report of 3 March\n\n NAME "),
        PLAIN.replace("\nLeaf", f"\n{',%' * 31}\nLeaf"),
        f"```csv\n{PLAIN}```",
    ],
    ids=lambda _data: "",
)
def test_files_as_people_save_them(data):
    assert green(data).name == "Leaf"


@pytest.mark.parametrize(
    ("code_page", "name"),
    [
        ("cp1252", "Crème brûlée"),
        ("cp1254", "Açık yeşil"),
        ("gbk", "深蓝色"),
        ("gbk", "深蓝色标准" * 12),
        ("cp950", "淺綠色"),
        ("cp932", "ネイビー"),
        ("cp949", "네이비"),
    ],
)
def test_legacy_code_pages(code_page, name):
    data = PLAIN.replace("Leaf", name).encode(code_page)
    assert green(data).name == name
    assert "does not say its encoding" in warnings(data)


@pytest.mark.parametrize(
    "date",
    ["2024-03-15 14:30", "15/03/2024 14:30", "3/15/24 2:30 PM", "15.03.2024 14:30", "45366.6041667",
     "2024/3/15 下午 02:30:00", "2024年3月15日 14:30", "15 March 2024 14:30", "2024-03-15T15:30+01:00"],
)  # fmt: skip
def test_dates(date):
    record = green(f"Date,{headed('{}')}\n{date},{PERCENT}")
    assert f"{record.reading.measured_at:%F %R}" == "2024-03-15 14:30"


def test_a_date_that_could_be_either_is_left_out_aloud():
    text = f"Date,{headed('{}')}\n03/04/2024,{PERCENT}"
    assert green(text).reading.measured_at is None
    assert "03/04/2024" in warnings(text)


@pytest.mark.parametrize(
    ("headings", "values", "expected"),
    [
        ("L*,C*,h", "50,10,90", [50, 0, 10]),
        ("X,Y,Z,x,y", "94.811,100,107.304,0.3,0.3", [100, 0, 0]),
        ("Y,x,y", "18.41865,0.313824,0.331", [50, 0, 0]),
        ("Hunter L,Hunter a,Hunter b", "42.91696,0,0", [50, 0, 0]),
        ("Rx,Ry,Rz", "18.41865,18.41865,18.41865", [50, 0, 0]),
        ("R,G,B,L,a,b", "9,9,200,50,1,2", [50, 1, 2]),
    ],
)
def test_other_coordinates(headings, values, expected):
    [record] = clean(f"Name,{headings}\nA,{values}", illuminant="D65", observer="10")
    assert lab(record) == approx(expected, abs=0.002)


def test_lab_under_several_lights_is_kept_under_each():
    [record] = clean(
        "L*(10°/D65),a*(10°/D65),b*(10°/D65),L*(10°/A),a*(10°/A),b*(10°/A)\n50,1,2,51,3,4"
    )
    assert (lab(record), lab(record, Viewing("A", 10))) == ([50, 1, 2], [51, 3, 4])
    assert record.colour.lab(Viewing("F11", 10)) is None


def test_a_black_asks_for_its_scale_unless_its_lab_tells():
    dark = joined(BLACK, ",")
    assert asks(f"Name,{headed('{}')}\nBlack,{dark}") == ["scale"]
    [record] = clean(f"L,a,b,{headed('{}')}\n{joined(lab_of(BLACK), ',')},{dark}")
    assert lab(record) == lab_of(BLACK)


def test_two_sets_of_columns_ask_which(run):
    text = "Name,L,a,b,L,a,b\nA,50,1,2,60,3,4"
    assert asks(text) == ["columns"]
    assert "--columns 'E'" in run("read", text.encode()).err
    assert run("read", text.encode(), "--columns", "e", "--json").json["readings"][0]["lab"] == [
        60,
        3,
        4,
    ]


def test_a_row_that_stops_early_is_refused():
    text = f"Name,380,390,{headed('{}')}\nA,5,5,{joined(GREEN[:-2], ',')}"
    assert "stops at 680 nm" in read(text).refused[0].message


@pytest.mark.parametrize(
    ("heading", "formula"), [("ΔE*ab(D65)", "cielab"), ("CMC DE", "cmc"), ("dE", "")]
)
def test_a_stated_difference(heading, formula):
    assert green(f"{heading},{headed('{}')}\n0.5,{PERCENT}").reading.stated_de == (formula, 0.5)


@pytest.mark.parametrize(
    ("cell", "cause"), [("04/10/2024", "day or the month"), ("10:00", "not a whole date")]
)
def test_a_date_that_is_left_out_has_its_own_cause(cell, cause):
    table = f"Name,Measured,L*(D65/10),a*(D65/10),b*(D65/10)\nA,{cell},50,1,2\n"
    [warning] = formats.read(table.encode()).warnings
    assert cause in warning.message
