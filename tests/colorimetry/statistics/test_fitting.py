import numpy as np
import pytest
from pytest import approx

from colorimetry.formulas import Formula
from colorimetry.illuminants import DAYLIGHT
from colorimetry.spaces import xyz_to_lab
from colorimetry.statistics import fitting
from tests.files import STANDARDS
from tests.shared import shared, table


def assessments(standards, samples, accepted):
    return fitting.Assessments(
        standards, samples, accepted, DAYLIGHT, np.full(len(samples), np.nan)
    )


@pytest.mark.parametrize(("lightness", "factor"), [(1.0, 0.8), (2.0, 1.2), (1.5, 0.6)])
def test_the_fit_recovers_a_planted_tolerance(lightness, factor):
    random = np.random.default_rng(7)
    standards = np.array(STANDARDS)[random.integers(0, 5, 800)]
    samples = standards + factor * random.normal(0, (1.1, 0.7, 0.7), (800, 3))
    de = Formula("cmc", (lightness, 1)).difference(standards, samples, DAYLIGHT).de
    accepted = de * random.lognormal(0, 0.15, 800) <= factor
    best = fitting.fit(assessments(standards, samples, accepted))[0].check
    assert (best.formula.name, *best.formula.weights) == ("cmc", lightness, 1)
    assert best.limit == approx(factor, rel=0.06)


def test_the_fit_finds_a_lopsided_box():
    random = np.random.default_rng(7)
    offsets = random.normal(0, 0.6, (600, 3))
    accepted = ((offsets > (-1, -0.2, -0.7)) & (offsets < (0.3, 0.9, 0.7))).all(axis=1)
    standards = np.tile(STANDARDS[0], (600, 1))
    best = fitting.fit(assessments(standards, standards + offsets, accepted))[0].check
    assert [each.high for each in best.bounds] == approx([0.3, 0.9, 0.7], abs=0.06)


def test_on_real_observers_the_fit_beats_cielab_at_its_best_limit():
    rows = table(shared("reference/combvd.csv"))
    white, *pair = (np.array([[row[axis + n] for axis in "XYZ"] for row in rows]) for n in "n12")
    standards, samples = (xyz_to_lab(each, white) for each in pair)
    data = assessments(standards, samples, np.array([row["dV"] <= 1 for row in rows]))
    regions = [tuple(each) for each in (standards // 20).tolist()]
    de = data.de(Formula("cielab"))
    cielab = min(np.mean((de <= limit) != data.accepted) for limit in de)
    best = fitting.fit(data, regions)[0]
    print(f"dE*ab {cielab:.1%}; {best.check} {best.errors.rate:.1%}; {len(set(regions))} regions")
    assert best.errors.rate < cielab - 0.02
