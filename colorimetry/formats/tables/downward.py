"""Tables whose wavelengths run down the rows."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from colorimetry.arrays import Floats
from colorimetry.errors import BadInput
from colorimetry.formats import limits
from colorimetry.formats.contents import Contents, Correction, Draft, Hint, Interview, LeftOut
from colorimetry.formats.numbers import is_blank, try_number, visible_values
from colorimetry.formats.quantities import hint_in_notes, hint_in_title, split_hint
from colorimetry.formats.tables import Row, labels
from colorimetry.formats.tables.captions import Captions
from colorimetry.formats.tables.headings import Detail, meaning
from colorimetry.formats.tables.runs import (
    FEWEST,
    is_wavelength_heading,
    monotonic_runs,
    nanometres_in,
)
from colorimetry.formats.tables.series import Series, leave_out_what_is_no_sample
from colorimetry.i18n import gettext as _

_LEADING_COLUMNS = 12


@dataclass(frozen=True)
class Run:
    """Wavelengths in one column."""

    column: int
    rows: slice
    unit: float


def _number(cell: str) -> float:
    return np.nan if not cell or (value := try_number(cell)) is None else value


class Grid:
    def __init__(self, rows: Iterable[Row], *, goes_on: bool = False) -> None:
        self.rows: list[Sequence[str]] = []
        self.goes_on, self.width = goes_on, 0
        self._numbers: dict[int, Floats] = {}
        for _line, cells in rows:
            self.rows.append(cells)
            self.width = max(self.width, len(cells))
            limits.check_cells(self.width * len(self.rows), limits.MOST_CELLS_HELD)

    def cell(self, row: int, column: int) -> str:
        return self.rows[row][column].strip() if column < len(self.rows[row]) else ""

    def cells(self, rows: Iterable[int], column: int) -> list[str]:
        return [
            each[column] if column < len(each) else "" for each in map(self.rows.__getitem__, rows)
        ]

    def numbers(self, column: int) -> Floats:
        if column not in self._numbers:
            cells = self.cells(range(len(self.rows)), column)
            self._numbers[column] = np.array(list(map(_number, cells)))
        return self._numbers[column]

    def heading(self, row: int, column: int) -> str:
        """What stands in the two rows above."""
        return " ".join(self.cell(at, column) for at in range(max(0, row - 2), row)[::-1]).strip()

    def runs(
        self, column: int, within: slice = slice(0, None), *, is_known: bool = False
    ) -> list[Run]:
        """`is_known` where a person has said that the column holds wavelengths."""
        numbers, found, heading = self.numbers(column), list[Run](), ""
        for part in monotonic_runs(numbers[within]):
            start, stop = part.start + within.start, part.stop + within.start
            # A line with one number, such as a count of points, is not yet a point.
            while (
                start < stop
                and sum(not is_blank(each) for each in self.rows[start][: column + 9]) < 2
            ):
                start += 1
            heading = "nm" if is_known else self.heading(start, column) if not found else heading
            goes_on = self.goes_on and stop == len(self.rows)
            is_other = labels.is_raw(heading) or "pixel" in heading.lower()
            unit = nanometres_in(numbers[start:stop], heading, goes_on=goes_on)
            if unit and (is_wavelength_heading(heading) or not is_other):
                found.append(Run(column, slice(start, stop), unit))
        return found

    def first_runs(self) -> list[Run]:
        """Those of the leftmost column that has any, unless another is headed as wavelengths."""
        found = [runs for at in range(min(self.width, _LEADING_COLUMNS)) if (runs := self.runs(at))]
        named = (
            runs
            for runs in found
            if is_wavelength_heading(self.heading(runs[0].rows.start, runs[0].column))
        )
        return next(named, found[0] if found else [])


class Downward:
    def __init__(
        self,
        grid: Grid,
        contents: Contents,
        interview: Interview,
        chosen: Collection[int] = (),
    ) -> None:
        """`chosen` are the columns that a person has marked as samples, if any."""
        self.grid, self.contents, self.interview, self.chosen = grid, contents, interview, chosen

    def read(self, runs: Sequence[Run]) -> Iterator[Draft]:
        """Several runs in one column are spectra that stand beneath each other."""
        grid, end, captions = self.grid, 0, None
        first_hint = None
        for run, following in zip(runs, [*runs[1:], None], strict=True):
            stop = following.rows.start if following else len(grid.rows)
            if captions is None or run.rows.start > end:
                above = grid.rows[end : run.rows.start]
                captions = Captions(above, len(grid.rows[run.rows.start]))
            own = self._own_wavelengths(run, slice(run.rows.start, stop), captions)
            series = list(self._series(own, captions))
            hint = hint_in_notes(captions.notes) or first_hint or self._hint_elsewhere(runs)
            for each in series:
                each.draft.hint = each.draft.hint or hint
                each.draft.full_scale = each.draft.full_scale or (hint and hint.full_scale)
            if not self.chosen:
                leave_out_what_is_no_sample(series)
            for each in (one for one in series if one.draft.left_out):
                each.draft.name = each.draft.name or each.text
            if run is runs[0]:
                self.contents.layout, first_hint = _layout(series, captions), hint
            yield from (each.draft for each in series)
            end = min(stop, max(each.rows.stop for each in own))

    def _hint_elsewhere(self, runs: Sequence[Run]) -> Hint | None:
        footer = [" ".join(each) for each in self.grid.rows[runs[-1].rows.stop :][:200]]
        return hint_in_notes(footer) or hint_in_title(self.contents.title)

    def _own_wavelengths(self, first: Run, block: slice, captions: Captions) -> list[Run]:
        """Each sample may have a column of wavelengths to itself."""
        found, grid = [first], self.grid
        for column in range(first.column + 1, grid.width):
            start = _number(grid.cell(block.start, column)) * first.unit
            is_named = any(map(is_wavelength_heading, captions.over(column)))
            if column in self.chosen or not (is_named or start >= 100):
                continue
            runs = [each for each in grid.runs(column, block)[:1] if each.unit == first.unit]
            if runs and (is_named or self._is_like(runs[0], found[-1], captions)):
                found += runs
                self.contents.corrections.add(Correction.WAVELENGTHS)
        return found

    def _is_like(self, run: Run, before: Run, captions: Captions) -> bool:
        """Values can rise steadily too, but not in the same steps and under the same heading."""
        steps = (np.abs(np.diff(self.grid.numbers(x.column)[x.rows])) for x in (run, before))
        ours, theirs = map(np.median, steps)
        is_headed_alike = captions.over(run.column)[-1:] == captions.over(before.column)[-1:]
        is_apart = run.column > before.column + 1
        return bool(is_apart and (is_headed_alike or run.unit == 1) and 0.2 < ours / theirs < 5)

    def _series(self, runs: Sequence[Run], captions: Captions) -> Iterator[Series]:
        for run, following in zip(runs, [*runs[1:], None], strict=True):
            rows = range(run.rows.start, run.rows.stop)
            right = range(run.column + 1, following.column if following else self.grid.width)
            left = range(run.column if run is runs[0] else 0)
            tags = self._tags([*left, *right], run, captions) if len(runs) == 1 else []
            values = [at for at in right if at not in tags and self._has_numbers(at, run)]
            if not values or self.chosen:
                values += [at for at in left if at not in tags and self._has_numbers(at, run)]
            values = [at for at in values if at in self.chosen] if self.chosen else values
            self._refuse_split_numbers(values, run, captions)
            if run is not runs[0]:
                yield Series(Draft(None, left_out=LeftOut.USED), ())
            for said, its_rows in self._groups(tags, rows, run):
                for column in values:
                    tagged = dict(zip(tags, said, strict=True))
                    draft = captions.draft(column, run.column, values, tagged, self.interview)
                    yield self._filled(draft, column, run, its_rows, captions, tagged)

    def _has_numbers(self, column: int, run: Run) -> bool:
        """A few beside a long spectrum are notes."""
        count = np.isfinite(self.grid.numbers(column)[run.rows]).sum()
        return bool(count >= min(FEWEST, (run.rows.stop - run.rows.start) / 2))

    def _tags(self, columns: Sequence[int], run: Run, captions: Captions) -> list[int]:
        """The columns that say on every row which sample it is of."""
        found, rows = [], range(run.rows.start, run.rows.stop)
        for column in (each for each in columns[: 2 * _LEADING_COLUMNS] if each not in self.chosen):
            cells = {each.strip() for each in self.grid.cells(rows, column)}
            is_text = np.isnan(self.grid.numbers(column)[run.rows]).all()
            is_named = any(isinstance(meaning(each), Detail) for each in captions.over(column))
            is_id = all(map(str.isdecimal, cells)) and (column < run.column or is_named)
            is_few = len(cells) <= len(rows) / FEWEST and not any(map(is_blank, cells))
            # A remark that is the same on every row of the file names no sample.
            is_remark = is_text and column > run.column and not is_named and len(cells) == 1
            if is_remark and len(self.grid.rows) < 2 * len(rows):
                continue
            if is_few and (is_text or (is_id and len(columns) > 1)):
                found.append(column)
        return found

    def _groups(
        self, tags: Sequence[int], rows: range, run: Run
    ) -> Iterator[tuple[tuple[str, ...], list[int]]]:
        groups, numbers = defaultdict(list), self.grid.numbers(run.column)
        for row in rows:
            groups[tuple(self.grid.cell(row, each) for each in tags)].append(row)
        for said, its in groups.items():
            # Each wavelength as often as the next: that many readings, a row of each in turn.
            counts = set(np.unique(numbers[its], return_counts=True)[1].tolist())
            turns = counts.pop() if len(counts) == 1 else 1
            yield from ((said, its[turn::turns]) for turn in range(turns))

    def _refuse_split_numbers(self, values: Sequence[int], run: Run, captions: Captions) -> None:
        unheaded = [at for at in values if not captions.over(at) and captions.over(at - 1)]
        rows = range(run.rows.start, run.rows.stop)
        cells = (each for at in values for each in self.grid.cells(rows, at))
        if unheaded and self.contents.format == "csv" and all(map(str.isdecimal, cells)):
            raise BadInput(
                _(
                    "The rows have more cells than there are headings. Perhaps commas are used "
                    "both between the values and as the decimal mark. Export the file with "
                    "semicolons."
                )
            )

    def _filled(
        self,
        draft: Draft,
        column: int,
        run: Run,
        rows: list[int],
        captions: Captions,
        tagged: dict[int, str],
    ) -> Series:
        headings = captions.over(column) or [draft.name]
        hints = (split_hint(each) for each in (*captions.over(column), *tagged.values()))
        ranked = sorted(((bool(rest), not hint.is_certain), hint) for hint, rest in hints if hint)
        draft.hint = ranked[0][1] if ranked else None
        nm = np.round(self.grid.numbers(run.column)[rows] * run.unit, 6)
        order = np.argsort(nm, kind="stable")
        cells = self.grid.cells([rows[at] for at in order.tolist()], column)
        is_percent = any("%" in each for each in (*headings, cells[len(cells) // 2]))
        draft.full_scale = 100 if is_percent else draft.hint and draft.hint.full_scale
        filled = [at for at, cell in enumerate(cells) if not is_blank(cell)] or [0]
        kept = slice(filled[0], filled[-1] + 1)
        try:
            if kept.stop < len(cells) and nm[order][kept][-1] < 700:
                said = _(
                    "The spectrum stops at %g nm, and must reach 700. Export the reading again."
                )
                raise BadInput(said % nm[order][kept][-1])
            wavelengths, values = visible_values(cells[kept], tuple(nm[order][kept].tolist()))
        except BadInput as error:
            draft.error = str(error)
            kinds = (labels.kind_of_column(each, ()) for each in headings)
            draft.left_out = next(filter(None, kinds), None)
        else:
            # A wavelength that was rounded may come twice.
            distinct, places, counts = np.unique(
                wavelengths, return_inverse=True, return_counts=True
            )
            draft.wavelengths = tuple(distinct.tolist())
            draft.spectrum = np.bincount(places, values) / counts
        return Series(draft, headings)


def _layout(series: Sequence[Series], captions: Captions) -> str:
    """Without the samples' names, which change from file to file."""
    first = next((each.draft for each in series if each.draft.wavelengths), Draft(None))
    hints = sorted({str(each.draft.hint) for each in series})
    span = [f"{each:.0f}" for each in first.wavelengths[:2] + first.wavelengths[-1:]]
    return "|".join(["downward", *captions.labels, *span, *hints])
