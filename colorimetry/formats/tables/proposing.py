"""A first guess at a mapping, and what a mapping would make of a table's first rows."""

from collections.abc import Sequence
from contextlib import suppress

from colorimetry.formats.contents import Contents, Interview, Unanswered
from colorimetry.formats.numbers import try_number
from colorimetry.formats.records import settle
from colorimetry.formats.tables import Row, mapping
from colorimetry.formats.tables.heading_rows import find_headings
from colorimetry.formats.tables.headings import Detail, meaning
from colorimetry.formats.tables.mapping import Mapping
from colorimetry.formats.tables.rows import column_letters
from colorimetry.formats.tables.transposed import find_column

MOST_TRIED = 8
_AXES = {"lab": "Lab", "lch": "LCh", "xyz": "XYZ"}


def first_data_row(head: Sequence[Row]) -> int:
    if found := find_column(head):
        return found[0]
    if headings := find_headings(head):
        return min(headings[0] + 1, len(head) - 1)
    return mapping.first_row_of_numbers(head) or 0


def best_guess(head: Sequence[Row]) -> Mapping:
    start, roles = first_data_row(head), dict[int, str]()
    line, headings = head[start - 1] if start else (0, ())
    if found := find_column(head):
        return Mapping({column_letters(found[1]): mapping.WAVELENGTH}, line)
    rows = [cells for _line, cells in head[start : start + MOST_TRIED]]
    columns = [
        [try_number(each[at]) for each in rows if at < len(each)]
        for at in range(len(rows[0][:500]))
    ]
    for at, heading in enumerate(headings):
        if isinstance(known := meaning(heading), Detail) and known.name in mapping.HEADINGS:
            roles |= {at: known.name} if known.name not in roles.values() else {}
    roles |= _colour_roles(head[start - 1 : start] if start else (), columns)
    texts = (at for at, each in enumerate(columns) if at not in roles and each[0] is None)
    if "name" not in roles.values() and (name := next(texts, None)) is not None:
        roles[name] = "name"
    return Mapping({column_letters(at): role for at, role in roles.items()}, line)


def _colour_roles(
    headings: Sequence[Row], columns: Sequence[Sequence[float | None]]
) -> dict[int, str]:
    if known := find_headings(headings):
        if known[1].spectra:
            return {min(known[1].spectra[0].columns): mapping.SPECTRUM}
        first = known[1].coordinates[0]
        return dict(zip(first.columns, _AXES.get(first.space, ""), strict=False))
    # Counts and years are whole numbers, and measurements seldom are.
    peaks = [
        max(map(abs, numbers)) if any(each % 1 for each in numbers) else None
        for numbers in ([each for each in column if each is not None] for column in columns)
    ]
    for size, roles in ((16, [mapping.SPECTRUM]), (3, ["L", "a", "b"])):
        for at in range(len(peaks) - size + 1):
            if all(each is not None and each < 200 for each in peaks[at : at + size]):
                return dict(enumerate(roles, at))
    return {}


def try_mapping(chosen: Mapping, head: Sequence[Row]) -> Contents:
    """Raises BadInput. As with a whole file, the contents may come back with questions."""
    contents = Contents()
    if not chosen.with_role(mapping.WAVELENGTH):
        below = sum(line <= chosen.heading_line for line, _cells in head)
        head = head[: max(below, first_data_row(head)) + MOST_TRIED]
    interview = Interview(contents, chosen.answers)
    with suppress(Unanswered):
        settle(mapping.read(chosen, head, iter(()), contents, interview), contents, interview)
    return contents
