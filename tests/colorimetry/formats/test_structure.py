"""What the reader makes of doubtful headings, odd rows and its limits."""

import numpy as np
import pytest
from pytest import approx

from colorimetry.errors import BadInput
from colorimetry.formats import limits
from colorimetry.formats.tables import heading_rows
from tests.colorimetry.formats.expect import (
    BLACK,
    FRACTIONS,
    GREEN,
    GREEN_LAB,
    asks,
    clean,
    lab,
    read,
    warnings,
)
from tests.files import NM, csv_of, lab_of, qtx_block

LIGHT = {"illuminant": "D65", "observer": "10"}
ABSORBANCE = (-np.log10(FRACTIONS)).tolist()


def down(*above, **columns):
    return csv_of(*above, ("Wavelength", *columns), *zip(NM, *columns.values(), strict=True))


def names(data):
    return [each.name for each in clean(data, **LIGHT)]


@pytest.mark.parametrize(
    "data",
    [
        down(A=ABSORBANCE),
        down(**{"ABS black": BLACK}),
        down(Absorption=ABSORBANCE),
        down(Absorbance=GREEN),
        down(Intensity=GREEN),
        down(["Note: low absorbance here"], Leaf=FRACTIONS),
    ],
    ids=lambda _data: "",
)
def test_a_quantity_in_doubt_is_asked(data, run):
    assert asks(data) == ["quantity"]
    assert "--quantity 'absorbance'" in run("read", data).err


def test_the_answer_says_what_the_quantity_is():
    assert lab(clean(down(A=ABSORBANCE), quantity="absorbance")[0]) == approx(GREEN_LAB)
    assert lab(clean(down(**{"ABS leaf": GREEN}))[0]) == approx(GREEN_LAB)


def test_percent_over_values_from_0_to_1_is_asked():
    assert asks(down(**{"%R": FRACTIONS})) == ["scale"]


def test_shades_and_a_standard_are_not_taken_for_signals():
    assert names(down(Light=GREEN, Dark=BLACK)) == ["Light", "Dark"]
    assert names(down(Reference=GREEN, Sample=BLACK)) == ["Reference", "Sample"]
    assert names(down(Dark=BLACK, Reference=[99.8] * 31, Leaf=GREEN)) == ["Leaf"]
    with pytest.raises(BadInput, match="raw signals"):
        read(down(Dark=BLACK, Reference=GREEN, Sample=GREEN))


def test_a_dark_sample_may_be_slightly_negative():
    noisy = down(Black=[-1.6, *BLACK[1:]])
    assert lab(clean(noisy, scale="percent")[0]) == approx(lab_of([0, *BLACK[1:]]))
    assert "set to 0" in warnings(noisy, scale="percent")
    assert "-9 % at 400 nm" in read(down(Leaf=[-9, *GREEN[1:]])).refused[0].message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (",Standard,,,Batch,,\nName,L,a,b,L,a,b\nA,50,1,2,51,3,4", [[50, 1, 2], [51, 3, 4]]),
        ("Name,Colour,,,Difference,,\n,L,a,b,L,a,b\nA,50,1,2,.1,.3,.4", [[50, 1, 2]]),
        (
            "Name,L_std,L_batch,a_std,a_batch,b_std,b_batch\nA,50,51,1,3,2,4",
            [[50, 1, 2], [51, 3, 4]],
        ),
        ("Name,L_mean,L_std,a_mean,a_std,b_mean,b_std\nA,50,.1,1,.3,2,.4", [[50, 1, 2]]),
        ("Name,Lightness (L*),Redness (a*),Yellowness (b*)\nA,50,1,2", [[50, 1, 2]]),
        ("Name,L,a,b\nA,50,(1.5),2.5-", [[50, -1.5, -2.5]]),
        ("名称,L值,a值,b值\nA,50,1,2", [[50, 1, 2]]),
        (",A,B\nL*,50,51\na*,1,3\nb*,2,4", [[50, 1, 2], [51, 3, 4]]),
        ("Lot,L,a,b\n" + "".join(f"{n},50,1,2\n" for n in range(380, 720)), [[50, 1, 2]] * 340),
        ("Name,L,a,b\nAverage,50,1,2\nSD,.1,.1,.1", [[50, 1, 2]]),
        ("Name,L,a,b\nGamma,50,1,2\nDelta,51,3,4", [[50, 1, 2], [51, 3, 4]]),
        ("Name,Rep,L,a,b\nEinheit,,,,\nA,1,50,1,2\nA,Mean,50,1,2", [[50, 1, 2]]),
    ],
    ids=lambda _value: "",
)
def test_lab_under_other_headings(text, expected):
    assert list(map(lab, clean(text, **LIGHT))) == expected


def test_two_plausible_sets_are_asked_about():
    assert asks("Name,before.L,before.a,before.b,after.L,after.a,after.b\nA,50,1,2,51,3,4") == [
        "columns"
    ]


@pytest.mark.parametrize(
    "headings",
    ["L*(A),a*(A),b*(A)", "L*(A/10°),a*,b*", "sample L* (A),sample a* (A),sample b* (A)"],
)
def test_the_light_in_a_heading(headings):
    assert clean(f"Name,{headings}\nA,50,1,2", **LIGHT)[0].colour.viewing.illuminant == "A"


