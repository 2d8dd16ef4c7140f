import numpy as np
import pytest
from pytest import approx

from colorimetry.colours import Colour
from colorimetry.differences import cielab, lch_differences
from colorimetry.errors import BadInput
from colorimetry.formats.lamps import read_lamp
from colorimetry.illuminants import DAYLIGHT, Viewing, _table
from colorimetry.indices import grey_scales, whiteness
from colorimetry.indices.metamerism import metamerism
from colorimetry.indices.strength import ks, strength
from colorimetry.spaces import lab_to_lch, lch_to_lab
from colorimetry.spectra import Grid
from colorimetry.words import Vocabulary, describe, match_band, one_word_hues
from tests.files import bump, csv_of, flat_lamp, lab_of, workbook
from tests.shared import reference


def test_the_worked_checks_through_the_command(run):
    over = ("--batch-over", "R0=60,Rw=80,Rb=90,Rinf=75")
    found = run(
        "diff",
        "--standard",
        "80,85,88",
        "--batch",
        "80,85,88",
        "--space",
        "xyz",
        *over,
        "--all",
        "--json",
    ).json["all"]
    expected = {
        "berger": 76.181,
        "lange": 72.888,
        "cie_whiteness": 74.648,
        "tint": 1.086,
        "yellowness": 3.437,
        "yellowness_din": 3.492,
        "transparency": 31.972,
        "opacity": 80,
        "contrast_ratio": 75,
        "change": 5,
    }
    assert {key: found[key]["value"] for key in expected} == approx(expected, abs=0.0005)
    assert "C/2°" in found["yellowness_d1925"]["note"]
    assert "needs spectra" in found["metamerism:A:additive"]["note"]


def test_whiteness_under_other_lights():
    white = Viewing("C", 2).white
    assert whiteness.lange(white, Viewing("C", 2)) == approx(100)
    assert whiteness.lange(DAYLIGHT.white, DAYLIGHT) == approx(99.8, abs=0.05)
    assert whiteness.yellowness(white, Viewing("C", 2), whiteness.D1925) == approx(
        1.28 * 98.074 - 1.06 * 118.232
    )
    assert whiteness.is_not_white([(80, 85, 88), (20, 30, 10)], DAYLIGHT).tolist() == [False, True]


@pytest.mark.parametrize(
    ("correction", "index"), [("additive", 3.8268), ("multiplicative", 3.7899)]
)
def test_metamerism(correction, index):
    daylight = (39.0908, -21.3269, 22.6657), (38.83253, -19.8787, 20.0453)
    tungsten = (38.17781, -17.4939, 21.0618), (37.9013, -19.56327, 16.9346)
    assert metamerism(daylight, tungsten, correction) == approx(index, abs=5e-5)


def dyed(share, step=10):
    absorbed = share * ks(np.array(bump(wavelengths=range(400, 701, step))) / 100)
    return Colour.spectrum(
        1 + absorbed - np.sqrt(absorbed**2 + 2 * absorbed), Grid(400, step, len(absorbed))
    )


@pytest.mark.parametrize("method", ["max", "sum", "wsum"])
@pytest.mark.parametrize("step", [5, 10, 20])
def test_a_tenth_more_dye_is_110_percent(method, step):
    assert strength(dyed(1), dyed(1.1, step), method, DAYLIGHT) == (approx(110), False)


def test_strength_is_taken_at_the_standards_peak_and_flags_clipping():
    standard, sample = np.full(31, 0.5), np.full(31, 0.5)
    standard[10], sample[10], sample[20], sample[0] = 0.2, 0.25, 0.01, 1.2
    pair = [Colour.spectrum(each, Grid(400, 10, 31)) for each in (standard, sample)]
    assert strength(*pair, "max", DAYLIGHT) == (approx(100 * 1.125 / 1.6), False)
    assert strength(*pair, "sum", DAYLIGHT)[1]


def test_grades():
    assert [grey_scales.change_grade(de) for de in (0.39, 0.4, 3.4, 11.59, 11.6)] == [
        5,
        4.5,
        3,
        1.5,
        1,
    ]
    assert [grey_scales.staining_grade(r) for r in (4.746, 4.74, 1.25, 1.24, -3)] == [
        5,
        4.5,
        1.5,
        1,
        1,
    ]


