"""Boundaries, sorting, drift and fitting."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from colorimetry import fitting
from colorimetry.checks import BoxCheck, DifferenceCheck
from colorimetry.differences import cmc_weights, lch_differences
from colorimetry.formulas import Formula, usual_formulas
from colorimetry.illuminants import DAYLIGHT
from colorimetry.plots.boundaries import lightness_limits, outline
from colorimetry.rule import Bounds
from colorimetry.sorting import sort_shades
from colorimetry.spaces import xyz_to_lab
from colorimetry.trends import WINDOW, find_drift
from tests.files import lab_csv
from tests.shared import shared, table

STANDARDS = [(45, 50, 25), (22, 3, -18), (88, -2, 60), (60, 0.3, -0.2), (50, -30, -8)]
CMC = Formula()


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


OFFSETS = st.tuples(*[st.floats(-3, 3).map(lambda each: round(each, 1))] * 3)


@given(st.sampled_from(STANDARDS), st.lists(OFFSETS, min_size=1, max_size=40), st.floats(0.1, 2))
def test_no_pair_in_a_group_and_no_taper_step_exceeds_the_limit(centre, offsets, limit):
    labs = np.add(centre, offsets)
    weights, sorting = cmc_weights(labs.mean(axis=0)) * (2, 1, 1), sort_shades(labs, limit, CMC)
    together = [
        pair
        for pair in combinations(range(len(labs)), 2)
        if sorting.groups[pair[0]] == sorting.groups[pair[1]]
    ]
    for one, other in [*together, *(pair for run in sorting.taper for pair in pairwise(run))]:
        assert np.linalg.norm(lch_differences(labs[one], labs[other]) / weights) <= limit + 1e-9
    assert sorted(place for run in sorting.taper for place in run) == list(range(len(labs)))


def test_sorting_a_file_with_no_standard(run):
    step = cmc_weights((50, 0, 0))[0]  # Half a unit of CMC(2:1).
    offsets = {"c": 0.1, "e": 2.2, "a": -2.2, "b": -0.7, "d": 0.6}
    content = lab_csv({name: (50 + step * each, 0, 0) for name, each in offsets.items()})
    found = run("sort", content, "--json").json
    assert [each["code"] for each in found["lots"]] == ["555", "755", "355", "455", "655"]
    assert [each["group"] for each in found["lots"]] == [1, 2, 3, 4, 1]
    assert found["taper"][0] in (list("bcd"), list("dcb"))


def test_drift_is_named_and_seldom_seen_in_stable_lots():
    random, check, standard = np.random.default_rng(1), DifferenceCheck(), np.array(STANDARDS[1])
    creeping = standard + np.outer(range(8), (0, 0.07, 0)) + random.normal(0, 0.03, (8, 3))
    assert "steadily redder" in str(find_drift(check, standard, creeping))
    stable = standard + random.normal(0, (0.5, 0.35, 0.35), (20_000, WINDOW, 3))
    alarms = sum(find_drift(check, standard, each) is not None for each in stable)
    print(f"False alarms: {alarms / 200:.2f} %")
    assert 0 < alarms / 20_000 < 0.01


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
