"""Where a file's own Lab or dE is far from ours, both are shown. A file never gives a verdict."""

from colorimetry.errors import BadInput
from colorimetry.formats.stated_lab import WORTH_SHOWING, lab_disagreement
from colorimetry.formulas import parse_formula
from colorimetry.i18n import gettext as _
from colorimetry.judging.checks import DifferenceCheck
from colorimetry.judging.checks.results import Result
from colorimetry.readings import Reading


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
        "The file states a difference of %(theirs).2f, but Shadebook calculates %(name)s "
        "%(ours).2f under %(viewing)s. The instrument's software may use another standard, "
        "light or formula."
    ) % {"theirs": stated.value, "ours": difference.de, "name": name, "viewing": check.viewing}


def disagreements(reading: Reading, check: DifferenceCheck, result: Result) -> list[str]:
    return list(filter(None, (lab_disagreement(reading), de_disagreement(reading, check, result))))
