"""Finds the row of headings in a table that has a row for each reading."""

from collections.abc import Sequence
from itertools import pairwise

from colorimetry.formats import limits
from colorimetry.formats.numbers import try_number
from colorimetry.formats.tables import Row, labels
from colorimetry.formats.tables.headings import Detail, meaning
from colorimetry.formats.tables.layout import Layout, SpectrumColumns, find_layout

# Weighing a cell as a heading is slow. This many still reach a second row of the greatest width.
_MOST_WEIGHED = limits.MOST_COLUMNS


def find_headings(head: Sequence[Row]) -> tuple[int, Layout] | None:
    weighed = 0
    for index, (_line, cells) in enumerate(head):
        if len(cells) < 3 or _is_plainly_data(cells):
            continue
        if _heads_colours(layout := find_layout(cells)):
            return index, layout
        if (weighed := weighed + sum(map(bool, cells))) > _MOST_WEIGHED:
            break
    return None


def _is_plainly_data(cells: Sequence[str]) -> bool:
    """A quick look at a wide row: no run of wavelengths stands still or turns back twice."""
    some = [each for each in map(try_number, cells[100:116]) if each is not None]
    if len(some) < 16:
        return False
    falls = sum(after <= before for before, after in pairwise(some))
    return len(set(some)) < 4 or 2 < falls < 13


def _heads_colours(layout: Layout) -> bool:
    return bool(layout.coordinates) or any(_is_spectrum(each, layout) for each in layout.spectra)


def _is_spectrum(found: SpectrumColumns, layout: Layout) -> bool:
    """A row of other numbers, such as 378.4, 410.4 and 250.6, heads no spectrum."""
    if try_number(layout.headings[found.columns[0]]) is None:
        return len(found.columns) >= 8 or "nm" in layout.headings[found.columns[0]].lower()
    steps = {round(after - before, 3) for before, after in pairwise(found.wavelengths)}
    is_in_order = list(found.columns) in (sorted(found.columns), sorted(found.columns)[::-1])
    return len(found.columns) >= 8 and (len(steps) == 1 or (is_in_order and min(steps) <= 20))


def with_second_row(layout: Layout, above: Sequence[str], below: Sequence[str]) -> Layout:
    """Headings may run over two rows, with a word such as “Standard” or “D65” over several."""
    headings, width = list(layout.headings), len(layout.headings)
    above, below = ([*each, *[""] * width][:width] for each in (above, below))
    is_data = any(try_number(each) is not None for each in below)
    groups, spanning = [], ""
    for at, heading in enumerate(headings):
        over, under = above[at].strip(), "" if is_data else below[at].strip()
        is_value = not isinstance(meaning(heading), Detail) and bool(heading.strip())
        if not heading.strip() and isinstance(meaning(over or under), Detail):
            headings[at] = over or under
        # A title in the first column spans the rest only if it heads values itself.
        spanning = (over or spanning) if is_value and (at or at not in layout.unknown) else ""
        under = "" if labels.is_units(under) and "%" not in under else under
        groups.append(f"{spanning} {under}".strip())
    found = find_layout(headings, groups) if any(groups) or headings != layout.headings else layout
    return found if _heads_colours(found) else layout
