"""`diff` and `read`, which need neither a database nor Django."""

import re
from argparse import Namespace

from colorimetry.breakdown import Breakdown
from colorimetry.colours import Colour, Space, labs
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Record
from colorimetry.formats.numbers import number as parse_number
from colorimetry.formulas import parse_formula
from colorimetry.illuminants import Viewing
from colorimetry.readings import Reading, Role
from colorimetry.rule import Outcome
from colorimetry.terms import DifferenceCheck, Terms
from colorimetry.verdicts import judge
from portal.cli.files import read_file
from portal.cli.output import number, print_json, print_table
from portal.services import say


def terms_from(arguments: Namespace) -> Terms:
    viewing = Viewing(arguments.illuminant, arguments.observer)
    return Terms((DifferenceCheck(parse_formula(arguments.formula), viewing, arguments.cf),))


def diff(arguments: Namespace) -> int:
    terms = terms_from(arguments)
    standard, batch = (
        _typed(flag, getattr(arguments, flag), Space(arguments.space), terms.main.viewing)
        for flag in ("standard", "batch")
    )
    [verdict] = judge(terms, [standard], [batch])
    result, shown = verdict.main, Breakdown(terms.main, verdict.main)
    if arguments.json:
        print_json(
            {
                "de": result.value,
                "components": result.components,
                "verdict": verdict.outcome,
                "words": shown.words,
                "method": terms.main.method,
                "near_neutral": shown.near_neutral,
            }
        )
    else:
        rows = [[each.name, number(each.value, "+"), each.words] for each in shown.components]
        print_table(["dE", shown.de, f"{verdict.outcome.label} ({terms.main})"], rows, range(1, 2))
        if shown.near_neutral:
            print("The standard is near-neutral (C* at most 4), so chroma and hue are left out.")
    return int(verdict.outcome is not Outcome.PASS)


def _typed(flag: str, text: str, space: Space, viewing: Viewing) -> Reading:
    cells = re.split(r"\s*;\s*" if ";" in text else r"\s*,\s*|\s+", text.strip())
    try:
        if len(cells) != 3:
            raise BadInput(f"Give three numbers, such as 52.1,-3.4,18, and not “{text}”.")
        values = [parse_number(cell, f"Value {place}") for place, cell in enumerate(cells, 1)]
        return Reading(Colour.coordinates(space, values, viewing))
    except BadInput as error:
        raise BadInput(f"--{flag}: {error}") from None


def read(arguments: Namespace) -> int:
    viewing = Viewing(arguments.illuminant, arguments.observer)
    contents = read_file(arguments.file, arguments)
    records = contents.records
    computed = labs([record.colour for record in records], viewing).tolist()
    found = [
        lab if each.colour.under(viewing) else None
        for each, lab in zip(records, computed, strict=True)
    ]
    for other in {each.colour.viewing for each in records if not each.colour.under(viewing)}:
        assert other is not None
        contents.warn(
            f"Values under {other} cannot be converted to {viewing}. To see them, give "
            f"--illuminant {other.illuminant} --observer {other.observer}."
        )
    warnings = [f"{each} It was left out." for each in contents.refused]
    warnings += map(str, contents.warnings)
    if arguments.json:
        readings = list(map(_as_json, records, found))
        refused = len(contents.refused)
        print_json(
            {
                "format": contents.format,
                "warnings": warnings,
                "refused": refused,
                "readings": readings,
            }
        )
        return 0
    rows = [
        [
            each.label,
            each.role or "",
            each.standard,
            *map(number, lab or [None] * 3),
            str(each.reading.conditions),
        ]
        for each, lab in zip(records, found, strict=True)
    ]
    print_table(["Name", "Role", "Standard", "L*", "a*", "b*", "Conditions"], rows, range(3, 6))
    print(f"{len(rows)} readings, {contents.format}, Lab under {viewing}")
    for warning in warnings:
        say(f"{arguments.file}: {warning}")
    return 0


def _as_json(record: Record, lab: list[float] | None) -> dict[str, object]:
    reading = record.reading.to_json()
    return {
        "name": record.label,
        "role": record.role or Role.BATCH,
        "standard": record.standard,
        "lab": lab,
        "lot": record.lot,
        "order": record.order,
        "roll": record.roll,
        "measured_at": reading.get("measured_at"),
        "conditions": reading.get("conditions", {}),
        "instrument": reading.get("instrument", {}),
    }
