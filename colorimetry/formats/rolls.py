"""Finds a lot's rolls under headings other than “Roll”.

Rows of one lot with no roll replace each other, so a missed column lets a pass hide a failure.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from colorimetry.formats.contents import Draft, Interview, Record
from colorimetry.formats.positions import roll_and_position
from colorimetry.formats.tables.headings import is_of_rolls, spelling
from colorimetry.formats.text import tidy
from colorimetry.i18n import gettext as _
from colorimetry.readings import LONGEST_NAME, name_key

# The answer is a column's heading, or NO_COLUMN.
KEY, NO_COLUMN = "rolls", "none"
_PREFIX = "rolls:"

# Such as 3, R-07 or B, and unlike 0.42, 98 % or Pass.
_COULD_BE_A_ROLL = re.compile(r"(?=.*\d)\w[\w/# -]{0,19}|[A-Za-z]")


def name_rolls(drafts: Iterable[Draft]) -> None:
    """By all such columns, since any of them may be the one that differs."""
    for draft in drafts:
        if draft.lot and not draft.roll:
            cells = (cell.strip() for heading, cell in draft.other_cells if is_of_rolls(heading))
            draft.roll = " / ".join(filter(None, cells))


def could_have_rolls(record: Record) -> bool:
    return bool(record.other_cells) and not roll_and_position(record.roll)[0]


def ask_about_rolls(records: Iterable[Record], interview: Interview) -> None:
    """Raises Unanswered if a column that was not read tells apart the rows of one lot."""
    if interview.given.get(KEY):
        return
    lots: dict[object, dict[object, Record]] = defaultdict(dict)
    for each in (each for each in records if each.lot and could_have_rolls(each)):
        lot = name_key(each.standard), name_key(each.lot), each.order, each.roll
        # Rows that share a name have a question of their own.
        lots[lot, each.reading.conditions].setdefault(name_key(each.name) or each.row, each)
    for rows in (list(each.values()) for each in lots.values() if len(each) > 1):
        if headings := _telling_apart(rows):
            said = _("Lot “%(lot)s” has %(count)d rows, and no column of rolls. What are the rows?")
            choices = {each: _as_rolls(each) for each in headings}
            attempts = _("Separate attempts: judge each reading, and the last one counts")
            text = said % {"lot": rows[0].lot, "count": len(rows)}
            interview.insist(KEY, text, choices | {NO_COLUMN: attempts})


def choices_for_repeats(rows: Sequence[Record]) -> dict[str, str]:
    """More answers to the question about rows that share a name. See `as_stored`."""
    headings = _telling_apart(rows) if all(map(could_have_rolls, rows)) else []
    return {_PREFIX + each: _as_rolls(each) for each in headings}


def as_stored(answers: Mapping[str, str]) -> dict[str, str]:
    """Rolls can have repeats of their own, so that question must stay free to be asked again."""
    others = {key: value for key, value in answers.items() if key != "repeats"}
    if (repeats := answers.get("repeats", "")).startswith(_PREFIX):
        return others | {KEY: repeats.removeprefix(_PREFIX)}
    return dict(answers)


def _as_rolls(heading: str) -> str:
    return _("Rolls, named in the column “%s”") % heading


def _telling_apart(rows: Sequence[Record]) -> list[str]:
    columns: dict[str, set[str]] = defaultdict(set)
    for heading, cell in (pair for each in rows for pair in each.other_cells):
        if cell := cell.strip():
            columns[heading].add(cell)
    return [
        heading
        for heading, cells in columns.items()
        if len(cells) > 1 and all(map(_COULD_BE_A_ROLL.fullmatch, cells))
    ]


def possible_answers(records: Iterable[Record]) -> dict[str, str]:
    headings = (name for each in records for name, _cell in each.other_cells)
    return dict.fromkeys([*headings, NO_COLUMN], "")


def with_rolls(records: Sequence[Record], interview: Interview) -> Sequence[Record]:
    """From the column that the answer names."""
    heading = interview.given.get(KEY) or NO_COLUMN
    if heading == NO_COLUMN or not any(map(could_have_rolls, records)):
        return records
    choices = possible_answers(records)
    if heading not in choices:
        heading = next((e for e in choices if spelling(e) == spelling(heading)), heading)
    replace(interview, given={KEY: heading}).answered(KEY, choices)
    return [_named(each, heading) if could_have_rolls(each) else each for each in records]


def _named(record: Record, heading: str) -> Record:
    """Any position that it has follows the roll's name."""
    cell = dict(record.other_cells).get(heading, "")
    return replace(record, roll=tidy(f"{cell} {record.roll}")[:LONGEST_NAME])
