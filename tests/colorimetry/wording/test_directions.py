import numpy as np
import pytest
from pytest import approx

import colorimetry
from colorimetry.differences import cielab, lch_differences
from colorimetry.formulas import usual_formulas
from colorimetry.spaces import lab_to_lch, lch_to_lab
from colorimetry.wording.directions import Vocabulary, describe, match_band, one_word_hues
from tests.shared import reference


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


@pytest.mark.parametrize(
    ("standard", "sample", "formula", "said"),
    [
        ((22, 3, -18), (21.2, 4.5, -18), "cmc:2:1", "redder, darker"),
        ((88, -2, 60), (88, -4, 60), "cmc:2:1", "greener"),
        ((50, -30, -8), (51, -27, -7.2), "de2000", "less chroma, lighter"),
        # CMC(2:1) forgives lightness on a pale colour, and CIELAB does not.
        ((85, 30, 40), (87, 31.2, 39.1), "cmc:2:1", "redder, lighter"),
        ((85, 30, 40), (87, 31.2, 39.1), "cielab", "lighter, redder, bluer"),
        ((60, 0.3, -0.2), (60.1, -0.3, 1.0), "cmc:2:1", "yellower, greener"),
        ((60, 0, 0), (59, 0, 0), "de2000", "darker"),
        # Creams, warm greys and brightened whites.
        ((92, -0.5, 6), (92, -0.5, -1.5), "cmc:2:1", "bluer"),
        ((60, 1, 4.2), (60, 0.4, -1.2), "cmc:2:1", "bluer"),
        ((96, 2, -8), (96, 1.8, -6), "cmc:2:1", "yellower"),
        ((45, 50, 25), (45, 50, 25), "cmc:2:1", "equal"),
    ],
)
def test_a_direction_names_what_matters_most_first(standard, sample, formula, said):
    assert colorimetry.judge(standard, sample, colorimetry.tolerance(formula)).words == said


@pytest.mark.parametrize("formula", usual_formulas(), ids=str)
def test_a_direction_never_names_the_opposite_of_the_plain_difference(formula):
    random, terms = np.random.default_rng(3), colorimetry.tolerance(formula.spelling)
    for standard in random.uniform((30, -30, -30), (85, 30, 30), (150, 3)):
        sample = standard + random.normal(0, 0.8, 3)
        said = colorimetry.judge(standard, sample, terms).words.split(", ")
        dl, dc, dh = lch_differences(standard, sample)
        wrong = {"darker" if dl > 0 else "lighter", "less chroma" if dc > 0 else "more chroma"}
        if formula.family.is_polar and np.hypot(*standard[1:]) > 8:
            wrong.add(one_word_hues(standard)[int(dh > 0)])
        assert said != ["equal"]
        assert not wrong.intersection(said)
