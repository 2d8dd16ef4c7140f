"""`diff` and `read`, which need neither a database nor Django."""

from argparse import Namespace

from colorimetry.colours import labs
from colorimetry.errors import BadInput
from colorimetry.formats.backings import SYMBOLS
from colorimetry.formats.contents import Record
from colorimetry.formats.typed import Typed, split_values
from colorimetry.illuminants import Viewing
from colorimetry.judging.rule import Outcome
from colorimetry.judging.verdicts import judge
from colorimetry.readings import Reading, Role
from colorimetry.wording.breakdown import Breakdown
from portal.cli.files import read_file, viewing_from
from portal.cli.judging import described, print_details, terms_from
from portal.cli.output import number, print_json, print_table
from portal.services import say


def diff(arguments: Namespace) -> int:
    terms = terms_from(arguments)
    standard, batch = (
        _typed(arguments, flag, terms.main.viewing) for flag in ("standard", "batch")
    )
    [verdict] = judge(terms, [standard], [batch])
    data, shown = (
        described(arguments, terms, verdict, (standard, batch)),
        Breakdown(terms.main, verdict.main),
    )
    if arguments.json:
        print_json(data | {"method": terms.main.method, "near_neutral": shown.near_neutral})
    else:
        rows = [[each.name, number(each.value, "+"), each.words] for each in shown.components]
        print_table(
            ["dE", shown.de or "-", f"{verdict.outcome.label} ({terms})"], rows, range(1, 2)
        )
        if shown.near_neutral:
            print("The standard is near-neutral (C* at most 4), so chroma and hue are left out.")
        for line in [data["words"]] * (arguments.words != "bs6923") + data["notes"]:
            print(line)
        print_details(data)
    return int(verdict.outcome is not Outcome.PASS)


def _typed(arguments: Namespace, flag: str, viewing: Viewing) -> Reading:
    text, over = getattr(arguments, flag), getattr(arguments, f"{flag}_over")
    backings = dict(item.strip().partition("=")[::2] for item in over.split(",") if over)
    try:
        if not backings.keys() <= SYMBOLS.keys():
            raise BadInput(f"Give readings over backings as R0=60,Rw=80, and not “{over}”.")
        values = split_values(text)
        if arguments.space != "spectrum" and len(values) != 3:
            raise BadInput(f"Give three numbers, such as 52.1,-3.4,18, and not “{text}”.")
        return Typed(
            arguments.space, values, viewing, arguments.start, arguments.step, backings
        ).reading()
    except BadInput as error:
        raise BadInput(f"--{flag}: {error}") from None


def read(arguments: Namespace) -> int:
    viewing = viewing_from(arguments)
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
    noun = "reading" if len(rows) == 1 else "readings"
    print(f"{len(rows)} {noun}, {contents.format}, Lab under {viewing}")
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
        "quantity": record.reading.quantity if record.colour.grid else None,
        "conditions": reading.get("conditions", {}),
        "instrument": reading.get("instrument", {}),
    }
