import numpy as np
import pytest
from pytest import approx

from colorimetry.colours import Colour
from colorimetry.illuminants import DAYLIGHT, Viewing
from colorimetry.indices import grey_scales, whiteness
from colorimetry.indices.metamerism import metamerism
from colorimetry.indices.strength import ks, strength
from colorimetry.spectra import Grid
from tests.files import bump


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
