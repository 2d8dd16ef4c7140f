"""The rows above spectra that run down: headings, names, and labelled details."""

import re
from collections.abc import Mapping, Sequence

from colorimetry.formats.contents import Draft, Interview
from colorimetry.formats.numbers import is_blank, try_number
from colorimetry.formats.quantities import split_hint
from colorimetry.formats.tables import labels
from colorimetry.formats.tables.headings import Axis, Detail, meaning, spelling
from colorimetry.formats.tables.layout import find_layout
from colorimetry.formats.tables.rows import RowReader
from colorimetry.formats.tables.runs import is_wavelength_heading

_MOST_HEADING_ROWS = 4
_WEAK_NAMES = frozenset({"title", "label", "id", "colour", "color"})


def _is_label(cell: str) -> bool:
    return isinstance(meaning(cell), Detail | Axis)


class Captions:
    def __init__(self, above: Sequence[Sequence[str]], width: int) -> None:
        """`width` is that of the rows of numbers."""
        self._above = [[cell.strip() for cell in row] for row in above]
        self._headings = self._heading_rows(width)
        self.notes = [" ".join(row) for row in self._above if row not in self._headings]
        self._readers: dict[tuple[object, ...], RowReader] = {}
        self._labelled: dict[int, list[list[str]]] = {}

    def _heading_rows(self, width: int) -> list[list[str]]:
        """The nearest first."""
        found: list[list[str]] = []
        for row in self._above[::-1][:40]:
            filled = [each for each in row if each]
            is_named = any(map(is_wavelength_heading, row[:12])) and len(filled) > 1
            has_words = any(try_number(each) is None for each in filled[1:])
            fits = len(filled) > 1 and not row[0].endswith((":", "=")) and len(filled) <= width
            if (
                fits
                and is_named
                and not any(
                    is_wavelength_heading(" ".join(x[:12])) and not all(map(labels.is_units, x))
                    for x in found
                )
            ):
                found.append(row)
            elif _is_label(row[0]) and not (
                found == [] and len(filled) == width > 2 and _is_label(row[1])
            ):
                continue
            elif not row[0] or (fits and not found and (has_words or len(filled) > 2)):
                found.append(row)
            elif found and self._names_pairs(row, found[-1]):
                return [*found, ["", *row]]
            elif found and fits and len(filled) > 2 and all(map(labels.is_units, found[-1])):
                found.append(row)
            else:
                break
        return found[:_MOST_HEADING_ROWS]

    def _names_pairs(self, row: Sequence[str], headings: Sequence[str]) -> bool:
        """Cary puts each sample's name over its wavelengths, and the quantity over its values."""
        over = [at for at, cell in enumerate(row) if cell]
        is_over_them = all(
            at < len(headings) and is_wavelength_heading(headings[at]) for at in over
        )
        is_title = len(over) == 1 and (len(row) < 2 or row is not self._above[0] or ":" in row[0])
        return is_over_them and not is_title and len(over) * 2 >= len(list(filter(None, headings)))

    @property
    def labels(self) -> list[str]:
        return [spelling(row[0]) for row in self._above if _is_label(row[0])]

    def over(self, column: int) -> list[str]:
        """Top down."""
        cells = (row[column] for row in self._headings[::-1] if 0 <= column < len(row))
        return [each for each in cells if not is_blank(each)]

    def _details(self, label_column: int) -> list[list[str]]:
        """Rows such as “Lot, K7, K8”, and lines such as “Sample name: K7”."""
        if label_column not in self._labelled:
            rows = [each for each in self._above if each not in self._headings]
            found = [each for each in rows if _is_label("".join(each[label_column:][:1]))]
            for row in rows:
                key, *value = re.split(r"\s*[:=]\s*", row[0].lstrip("# "), maxsplit=1)
                if any(value) and not any(row[1:]) and _is_label(key) and label_column == 0:
                    found.append([key, *value])
            self._labelled[label_column] = found[:60]
        return self._labelled[label_column]

    def draft(
        self,
        column: int,
        wavelength_column: int,
        samples: Sequence[int],
        tags: Mapping[int, str],
        interview: Interview,
    ) -> Draft:
        """All that is said of one column, but its spectrum. `tags` are said on each of its rows."""
        said = [
            (
                row[wavelength_column],
                _value(row, wavelength_column, column, is_only=len(samples) == 1),
            )
            for row in self._details(wavelength_column)
            # With several samples, one value beside a label is about the file.
            if len(samples) == 1 or sum(map(bool, row)) > 2 or not _name(row[wavelength_column])
        ]
        headed = {at: next(filter(_is_label, self.over(at)), "") for at in tags}
        said += [(heading, tags[at]) for at, heading in headed.items() if heading]
        headings = ("Notes", *(heading for heading, _cell in said))
        if headings not in self._readers:
            self._readers[headings] = RowReader(find_layout(headings), (), interview)
        draft = self._readers[headings].draft(None, ["", *(cell for _heading, cell in said)])
        draft.error = ""
        own = next((each for each in self.over(column) if _is_name(each)), "")
        loose = " ".join(tags[at] for at in tags if not headed[at] and _is_name(tags[at]))
        is_weak = all(
            spelling(heading) in _WEAK_NAMES for heading, cell in said if cell == draft.name
        )
        if tags and (draft.name or loose):
            draft.name = " ".join(filter(None, (draft.name or loose, own * (len(samples) > 1))))
        elif own and (not draft.name or is_weak):
            draft.name = own
        return draft


def _value(row: Sequence[str], label: int, column: int, *, is_only: bool) -> str:
    """Where spaces part the columns, a line such as “Date: 15 March 2026” has been split too."""
    is_split = is_only and row[label].endswith(":") and column == label + 1
    return " ".join(row[column:][: 12 if is_split else 1]).strip()


def _name(label: str) -> Detail | None:
    found = meaning(label)
    return found if isinstance(found, Detail) and found.name == "name" else None


def _is_name(heading: str) -> bool:
    hint, rest = split_hint(heading)
    is_general = spelling(heading) in {"value", "values", "data", "processed"}
    return bool(rest) if hint else heading == "1" or not (is_general or labels.is_units(heading))
