"""What `diff` and `compare` share: the terms from their flags, and a verdict as data."""

from argparse import Namespace
from typing import Any

from colorimetry.formulas import parse_formula
from colorimetry.judging.checks import DifferenceCheck
from colorimetry.judging.presets import presets
from colorimetry.judging.terms import Terms
from colorimetry.judging.verdicts import Verdict
from colorimetry.readings import Reading
from colorimetry.wording.all_figures import Survey
from colorimetry.wording.breakdown import Breakdown, check_lines, culprit_notes
from colorimetry.wording.directions import Vocabulary
from colorimetry.wording.sentences import explain, mode_warnings
from portal.cli.files import bytes_of, viewing_from
from portal.cli.output import number, print_table


def terms_from(arguments: Namespace) -> Terms:
    if arguments.preset:
        return presets()[arguments.preset].terms
    if arguments.terms:
        return Terms.from_download(bytes_of(arguments.terms), str(arguments.terms))
    formula = parse_formula(arguments.formula)
    return Terms(
        (DifferenceCheck(formula=formula, viewing=viewing_from(arguments), limit=arguments.cf),)
    )


def described(
    arguments: Namespace, terms: Terms, verdict: Verdict, pair: tuple[Reading, Reading]
) -> dict[str, Any]:
    data: dict[str, Any] = {
        "de": verdict.main.value,
        "components": verdict.main.components,
        "verdict": verdict.outcome,
        "words": Breakdown(terms.main, verdict.main, Vocabulary(arguments.words), pair).words,
        "notes": culprit_notes(terms, verdict) + explain(terms, verdict) + mode_warnings(*pair),
    }
    if len(terms.checks) > 1:
        data["checks"] = [line.to_json() for line in check_lines(terms, verdict)]
    if arguments.all:
        data["all"] = {
            each.key: each._asdict() for each in Survey(*pair, terms.main.viewing).figures()
        }
    return data


def print_details(data: dict[str, Any]) -> None:
    if checks := data.get("checks"):
        rows = [
            [each["method"], each["shown"], each["limit"], each["verdict"].label] for each in checks
        ]
        print()
        print_table(["Check", "Value", "Limit", ""], rows, range(0))
    if figures := data.get("all"):
        rows = [
            [
                each["label"],
                number(each["value"]),
                "" if each["standard"] is None else number(each["standard"]),
                " ".join([*(number(part, "+") for part in each["components"]), each["note"]]),
            ]
            for each in figures.values()
        ]
        print()
        print_table(["", "Batch", "Standard", ""], rows, range(1, 3))
