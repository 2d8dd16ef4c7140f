from functools import partial

import numpy as np
import pytest
from pytest import approx

from colorimetry import differences as d
from colorimetry.errors import BadInput
from colorimetry.formulas import Formula, parse_formula, usual_formulas
from colorimetry.illuminants import DAYLIGHT, Viewing
from colorimetry.indices import grey_scales
from colorimetry.indices.stress import stress
from colorimetry.spaces import lab_to_din99, xyz_to_lab
from tests.shared import columns, reference, sample, shared, table

COLUMNS = {
    "dE76": "cielab",
    "cmc_2_1": "cmc:2:1",
    "cie94": "cie94",
    "cie94_geomean": "cie94-symmetric",
    "cie94_kL2": "cie94:2:1:1",
    "cie94_kL2_048_014": "cie94-textile",
    "de00": "de2000",
    "de00_kL2": "de2000:2:1:1",
    "din99": "din99",
    "din99_kE2_kCH05": "din99:2:0.5",
    "din99o": "din99o",
    "hunter_dE": "hunter",
    "fmc2_dE": "fmc2",
    "labjnd": "labjnd",
}
COMPONENTS = {"de2000": ("dL00", "dC00", "dH00"), "fmc2": ("fmc2_dL", "fmc2_dCrg", "fmc2_dCyb")}


def xyz_of(row):
    return [columns(row, f"X_{side}", f"Y_{side}", f"Z_{side}") for side in ("std", "smp")]


@pytest.mark.parametrize("row", reference("computed_all_formulas.csv"), ids=lambda row: row["pair"])
def test_every_formula_through_the_command(run, row):
    standard, batch = (",".join(map(str, each)) for each in xyz_of(row))
    for column, formula in COLUMNS.items():
        result = run(
            "diff",
            "--standard",
            standard,
            "--batch",
            batch,
            "--space",
            "xyz",
            "--formula",
            formula,
            "--json",
        ).json
        assert result["de"] == approx(row[column], abs=1e-6), column
        if formula in COMPONENTS:
            assert result["components"] == approx(columns(row, *COMPONENTS[formula]), abs=1e-6)
    labs = xyz_to_lab(xyz_of(row), DAYLIGHT.white)
    assert d.lch_differences(*labs) == approx(columns(row, "dL", "dC", "dH"), abs=1e-6)
    assert grey_scales.change_of_colour(*labs) == approx(
        columns(row, "a05_dEF", "a05_grade"), abs=1e-6
    )
    assert grey_scales.staining(*labs) == approx(columns(row, "a04_dEGS", "a04_grade"), abs=1e-6)


@pytest.mark.parametrize("row", reference("ciede2000_sharma.csv"), ids=lambda row: row["pair"])
def test_sharmas_pairs_in_both_orders(row):
    one, other = columns(row, "L1", "a1", "b1"), columns(row, "L2", "a2", "b2")
    assert d.ciede2000([one, other], [other, one]).de == approx([row["dE00"]] * 2, abs=1e-4)


@pytest.mark.parametrize("row", reference("din99_published.csv"))
def test_din99_coordinates(row):
    lab = columns(row, "L", "a", "b")
    assert lab_to_din99(lab) == approx(columns(row, "L99", "a99", "b99"), abs=0.005)
    assert lab_to_din99(lab, optimised=True) == approx(
        columns(row, "L99o", "a99o", "b99o"), abs=0.0005
    )


ON_LAB = {
    "CIELAB": d.cielab,
    "CMC(1:1)": partial(d.cmc, l=1, c=1),
    "CMC(2:1)": partial(d.cmc, l=2, c=1),
    "CIE94": d.cie94,
    "CIE94-geomean": partial(d.cie94, symmetric=True),
    "CIEDE2000": d.ciede2000,
    "DIN99": d.din99,
    "DIN99o": partial(d.din99, optimised=True),
}


