import pytest

from colorimetry.errors import BadInput
from colorimetry.illuminants import Viewing
from tests.colorimetry.formats.expect import (
    BLACK,
    FRACTIONS,
    GREEN,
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


def cgats(fields=None, *rows, keywords=""):
    fields = fields or "SAMPLE_NAME " + headed("nm{}", " ")
    listed = "\n".join(rows or [f"Leaf {joined(FRACTIONS)}"])
    return (
        f"CGATS.17\n{keywords}\nBEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT\n"
        f"BEGIN_DATA\n{listed}\nEND_DATA\n"
    )


PLAIN = cgats()
TABBED = PLAIN.replace(" ", "\t")
LAB = ("SAMPLE_ID LAB_L LAB_A LAB_B", "A1 50 1 2")


@pytest.mark.parametrize(
    "pattern",
    ["SPECTRAL_NM{}", "SPECTRAL_NM_{}", "SPECTRAL_{}", "nm{}", "NM_{}", "{}nm", "SPEC_{}"],
)
@pytest.mark.parametrize("name", ["SAMPLE_NAME", "SAMPLE_ID", "SampleID", "SAMPLE_LOC"])
def test_field_names(pattern, name):
    assert green(cgats(f"{name} {headed(pattern, ' ')}")).name == "Leaf"


@pytest.mark.parametrize(
    ("field", "values"), [("SPECTRAL_DEC", FRACTIONS), ("SPECTRAL_PCT", GREEN)]
)
def test_pairs_of_wavelength_and_value(field, values):
    row = joined(f"{nm} {value}" for nm, value in zip(NM, values, strict=True))
    assert green(cgats(joined([f"SPECTRAL_NM {field}"] * 31), row)).name == ""


@pytest.mark.parametrize("keywords", ['SPECTRAL_NORM "100.000"', 'ORIGINATOR "Argyll target"'])
def test_argyll_writes_percent_even_for_a_black(keywords):
    [record] = clean(cgats(headed("SPEC_{}", " "), joined(BLACK), keywords=keywords))
    assert lab(record) == lab_of(BLACK)


def test_fluorescent_ink_stays_a_fraction_and_a_black_in_percent_asks():
    [record] = clean(cgats(None, f"Ink {joined([*FRACTIONS[:20], 1.41, *FRACTIONS[21:]])}"))
    assert record.colour.values.max() == 1.41
    assert asks(cgats(None, f"Black {joined(BLACK)}")) == ["scale"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (PLAIN.replace("CGATS.17", "Anything at all"), "Leaf"),
        (PLAIN.replace("\n", "\r"), "Leaf"),
        (PLAIN.replace("0.", "0,"), "Leaf"),
        (PLAIN.replace("Leaf", '"a\tb, <c> # d"'), "a b, <c> # d"),
        (PLAIN.replace("Leaf", "#12"), "#12"),
        (PLAIN.replace("\nEND_DATA\n", " # a comment\n# another\nEND_DATA\n"), "Leaf"),
        (TABBED.replace("\nEND_DATA\n", "\t# a comment\nEND_DATA\n"), "Leaf"),
        (TABBED.replace("Leaf", "dark leaf"), "dark leaf"),
        (TABBED.replace("\n", "\t\t\t\n").replace("Leaf", '"""Leaf"""'), "Leaf"),
        (PLAIN.replace(" ", ";").replace("\n", ";;\n"), "Leaf"),
        (cgats(keywords='KEYWORD "A"\nKEYWORD "B"\nBEGIN_CODE\nDAY 20\nEND_CODE'), "Leaf"),
        (cgats(keywords="NUMBER_OF_SETS 1").replace(" 0.65 ", "\n0.65 "), "Leaf"),
        (PLAIN + cgats("RGB_I RGB_R", "0 0"), "Leaf"),
    ],
    ids=range(13),
)
def test_traps(text, name):
    assert green(text).name == name


def test_two_tables_are_both_read():
    assert [each.name for each in clean(PLAIN + PLAIN.replace("Leaf", "Moss"))] == ["Leaf", "Moss"]


@pytest.mark.parametrize(
    "keywords",
    [
        'ILLUMINATION_NAME "D50"\nOBSERVER_ANGLE "10"',
        "ILLUMINANT D50 # usual\nOBSERVER 10",
        'WEIGHTING_FUNCTION "ILLUMINANT,\tD50"\nWEIGHTING_FUNCTION "OBSERVER, 10 degree"',
        '"ILLUMINANT"\t"""D50"""\t\t\nOBSERVER\t10\t\t',
    ],
)
def test_the_light(keywords):
    [record] = clean(cgats(*LAB, keywords=f'MEASUREMENT_SOURCE "A"\n{keywords}'))
    assert lab(record, Viewing("D50", 10)) == [50, 1, 2]


def test_the_lamp_is_not_the_light():
    assert asks(cgats(*LAB, keywords='MEASUREMENT_SOURCE "D65"')) == ["illuminant", "observer"]


@pytest.mark.parametrize(
    ("maker", "row"), [("", "96.422 100 82.521"), ("i1Profiler", "0.96422 1 0.82521")]
)
def test_xyz(maker, row):
    keywords = f'ORIGINATOR "{maker}"\nILLUMINANT D50\nOBSERVER 2'
    [record] = clean(cgats("XYZ_X XYZ_Y XYZ_Z", row, keywords=keywords))
    assert lab(record, Viewing("D50", 2)) == [100, 0, 0]


def test_details_are_carried_over():
    keywords = (
        'INSTRUMENTATION "M 2 ; Serial number 77"\nCREATED "2024-03-15" # Time: 9\n'
        'MEASUREMENT_SOURCE "MeasurementCondition=M1\tFilter=no"\nMEASUREMENT_GEOMETRY "45/0"'
    )
    reading = green(cgats(keywords=keywords)).reading
    assert (str(reading.instrument), str(reading.conditions)) == ("M 2 #77", "45/0 M1")
    assert f"{reading.measured_at:%F}" == "2024-03-15"


def test_nothing_is_lost_silently():
    assert "has 2 readings, but it has 1" in warnings(cgats(keywords="NUMBER_OF_SETS 2"))
    for broken in (PLAIN.removesuffix("5\nEND_DATA\n"), PLAIN.replace(" 0.65", "")):
        assert "cut short" in read(broken).refused[0].message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (cgats("SampleID CMYK_C", "1 0"), "lists no fields"),
        ("Maker\nBEGIN_DATA\n1 2 3\nEND_DATA", "lists no fields"),
        (cgats(keywords='MEAS_TYPE "EMISSION"'), "spectrum of a light"),
    ],
)
def test_look_alikes(text, cause):
    with pytest.raises(BadInput, match=cause):
        read(text)
