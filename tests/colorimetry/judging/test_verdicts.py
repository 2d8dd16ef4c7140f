import json

import pytest

from colorimetry.colours import Colour, Space
from colorimetry.conditions import parse_conditions
from colorimetry.illuminants import DAYLIGHT, Viewing
from colorimetry.judging.checks import DifferenceCheck
from colorimetry.judging.rule import Band, Rule
from colorimetry.judging.terms import Requirement, Terms
from colorimetry.judging.verdicts import Verdict, judge
from colorimetry.readings import Reading
from colorimetry.wording.breakdown import Breakdown
from colorimetry.wording.sentences import clauses, explain
from tests.world import RED, red, terms


def reading(lab, conditions="", viewing=DAYLIGHT):
    return Reading(Colour.coordinates(Space.LAB, lab, viewing), parse_conditions(conditions))


def verdict_on(sample, agreed=None, standard=None):
    return judge(agreed or terms(), [standard or reading(RED)], [sample])[0]


@pytest.mark.parametrize(
    ("de", "limit", "rule", "outcome", "shown"),
    [
        (1.0, 1.0, Rule(), "pass", "1.00"),
        (1.0049, 1.0, Rule(), "pass", "1.00"),
        (1.005, 1.0, Rule(), "pass", "1.00"),  # Half goes to the even digit, down here
        (1.015, 1.01, Rule(), "fail", "1.02"),  # and up here.
        (1.0051, 1.0, Rule(), "fail", "1.01"),
        (1.04, 1.0, Rule(1), "pass", "1.0"),
        (1.0, 1.0, Rule(None), "pass", "1.000"),
        (1.00002, 1.0, Rule(None), "fail", "1.00002"),
        (0.7, 0.8, Rule(band=Band("inside", 0.1)), "pass", "0.70"),
        (0.71, 0.8, Rule(band=Band("inside", 0.1)), "marginal", "0.71"),
        (0.8, 0.8, Rule(band=Band("inside", 0.1)), "marginal", "0.80"),
        (0.81, 0.8, Rule(band=Band("inside", 0.1)), "fail", "0.81"),
        (0.7, 0.7, Rule(band=Band("outside", 0.1)), "pass", "0.70"),
        (0.8, 0.7, Rule(band=Band("outside", 0.1)), "marginal", "0.80"),
        (0.81, 0.7, Rule(band=Band("outside", 0.1)), "fail", "0.81"),
    ],
)
def test_on_and_around_the_limit(de, limit, rule, outcome, shown):
    agreed = terms(limit, rule=rule)
    verdict = verdict_on(reading(red(de)), agreed)
    assert (verdict.outcome, Breakdown(agreed.main, verdict.main).de) == (outcome, shown)


def test_the_commercial_factor_never_scales_the_difference():
    assert verdict_on(reading(red(1.2)), terms(2.0)).main.value == pytest.approx(1.2)


def test_the_share_is_100_only_on_the_limit():
    agreed = terms(3.0)
    shares = [
        Breakdown(agreed.main, verdict_on(reading(red(de)), agreed).main).share_shown
        for de in (2.99, 3.0, 3.01)
    ]
    assert shares == [99, 100, 101]


def test_lab_under_another_light_is_not_comparable():
    verdict = verdict_on(reading(RED, viewing=Viewing("D50", 2)))
    assert (verdict.outcome, verdict.main.value) == ("not_comparable", None)
    assert "no values under D65/10°" in explain(terms(), verdict)[0]


@pytest.mark.parametrize(
    ("standard", "sample", "outcome", "notes"),
    [
        ("d/8 SCI", "d/8 SCI", "pass", 0),
        ("d/8 SCI", "", "pass", 0),
        ("", "45/0", "pass", 0),
        ("d/8 SCI", "d/8 SCE", "not_comparable", 1),
        ("d/8", "45/0", "not_comparable", 1),
        ("SCI", "45/0", "not_comparable", 1),
        ("%R", "%T", "not_comparable", 1),
        ("LAV UV inc", "SAV UV 400", "pass", 2),
    ],
)
def test_default_conditions(standard, sample, outcome, notes):
    verdict = verdict_on(reading(red(0.5), sample), standard=reading(RED, standard))
    assert (verdict.outcome, len(explain(terms(), verdict))) == (outcome, notes)


def test_leaving_out_a_required_condition_withholds_a_pass_and_hides_no_fail():
    agreed = Terms(requirements=(Requirement("specular", "SCI", must_be_stated=True),))
    assert verdict_on(reading(red(0.5), "SCI"), agreed).outcome == "pass"
    assert verdict_on(reading(red(0.5)), agreed).outcome == "not_comparable"
    assert verdict_on(reading(red(1.5)), agreed).outcome == "fail"


def test_the_worst_deciding_check_wins():
    loose, tight = DifferenceCheck(limit=2), DifferenceCheck(limit=0.5)
    impossible = DifferenceCheck(viewing=Viewing("A", 10))
    informing = DifferenceCheck(limit=0.5, decides=False)

    def outcome(*checks):
        return verdict_on(reading(red(1)), Terms(checks)).outcome

    assert outcome(loose, tight, impossible) == "fail"
    assert outcome(loose, impossible) == "not_comparable"
    assert outcome(loose, informing) == "pass"


def test_terms_and_verdicts_survive_storage():
    agreed = terms(0.8, viewing=Viewing("TL84", 2), rule=Rule(3, Band("inside", 0.1)))
    verdict = verdict_on(reading(red(1), "SAV"), standard=reading(RED, "LAV"))
    assert Terms.from_json(json.loads(json.dumps(agreed.to_json()))) == agreed
    assert Verdict.from_json(json.loads(json.dumps(verdict.to_json()))) == verdict


def test_only_what_changed_is_marked():
    [changed] = [clause for clause in clauses(terms(0.8), terms(1.2)) if clause.was]
    assert "0.80" in changed.text
    assert "1.20" in changed.was
