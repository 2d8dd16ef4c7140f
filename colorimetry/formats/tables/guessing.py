"""What a column holds, from its values, where its heading does not say."""

import re
from collections.abc import Callable, Sequence

from colorimetry.formats.lights import is_light
from colorimetry.formats.numbers import is_blank, try_number
from colorimetry.formats.quantities import split_hint
from colorimetry.formats.tables import Row, labels
from colorimetry.formats.tables.rows import ROLES, RowReader

_NAMING = labels.word_list("name id sample piece specimen code no nr number item batch lot shade")
_NOT_NAMING = labels.word_list(
    """year month day week hour date time jahr monat año anno année yıl 年 月 日 temp temperature
    operator user comment comments note notes remark remarks result status judgement verdict
    unnamed index rep replicate"""
)
_NO_NAME = re.compile(
    r"(?i)\d{1,4}[./-]\d\d?[./-]\d{1,4}\b.*|\d\d?:\d\d.*|pass|fail|ok|yes|no|true|false|sc[ie]"
)
_MOST_COLUMNS = 60


class Guesses:
    """Tells the reader what it finds."""

    def __init__(self, reader: RowReader, rows: Sequence[Row]) -> None:
        self.reader, layout = reader, reader.layout
        self._rows = [cells for _line, cells in rows if has_numbers(reader, cells)]
        self._free = layout.unknown[:_MOST_COLUMNS]
        is_named = bool(layout.details.keys() & {"name", "lot"})
        self.has_found_light = not reader.spectrum and self._take("illuminant", _are_lights)
        self._take("observer", lambda cells: all(re.fullmatch(r"(10|2) ?°", x) for x in cells))
        has_roles = self._take("role", _are_roles)
        if reader.spectrum:
            where = [*self._free, *layout.conditions, *layout.details.values()]
            reader.quantity_column = self._first(where, _are_quantities)
        # Where a row may be marked as a summary: beside the numbers of repeats, or in the margin.
        self.markers = [at for at in self._free if at == 0 or _are_counts(self._cells(at))]
        self.markers += [layout.details[each] for each in ("roll", "lot") if each in layout.details]
        width = len(layout.headings)
        whole = [each for each in self._rows if not "".join(each[width:]).strip()]
        ends = [each[width - 1 : width] for each in whole] or [
            re.findall(r"\d+$", layout.headings[-1])
        ]
        reader.ends_in_numbers = all(each and try_number(each[0]) is not None for each in ends)
        if not is_named:
            reader.details.pop("name", None)
            name = self._name_column()
            if name is not None or has_roles:
                reader.details["name"] = reader.details["role"] if name is None else name

    def _cells(self, column: int) -> list[str]:
        cells = (each[column].strip() for each in self._rows if column < len(each))
        return [each for each in cells if not is_blank(each) and not labels.summary_word(each)]

    def _first(self, columns: Sequence[int], test: Callable[[list[str]], bool]) -> int | None:
        return next((at for at in columns if (cells := self._cells(at)) and test(cells)), None)

    def _take(self, detail: str, test: Callable[[list[str]], bool]) -> bool:
        if detail in self.reader.details or (column := self._first(self._free, test)) is None:
            return False
        self.reader.details[detail] = column
        self._free = [each for each in self._free if each != column]
        return True

    def _name_column(self) -> int | None:
        ranks = {at: self._as_names(at) for at in self._free if at != self.reader.quantity_column}
        return max((at for at in ranks if ranks[at]), key=ranks.__getitem__, default=None)

    def _as_names(self, column: int) -> int:
        """How well the column would name the readings, or 0 if not at all."""
        cells, words = (
            self._cells(column),
            set(labels.words_in(self.reader.layout.headings[column])),
        )
        if not cells:
            # All that it has are words such as “Average”, or nothing.
            return int(column == 0)
        if words & _NOT_NAMING or all(map(_NO_NAME.fullmatch, cells)):
            return 0
        is_distinct, is_called_so = len(set(cells)) == len(cells), bool(words & _NAMING)
        if all(try_number(each) is not None for each in cells):
            is_year = all(re.fullmatch(r"(19[89]|20[0-4])\d", each) for each in cells)
            is_number = all(each.isdecimal() for each in cells) and is_distinct and not is_year
            return 2 if is_called_so else int(column == 0 and is_number)
        if column > max(self.reader.colour_columns, default=0) and not is_called_so:
            return int(is_distinct and len(cells) == len(self._rows))
        return 3 + 2 * is_called_so + is_distinct + 3 * (column == 0 and len(set(cells)) > 1)


def has_numbers(reader: RowReader, cells: Sequence[str]) -> bool:
    """Whether most of the colour's columns do."""
    columns = reader.colour_columns
    some = columns[:: len(columns) // 8 + 1]
    return 2 * sum(at < len(cells) and try_number(cells[at]) is not None for at in some) > len(some)


def _are_lights(cells: list[str]) -> bool:
    return all(is_light(each, is_expected=True) for each in cells) and any(map(is_light, cells))


def _are_roles(cells: list[str]) -> bool:
    return (
        all(each.lower() in ROLES for each in cells) and len({ROLES[x.lower()] for x in cells}) > 1
    )


def _are_quantities(cells: list[str]) -> bool:
    return all(hint and not rest for hint, rest in map(split_hint, cells))


def _are_counts(cells: list[str]) -> bool:
    return all(each.lstrip("#").isdecimal() for each in cells)
