import pytest
from pytest import approx

from colorimetry.differences import cielab, lch_differences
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
