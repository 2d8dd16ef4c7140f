import numpy as np
import pytest
from pytest import approx

from colorimetry.differences import cmc, lch_differences
from colorimetry.illuminants import DAYLIGHT
from colorimetry.spaces import xyz_to_lab
from colorimetry.wording.directions import component_words, describe, is_near_neutral
from tests.shared import columns, reference

EDGE_CASES = reference("cmc_edge_cases_computed.csv")


@pytest.mark.parametrize("row", reference("bs6923_table2.csv"), ids=lambda row: row["pair"])
def test_the_pairs_of_bs_6923(row):
    standard, sample = (
        xyz_to_lab(columns(row, f"X_{side}", f"Y_{side}", f"Z_{side}"), DAYLIGHT.white)
        for side in ("std", "smp")
    )
    difference = cmc(standard, sample, 1, 1)
    found = [*difference.components, difference.de]
    for kind, within in (("printed", 0.0005), ("exact", 1e-6)):
        assert found == approx([row[f"D{part}_{kind}"] for part in "LCHE"], abs=within)


@pytest.mark.parametrize("row", EDGE_CASES, ids=lambda row: row["case"])
def test_edge_cases(row):
    standard = columns(row, "L_std", "a_std", "b_std")
    sample = columns(row, "L_smp", "a_smp", "b_smp")
    difference = cmc(standard, sample, 2, 1)
    assert lch_differences(standard, sample) == approx(columns(row, "dL", "dC", "dH"), abs=1e-6)
    assert [*difference.components, difference.de] == approx(
        [row[f"D{part}_2_1"] for part in "LCHE"], abs=1e-6
    )
    assert component_words(standard, sample)[2] == row["hue_terms"]


def test_any_shape_gives_the_same_figures():
    random = np.random.default_rng(1)
    standards = random.uniform((5, -80, -80), (95, 80, 80), (4, 5, 3))
    samples = standards + random.normal(0, 1, standards.shape)
    together = cmc(standards, samples, 2, 1)
    assert together.de.shape == (4, 5)
    assert together.de[2, 3] == approx(cmc(standards[2, 3], samples[2, 3], 2, 1).de)
    assert cmc(standards[0, 0], samples, 2, 1).components.shape == (4, 5, 3)


def test_colours_one_float_step_apart_differ_by_next_to_nothing():
    standards = np.random.default_rng(2).uniform((0, -100, -100), (100, 100, 100), (100_000, 3))
    assert (cmc(standards, np.nextafter(standards, 200), 2, 1).de < 1e-12).all()


def test_the_weights_are_the_standards():
    dull, bright = (50, 5, 5), (50, 20, 20)
    assert cmc(dull, bright, 2, 1).de > 1.5 * cmc(bright, dull, 2, 1).de


def test_a_near_neutral_has_a_direction_in_place_of_chroma_and_hue():
    assert is_near_neutral((50, 2.4, 3.2))
    assert not is_near_neutral((50, 2.4, 3.21))
    assert describe((50, 2.4, 3.2), (51, 4, 3)) == "lighter, redder, bluer"
    assert component_words((50, 2.4, 3.2), (51, 4, 3)) == ("lighter", "", "")
    assert describe((50, 30, 10), (49, 30, 12)) == "darker, more chroma, yellower (greener)"
