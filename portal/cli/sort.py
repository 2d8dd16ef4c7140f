import sys
from argparse import Namespace

from colorimetry.errors import BadInput
from colorimetry.formats.contents import Interview, Unanswered
from colorimetry.formulas import parse_formula
from colorimetry.statistics.rolls_to_sort import rolls_in
from colorimetry.statistics.sorting import in_order, sort_shades
from portal.cli import BAD_INPUT
from portal.cli.files import as_flags, given_answers, read_file, viewing_from
from portal.cli.output import number, print_json, print_table
from portal.services import say


def _progress(share: float) -> None:
    if sys.stderr.isatty():
        print(
            f"\rSorting: {share:4.0%}",
            end="\r" + " " * 14 + "\r" if share == 1 else "",
            file=sys.stderr,
            flush=True,
        )


def run(arguments: Namespace) -> int:
    viewing, formula, contents = (
        viewing_from(arguments),
        parse_formula(arguments.formula),
        read_file(arguments.file, arguments),
    )
    try:
        names, labs = rolls_in(
            contents,
            viewing,
            Interview(contents, {"repeats": "separate"} | given_answers(arguments)),
        )
    except Unanswered:
        raise BadInput(as_flags(contents.questions)) from None
    if "repeats" in contents.answers and not arguments.repeats:
        contents.warn("Same-named readings were kept apart. To average, give --repeats average.")
    sorting = sort_shades(labs, arguments.limit, formula, arguments.block, _progress)
    _progress(1)
    warnings = [f"{each} It was left out." for each in contents.refused] + list(
        map(str, contents.warnings)
    )
    if arguments.json:
        lots = [
            {"name": name, "code": code, "group": group}
            for name, code, group in zip(names, sorting.codes, sorting.groups, strict=True)
        ]
        print_json(
            {
                "lots": lots,
                "taper": in_order(sorting, names),
                "largest_step": sorting.largest_step,
                "warnings": warnings,
            }
        )
    else:
        rows = [
            [
                names[at],
                str(run_number),
                number(sorting.steps[at]),
                str(sorting.groups[at]),
                sorting.codes[at] or "-",
            ]
            for run_number, places in enumerate(sorting.taper, 1)
            for at in places
        ]
        print_table(["Lot", "Run", "Step", "Group", "555"], rows, range(1, 5))
        print(f"Groups: {max(sorting.groups)}. Runs: {len(sorting.taper)}.", end=" ")
        print(f"Largest step: {sorting.largest_step:.2f} {formula} {viewing}")
    for warning in warnings[: len(contents.refused)] if arguments.json else warnings:
        say(f"{arguments.file}: {warning}")
    return BAD_INPUT if contents.refused else 0
