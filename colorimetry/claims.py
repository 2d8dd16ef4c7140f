"""Where a file's own Lab or dE is far from ours, both are shown. A file never gives a verdict."""

from colorimetry.checks import DifferenceCheck
from colorimetry.checks.results import Result
from colorimetry.differences import cielab
from colorimetry.errors import BadInput
from colorimetry.formulas import parse_formula
from colorimetry.i18n import gettext as _
from colorimetry.readings import Reading

WORTH_SHOWING = 0.3


def lab_disagreement(reading: Reading) -> str:
    stated = reading.stated_lab
    if stated is None or stated.viewing is None:
        return ""
    ours = reading.colour.lab(stated.viewing)
    if ours is None or (gap := float(cielab(ours, stated.values).de)) <= WORTH_SHOWING:
        return ""
    return _(
        "The file states Lab %(theirs)s, and its spectrum gives %(ours)s under %(viewing)s: "
        "%(gap).2f ΔE*ab apart. The spectrum counts."
    ) % {
        "theirs": ", ".join(f"{value:.2f}" for value in stated.values),
        "ours": ", ".join(f"{value:.2f}" for value in ours),
        "viewing": stated.viewing,
        "gap": gap,
    }


def de_disagreement(reading: Reading, check: DifferenceCheck, result: Result) -> str:
    stated = reading.stated_de
    if stated is None or result.value is None or not (result.standard_lab and result.sample_lab):
        return ""
    # Like is compared with like: our figure is worked out again by the file's formula.
    try:
        formula = parse_formula(stated.formula)
    except BadInput:
        formula = check.formula
    if stated.formula == check.formula.name:
        formula = check.formula  # The file gives no weights.
    name = f"ΔE {formula}"
    difference = formula.difference(result.standard_lab, result.sample_lab, check.viewing)
    if abs(float(difference.de) - stated.value) <= WORTH_SHOWING:
        return ""
    return _(
        "The file states a difference of %(theirs).2f, and we make %(name)s %(ours).2f under "
        "%(viewing)s. Its software may hold another standard, light or formula."
    ) % {"theirs": stated.value, "ours": difference.de, "name": name, "viewing": check.viewing}


def disagreements(reading: Reading, check: DifferenceCheck, result: Result) -> list[str]:
    return list(filter(None, (lab_disagreement(reading), de_disagreement(reading, check, result))))
