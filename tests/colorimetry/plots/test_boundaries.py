import numpy as np
import pytest
from pytest import approx

from colorimetry.formulas import usual_formulas
from colorimetry.illuminants import DAYLIGHT
from colorimetry.judging.checks import BoxCheck, DifferenceCheck
from colorimetry.judging.rule import Bounds
from colorimetry.plots.boundaries import lightness_limits, outline
from tests.files import STANDARDS


@pytest.mark.parametrize("formula", usual_formulas(), ids=str)
@pytest.mark.parametrize("plane", ["ab", "cl"])
def test_a_drawn_boundary_is_at_the_limit(formula, plane):
    check = DifferenceCheck(formula=formula, limit=0.8)
    for standard in STANDARDS:
        [line] = outline(check, standard, plane)
        drawn = line[np.isfinite(line).all(axis=1)]
        ends = [np.add(standard, (each, 0, 0)) for each in lightness_limits(check, standard)]
        assert len(drawn) > 110
        assert len(ends) == 2
        assert formula.difference(standard, [*drawn, *ends], DAYLIGHT).de == approx(0.8, abs=1e-6)


@pytest.mark.parametrize("axes", ["lab", "lch"])
@pytest.mark.parametrize("plane", ["ab", "cl"])
def test_a_drawn_box_is_at_one_of_its_limits_and_within_the_rest(axes, plane):
    ends = np.array([(-1, 0.5), (-0.3, 0.8), (-0.6, 0.2)])
    check = BoxCheck(axes=axes, bounds=tuple(Bounds(*each) for each in ends.tolist()))
    for standard in (each for each in STANDARDS if np.hypot(*each[1:]) > 1):
        points = check.differences(standard, np.concatenate(outline(check, standard, plane)))
        margins = np.hstack([points - ends[:, 0], ends[:, 1] - points])
        assert margins.min(axis=1) == approx(0, abs=1e-6)