@pytest.mark.parametrize(
    "text",
    [
        "Name,L,a,b\nA,50,1,2\nLot 9,,,",
        "Name,L,a,b,Note\nA,50,1,2,ok\nB,50,5,1,2,ok",
        "Name,Temp,L,a,b,Note\nA,20,50,1,2,ok\nNavy, dark,20.5,50.1,1.1,2.2,ok",
    ],
    ids=lambda _text: "",
)
def test_a_broken_row_is_still_refused(text):
    contents = read(text, **LIGHT)
    assert (len(contents.records), len(contents.refused)) == (1, 1)


def test_long_names_are_cut_and_stay_apart():
    found = names(f"Name,L,a,b\n{'x' * 300}1,50,1,2\n{'x' * 200_000}2,50,1,2")
    assert (len(set(found)), max(map(len, found))) == (2, 200)


@pytest.mark.parametrize(
    ("limit", "most", "text", "cause"),
    [
        ("MOST_COLUMNS", 40, "L,a,b" + ",x" * 40 + "\n50,1,2", "40 columns"),
        ("MOST_LINE_LENGTH", 99, "L,a,b\n50,1,2" + " " * 100 + "\n", "99 characters"),
        ("MOST_READINGS", 2, "".join(map(qtx_block, "ABC")), "2 readings"),
    ],
    ids=lambda _value: "",
)
def test_each_limit_is_named(monkeypatch, limit, most, text, cause):
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(BadInput, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text", ["L,a,b\n" + "50,1,2\n" * 200_001, "1," * 2_000_000, "\n" * 2_000_000 + "L"], ids=len
)
def test_a_file_past_a_limit_is_refused_before_any_row_is_read(monkeypatch, text):
    monkeypatch.delattr("colorimetry.formats.tables.rows.RowReader.draft")
    with pytest.raises(BadInput, match="more than"):
        read(text)


LAB_ROWS = "Name,L,a,b\nA,50,1,2\n"


@pytest.mark.parametrize(
    ("text", "lights"),
    [
        (f"Illuminant: D65/10\n{LAB_ROWS}\nIlluminant: A/10\n{LAB_ROWS}", ["D65/10°", "A/10°"]),
        (f"Illum/Obs: C/2\n{LAB_ROWS}", ["C/2°"]),
        (f"{LAB_ROWS}All values measured under D50/2°", ["D50/2°"]),
        ("Name,L,a,b\nIluminante D50, observador 2°\nA,50,1,2", ["D50/2°"]),
        ("Name,Illuminant,L,a,b\nA,F11/2,50,1,2\n,A/2,51,1,2\nB,F11/2,52,1,2", ["F11/2°"] * 2),
    ],
    ids=lambda _value: "",
)
def test_a_light_stated_outside_the_headings(text, lights):
    assert [str(each.colour.viewing) for each in clean(text)] == lights


def test_hunter_lab_is_known_by_a_line_above_but_not_by_its_makers_name():
    assert lab(clean(f"Color Scale:,Hunter Lab\n{LAB_ROWS}", **LIGHT)[0])[0] == approx(
        57.08, abs=0.01
    )
    assert lab(clean(f"HunterLab ColorFlex\n{LAB_ROWS}", **LIGHT)[0]) == [50, 1, 2]


def test_each_block_has_its_own_quantity():
    ks = [(1 - each) ** 2 / (2 * each) for each in FRACTIONS]
    blocks = ["Reflectance"], ["Name", *NM], ["A", *GREEN], [], ["K/S"], ["Name", *NM], ["A", *ks]
    assert list(map(lab, clean(csv_of(*blocks)))) == [approx(GREEN_LAB)] * 2


@pytest.mark.parametrize(
    "data",
    [
        down(**{"Leaf [Ext.]": ABSORBANCE}),
        down(DO=ABSORBANCE),
        down(Leaf=ABSORBANCE) + b"Mode:,Abs",
    ],
    ids=lambda _data: "",
)
def test_absorbance_in_other_words_and_places(data):
    assert lab(clean(data)[0]) == approx(GREEN_LAB)


def test_differences_and_limits_are_no_readings():
    assert names(f"{LAB_ROWS}USL,52,2,3\nCpk,1.3,1.2,1.5\nName,dL*,da*,db*\nA,0.4,0.2,0.1") == ["A"]


def test_a_row_named_delta_is_left_out_only_if_it_is_the_difference_of_those_above():
    above = ["Name", *NM], ["A", *GREEN], ["B", *(each * 1.02 for each in GREEN)]
    assert names(csv_of(*above, ["Delta", *(each * 0.02 for each in GREEN)])) == ["A", "B"]
    assert names(csv_of(*above, ["Delta", *(each * 0.5 for each in GREEN)])) == ["A", "B", "Delta"]


def test_the_search_for_headings_gives_up_among_many_wide_lines_of_text(monkeypatch):
    weighed, find_layout = [], heading_rows.find_layout
    monkeypatch.setattr(
        heading_rows, "find_layout", lambda cells: weighed.append(cells) or find_layout(cells)
    )
    prose, headings = (1, ["part"] * 30_000), (2, ["L*", "a*", "b*"])
    assert heading_rows.find_headings([prose] * 20) is None
    assert len(weighed) == 2
    assert heading_rows.find_headings([prose, headings])[0] == 1
