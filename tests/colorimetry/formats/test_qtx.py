import pytest
from pytest import approx

from colorimetry.illuminants import Viewing
from tests.colorimetry.formats.expect import (
    BLACK,
    GREEN,
    GREEN_LAB,
    clean,
    green,
    joined,
    lab,
    read,
    warnings,
)
from tests.files import bump, lab_of, qtx, qtx_block

PLAIN = qtx_block("Leaf")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", ",\n"),
        ("\n", "\r"),
        ("\nSTD_REFL", "\r\nSTD_REFL"),
        ("=Leaf", "=   Leaf  "),
        (",", ",   "),
        ("[STANDARD_DATA 0]", "[STANDARD_DATA]"),
        ("[STANDARD_DATA 0]", "[STANDARD 0]"),
        ("[STANDARD_DATA 0]", "Dear Sir, see below.\n[STANDARD_DATA 5],"),
        ("31\n", "31,"),
        ("STD_", "BAT_"),
        ("STD_", "std_"),
        ("STD_R=", "STD_R0=1,2,3\nSTD_WI(CIE)_[x]=a=b\nSTD_R="),
        ("STD_R=", "STD_X=1\nSTD_Y=2\nSTD_Z=3\nSTD_R="),
        ("=1700000000", "="),
        ("=1700000000", "=0"),
    ],
)
def test_traps(old, new):
    record = green(PLAIN.replace(old, new))
    assert (record.name, record.role) == ("Leaf", "standard")


def test_a_header_glued_to_a_spectrum():
    records = clean(PLAIN.rstrip() + qtx_block("Dip", standard="Leaf"))
    assert [(each.name, each.standard, lab(each)) for each in records] == [
        ("Leaf", "", GREEN_LAB),
        ("Dip", "Leaf", GREEN_LAB),
    ]


def test_a_number_with_no_leading_zero_and_one_above_100():
    [record] = clean(qtx_block("A", [".270000", 110.5, *GREEN[2:]]))
    assert record.colour.values[:2].tolist() == [0.0027, 1.105]


def test_a_black_stays_in_percent():
    assert lab(clean(qtx_block("Black", BLACK))[0]) == lab_of(BLACK)


def test_stale_values_at_the_end_are_dropped_with_a_warning():
    text = qtx_block("A", [*GREEN, 9.1, 9.2, 9.3, 9.4])
    green(text)
    assert "have 31 values, but lists 35" in warnings(text)


@pytest.mark.parametrize("values", [joined(GREEN[:30], ","), joined(GREEN, ",").replace(".", ",")])
def test_a_short_or_shifted_list_is_refused(values):
    assert "should have 31" in read(qtx_block("A", R=values)).refused[0].message


@pytest.mark.parametrize("padding", [[GREEN[0]] * 4, [0] * 4])
def test_padding_below_400(padding):
    green(qtx_block("A", padding + GREEN, REFLLOW=360, REFLPOINTS=35))


@pytest.mark.parametrize("step", [1, 5, 20])
def test_other_steps(step):
    curve = bump(wavelengths=range(400, 701, step))
    [record] = clean(qtx_block("A", curve, REFLINTERVAL=step, REFLPOINTS=len(curve)))
    assert lab(record) == approx(GREEN_LAB, abs=0.25 if step == 20 else 0.02)


@pytest.mark.parametrize(
    ("keys", "conditions"),
    [
        ({"VIEWING": "UVINC SCI %R LAV d/8"}, "d/8 SCI LAV UV inc"),
        ({"VIEWING": "%T XUSAV SCE 420 nm"}, "%T SCE XUSAV UV 420"),
        ({"VIEWING": "45/0 UV Exc"}, "45/0 UV 400"),
        ({"VIEWING": "Keyboard %R-31"}, ""),
        ({"MEASDLL_PARAMS": "Geometry:d/8,Specular Component:E"}, "d/8 SCE"),
    ],
)
def test_conditions(keys, conditions):
    assert str(green(qtx_block("A", **keys)).reading.conditions) == conditions


def test_details_are_carried_over():
    reading = green(qtx_block("A", INST_TYPE="M1", INSTRUMENT_SERIAL_NO=77)).reading
    assert (str(reading.instrument), reading.measured_at.timestamp()) == ("M1 #77", 1700000000)


def test_big5_text_and_stray_bytes():
    data = qtx_block("深藍色標準", VIEWING="SCI ##").encode("cp950").replace(b"##", b"\x01\xff")
    assert green(data).name == "深藍色標準"


def test_a_colour_with_no_spectrum():
    keys = {"REFLPOINTS": -1, "X": 1.11144, "Y": 1, "Z": 0.352, "ILLUMINANT": "A", "OBSERVER": 10}
    [record] = clean(qtx_block("A", R="", **keys))
    assert lab(record, Viewing("A", 10)) == approx([8.9914, 0, 0], abs=1e-4)


def test_the_vendors_figures_are_shown_and_never_used(run):
    dip = qtx_block("Dip", bump(523), "Leaf", PF_JUDGE=1, CIEL=50, CIEa=1, CIEb=2)
    data = qtx(PLAIN, dip + "ILLNAME=D65 10 Deg\nCMC_DE=0.1\nCMC_l=2\nCMC_c=1\n")
    result = run("compare", data, "--json").json
    assert result["results"][0]["verdict"] == "fail"
    assert "states a difference of 0.10" in result["results"][0]["notes"][0]
    assert "states Lab 50.00, 1.00, 2.00" in result["warnings"][0]


def test_a_repeated_standard_is_one_standard(run):
    data = qtx(PLAIN, qtx_block("A", standard="Leaf"), PLAIN, qtx_block("B", standard="Leaf"))
    result = run("compare", data, "--json").json
    assert (len(result["results"]), result["warnings"]) == (2, [])