def test_nobbss_example_without_its_misprints():
    given = {row["quantity"]: row["exact"] for row in reference("nobbs_example.csv")}
    one, other = ([given[f"{axis}_{side}"] for axis in "Lab"] for side in ("std", "smp"))
    ours = [
        *lab_to_lch(one)[1:],
        *lab_to_lch(other)[1:],
        *lch_differences(one, other),
        cielab(one, other).de,
    ]
    assert ours == approx(
        [given[key] for key in ["C_std", "h_std", "C_smp", "h_smp", "dL", "dC", "dH", "dE76"]],
        abs=1e-6,
    )
    words = ", ".join(given[f"{part}_term"] for part in ("lightness", "chroma", "hue"))
    assert describe(one, other, Vocabulary.NOBBS) == f"{given['verdict']}: {words}"


def test_nobbss_bands():
    assert [match_band(de).split()[0] for de in (0.79, 0.8, 1.2, 1.21)] == [
        "acceptable",
        "possible",
        "possible",
        "no",
    ]
    assert (
        describe((50.1, 30, 0), (50.6, 30.49, 0), Vocabulary.NOBBS) == "acceptable match: lighter"
    )


def test_one_word_for_a_hue():
    words = [one_word_hues(lch_to_lab((50, 30, hue - 22.5))) for hue in range(0, 360, 45)]
    assert " ".join(each[0][0] for each in words) == "y y g g b b r r"
    assert " ".join(each[1][0] for each in words) == "b r r y y g g b"


@pytest.mark.parametrize(
    ("sample", "by_ks", "paint", "textile"),
    [
        ((49, 31, 0), None, "darker, stronger", "darker, fuller"),
        ((51, 29, 0), None, "lighter, weaker", "lighter, thinner"),
        ((51, 31, 1), None, "lighter, cleaner, yellower", "lighter, brighter, yellower"),
        ((49, 29, 0), 110, "darker, stronger, dirtier", "darker, fuller, duller"),
        ((49, 31, 0), 100.5, "darker", "darker"),
    ],
)
def test_the_trades_words(sample, by_ks, paint, textile):
    assert [
        describe((50, 30, 0), sample, each, by_ks)
        for each in (Vocabulary.PAINT, Vocabulary.TEXTILE)
    ] == [paint, textile]


TL84 = list(
    zip(
        _table("illuminants.csv")["nm"].tolist(),
        _table("illuminants.csv")["F11"].tolist(),
        strict=True,
    )
)


@pytest.mark.parametrize(
    "data",
    [
        csv_of(("Wavelength", "Power"), *TL84),
        csv_of(*TL84, delimiter=";").replace(b".", b","),
        csv_of(*zip(*TL84, strict=True), delimiter="\t"),
        workbook(Lamp=TL84),
        b"SPECT\nBEGIN_DATA_FORMAT\n%bEND_DATA_FORMAT\nBEGIN_DATA\n%bEND_DATA"
        % (
            csv_of([f"SPEC_{nm:g}" for nm, _ in TL84], delimiter=" "),
            csv_of([p for _, p in TL84], delimiter=" "),
        ),
    ],
    ids=["csv", "decimal commas", "across", "workbook", "cgats"],
)
def test_an_uploaded_lamp_gives_what_the_built_in_one_does(data):
    assert lab_of(bump(), Viewing("Shop", 10, read_lamp(data))) == approx(
        lab_of(bump(), Viewing("F11", 10)), abs=1e-5
    )


def test_a_finely_measured_lamps_peak_is_not_missed_by_5_nm_data():
    lamp = read_lamp(csv_of(*((nm / 2, 200 if nm == 1094 else 1) for nm in range(760, 1561))))
    fine, coarse = (
        Colour.spectrum(
            np.array(bump(wavelengths=range(400, 701, step))) / 100,
            Grid(400, step, 300 // step + 1),
        ).lab(Viewing("Shop", 10, lamp))
        for step in (1, 5)
    )
    assert coarse == approx(fine, abs=0.03)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (csv_of(*TL84[20:]), "400 to 700"),
        (csv_of(*TL84[::4]), "every 10 nm"),
        (csv_of(*((nm, 0) for nm, _ in TL84)), "all zeros"),
        (csv_of(*((nm, 1, 2) for nm, _ in TL84)), "one lamp's"),
        (flat_lamp().replace(b"500,100", b"500,nan"), "not a number"),
    ],
    ids=range(5),
)
def test_bad_lamps(data, cause):
    with pytest.raises(BadInput, match=cause):
        read_lamp(data)
