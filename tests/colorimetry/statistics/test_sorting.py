from itertools import combinations, pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from colorimetry.differences import cmc_weights, lch_differences
from colorimetry.formulas import Formula
from colorimetry.statistics.sorting import sort_shades
from tests.files import STANDARDS, lab_csv

CMC = Formula()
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
