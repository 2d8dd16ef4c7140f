import json

import pytest
from pytest import approx

from colorimetry.formats.typed import Typed
from colorimetry.formulas import Formula
from colorimetry.illuminants import DAYLIGHT, Viewing
from colorimetry.judging.checks import (
    BoxCheck,
    DifferenceCheck,
    IndexCheck,
    MetamerismCheck,
    RepeatsCheck,
)
from colorimetry.judging.presets import presets
from colorimetry.judging.rule import Band, Bounds, Rule
from colorimetry.judging.terms import Terms
from colorimetry.judging.verdicts import Verdict, judge
from colorimetry.wording.breakdown import check_lines
from evidence.canonical import canonical
from tests.files import NM, bump, csv_of, lab_csv

INFORMING = DifferenceCheck(decides=False)
LOPSIDED = (Bounds(-0.2, 1), Bounds(-1, 1), Bounds(high=0.5))


def lab(*values, **backings):
    return Typed("lab", values, DAYLIGHT, backings=backings).reading()


def line(check, standard, sample):
    terms = Terms((INFORMING, check))
    [verdict] = judge(terms, [standard], [sample])
    assert Terms.from_json(json.loads(canonical(terms.to_json()))) == terms
    assert Verdict.from_json(json.loads(json.dumps(verdict.to_json()))) == verdict
    assert verdict.outcome == verdict.results[1].outcome
    return check_lines(terms, verdict)[1]


@pytest.mark.parametrize(
    ("axes", "sample", "outcome"),
    [
        ("lab", (51, 1, 25), "pass"),
        ("lab", (49.8, 0, 30.5), "pass"),
        ("lab", (49.794, 0, 30), "fail"),
        ("lab", (50, 0, 30.51), "fail"),
        ("lch", (50, 5, 30), "pass"),
        ("lch", (50, -0.6, 30), "fail"),
    ],
)
def test_a_lopsided_box(axes, sample, outcome):
    assert (
        line(BoxCheck(axes=axes, bounds=LOPSIDED), lab(50, 0, 30), lab(*sample)).result.outcome
        == outcome
    )


def test_a_band_and_an_unrounded_figure_at_a_lower_limit():
    box = BoxCheck(axes="lab", bounds=LOPSIDED, rule=Rule(None, Band("outside", 0.1)))
    found = line(box, lab(50, 0, 30), lab(49.79999, 0, 30))
    assert (found.result.outcome, found.value.split("; ")[0]) == ("marginal", "ΔL* −0.20001")


def test_an_index_absolute_and_relative():
    standard, sample = lab(90, 0, 0, R0=72, Rinf=80), lab(90, 0, 0, R0=70, Rinf=80)
    absolute = line(IndexCheck(index="opacity", bounds=Bounds(low=87.5)), standard, sample)
    relative = line(
        IndexCheck(index="opacity", relative=True, bounds=Bounds(-2, 2)), standard, sample
    )
    assert [(each.value, each.result.outcome) for each in (absolute, relative)] == [
        ("87.50", "pass"),
        ("−2.50", "fail"),
    ]


@pytest.mark.parametrize(
    ("check", "why"),
    [
        (MetamerismCheck(test=Viewing("A", 10)), "needs spectra"),
        (DifferenceCheck(viewing=Viewing("F11", 10)), "no values under F11"),
        (IndexCheck(index="strength", bounds=Bounds(95, 105)), "needs the spectra"),
        (IndexCheck(index="opacity", bounds=Bounds(low=90)), "over black"),
        (DifferenceCheck(formula=Formula("fmc2")), "at most 100"),
    ],
)
def test_what_cannot_be_worked_out_says_why(check, why):
    found = line(check, lab(101, 0, 0), lab(100, 0, 0))
    assert (found.result.outcome, found.value) == ("not_comparable", "")
    assert why in found.note


def test_labjnd_under_tl84_is_allowed_with_a_warning_and_never_passes():
    check, green = (
        DifferenceCheck(formula=Formula("labjnd"), viewing=Viewing("F11", 10)),
        Typed("spectrum", bump(), DAYLIGHT).reading(),
    )
    assert "D65 and A only" in line(check, green, green).note
    assert "can never pass" in check.cautions()[0]


@pytest.mark.parametrize(
    ("check", "caution"),
    [
        (DifferenceCheck(formula=Formula("cielab")), "advises against"),
        (DifferenceCheck(formula=Formula("hunter")), "old formula"),
        (DifferenceCheck(viewing=Viewing("A", 10)), "made for daylight"),
    ],
)
def test_cautions(check, caution):
    assert caution in check.cautions()[0]
    assert Terms().cautions() == []


def compare(run, check, data, *flags):
    terms = canonical(Terms((INFORMING, check)).to_json())
    return run("compare", data, "--terms", terms, "--standard", "S", "--json", *flags).json[
        "results"
    ]


@pytest.mark.parametrize(
    ("lightness", "verdict", "shown"),
    [
        ((50,), "fail", "1"),
        ((49.9, 50, 50.1), "pass", "3; 0.10"),
        ((49, 50, 51), "fail", "3; 1.00"),
    ],
)
def test_repeats(run, lightness, verdict, shown):
    data = lab_csv({"S": (50, 0, 0)}) + csv_of(
        *(("A", "", "D65", 10, each, 0, 0) for each in lightness)
    )
    check = RepeatsCheck(least=3, spread=0.3, formula=Formula("cielab"))
    [result] = compare(run, check, data, "--repeats", "average")
    assert (result["verdict"], result["checks"][1]["shown"]) == (verdict, shown)


def test_spectra_over_black_and_white_are_one_batch_and_never_repeats(run):
    rows = [("S", "", 80), ("A", "Over black", 76), ("A", "Over white", 80)]
    data = csv_of(
        ("Name", "Backing", *NM), *((name, over, *[level] * 31) for name, over, level in rows)
    )
    [result] = compare(run, IndexCheck(index="contrast_ratio", bounds=Bounds(low=98)), data)
    assert (result["de"], result["verdict"], result["checks"][1]["value"]) == (
        0,
        "fail",
        approx(95),
    )


def test_terms_signed_with_a_single_cmc_check_keep_their_bytes_and_meaning():
    signed = (
        '{"checks":[{"decides":true,"formula":{"c":1,"l":1.3,"name":"cmc"},"illuminant":"D65",'
        '"kind":"difference","limit":0.8,"observer":10,"rule":{"band":null,"decimals":2}}],'
        '"conditions":{},"pass_needs_decision":{"bulk":false,"lab_dip":true},"version":1}'
    )
    terms = Terms.from_json(json.loads(signed))
    assert (str(terms), canonical(terms.to_json()).decode()) == (
        "CMC(1.3:1) D65/10° ≤ 0.80",
        signed,
    )


@pytest.mark.parametrize("name", presets())
def test_a_standard_passes_against_itself_under_every_preset(run, name):
    white = ",".join(["85"] * 31)
    assert (
        run(
            "diff",
            "--space",
            "spectrum",
            "--standard",
            white,
            "--batch",
            white,
            "--preset",
            name,
            "--all",
        ).status
        == 0
    )