@pytest.mark.parametrize(
    "row", reference("combvd_stress_computed.csv"), ids=lambda row: row["formula"]
)
def test_stress_on_the_combined_visual_data(row):
    pairs = table(shared("reference/combvd.csv"))
    white, one, other = (
        np.array([columns(p, *(axis + end for axis in "XYZ")) for p in pairs]) for end in "n12"
    )
    visual, weight, subset = (
        np.array([p[key] for p in pairs]) for key in ("dV", "weight", "subset")
    )
    if row["formula"] in ON_LAB:
        de = ON_LAB[row["formula"]](xyz_to_lab(one, white), xyz_to_lab(other, white)).de
    else:
        on_xyz = {
            "Hunter": partial(d.hunter, white=white),
            "FMC-2": d.fmc2,
            "LABJND": partial(d.labjnd, white=white, illuminant="D65"),
        }
        de = on_xyz[row["formula"]](one, other).de
    for name in ("BFD-P", "Leeds", "RIT-DuPont", "Witt"):
        within = np.char.startswith(subset, name)
        assert stress(de[within], visual[within]) == approx(row[name], abs=0.01)
    assert [stress(de, visual), stress(de, visual, weight)] == approx(
        columns(row, "all_unweighted", "all_weighted"), abs=0.01
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("scatter", [1, 60])
def test_agreement_with_other_libraries(scatter):
    import colour
    from skimage import color

    random = np.random.default_rng(6923)
    one = random.uniform((1, -100, -100), (100, 100, 100), (100_000, 3))
    other = one + random.normal(0, scatter, one.shape)
    other[:, 0] = other[:, 0].clip(1, 100)
    hunter = [
        colour.XYZ_to_Hunter_Lab(
            colour.Lab_to_XYZ(each, colour.XYZ_to_xy(DAYLIGHT.white)) * 100, DAYLIGHT.white, None
        )
        for each in (one, other)
    ]
    theirs = [
        ("cmc:2:1", colour.difference.delta_E_CMC(one, other, 2, 1)),
        ("cmc:1.3:1", color.deltaE_cmc(one, other, 1.3, 1)),
        ("de2000", colour.difference.delta_E_CIE2000(one, other)),
        ("de2000:2:1.5:0.8", color.deltaE_ciede2000(one, other, 2, 1.5, 0.8)),
        ("cie94", color.deltaE_ciede94(one, other)),
        ("cie94-textile", colour.difference.delta_E_CIE1994(one, other, textiles=True)),
        ("din99", colour.difference.delta_E_DIN99(one, other)),
        ("cielab", color.deltaE_cie76(one, other)),
        ("hunter", np.linalg.norm(hunter[0] - hunter[1], axis=1)),
    ]
    for spelling, expected in theirs:
        ours = parse_formula(spelling).difference(one, other, DAYLIGHT).de
        np.testing.assert_allclose(ours, expected, atol=1e-8, err_msg=spelling)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("formula", usual_formulas(), ids=str)
def test_awkward_colours(formula):
    def de(one, other):
        return formula.difference(one, other, DAYLIGHT).de

    colours = np.random.default_rng(1).uniform((20, -60, -60), (100, 60, 60), (5000, 3))
    assert not de(colours, colours).any()
    assert de(colours, np.nextafter(colours, 200)).max() < 1e-9
    assert de((50, 0, 0), (51, 0, 0)) == approx(de((50, 1e-9, -1e-9), (51, -1e-9, 0)), abs=1e-6)
    across, beside = de((50, 40, -0.01), (50, 40, 0.01)), de((50, 40, 0.01), (50, 40, 0.03))
    assert across == approx(beside, rel=0.01)
    assert formula.difference((50, 40, -0.5), (50, 40, 0.5), DAYLIGHT).components[2] > 0
    black = de((0, 0, 0), [(0, 0, 0), (1, 0, 0)])
    assert np.isnan(black).all() if formula.name in {"fmc2", "labjnd"} else black[0] == 0 < black[1]
    assert de(colours[:6].reshape(2, 3, 3), (50, 1, 2)).shape == (2, 3)
    assert Formula.from_json(formula.to_json()) == parse_formula(formula.spelling) == formula


def test_labjnd_under_tungsten_has_its_own_constants():
    # Two greys of Y 20 and 21: Y0 dY / (s + d Ym).
    greys = xyz_to_lab([[20] * 3, [21] * 3], [100] * 3)
    assert Formula("labjnd").difference(*greys, Viewing("A", 10)).de == approx(
        1 / (0.017 + 0.0058 * 20.5)
    )


@pytest.mark.parametrize(
    "text", ["cmc:2", "cmc:0:1", "cmc:nan:1", "hunter:2", "de2000:2", "x", "cmc:a:b"]
)
def test_bad_spellings(text):
    with pytest.raises(BadInput):
        parse_formula(text)


@pytest.mark.parametrize(
    ("column", "flags"),
    [
        ("cmc_2_1_D65", ()),
        ("cmc_2_1_A", ("--illuminant", "A")),
        ("cmc_2_1_F11", ("--illuminant", "TL84")),
        ("de2000_D65", ("--formula", "de2000")),
    ],
)
def test_the_real_lab_dip_history(run, column, flags):
    results = run("compare", sample("qtx/color4j_Ctmail5.qtx"), "--json", *flags).json["results"]
    expected = [row[column] for row in table(sample("lab-dip-history.expected.csv"))]
    assert [each["de"] for each in results] == approx(expected, abs=0.002)
