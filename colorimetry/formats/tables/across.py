"""Tables with a row for each reading."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from colorimetry.formats.contents import Contents, Correction, Draft, Interview, LeftOut
from colorimetry.formats.lights import is_light
from colorimetry.formats.numbers import is_blank, try_number
from colorimetry.formats.quantities import hint_in_title, split_hint
from colorimetry.formats.tables import Row, labels
from colorimetry.formats.tables.guessing import Guesses, has_numbers
from colorimetry.formats.tables.heading_rows import find_headings
from colorimetry.formats.tables.headings import spelling
from colorimetry.formats.tables.layout import Layout
from colorimetry.formats.tables.rows import RowReader
from colorimetry.formats.tables.settings import Settings
from colorimetry.i18n import gettext as _
from colorimetry.readings import Role

_ROWS_LOOKED_AT = 60


class Across:
    def __init__(self, notes: Sequence[str], contents: Contents, interview: Interview) -> None:
        """`notes` are the lines above the headings."""
        self.notes, self.contents, self.interview = notes, contents, interview
        self._named = ""
        self.can_shift = contents.format in {"csv", "tsv"}
        self.settings = Settings(notes, contents)
        self.settings.hint = self.settings.hint or hint_in_title(contents.title)

    def read(
        self, layout: Layout, source: Iterable[Row], *, guesses: bool = True
    ) -> Iterator[Draft]:
        unread: list[Row] = []
        rest = iter(source)
        self._next: Layout | None = layout
        while self._next:
            layout, self._next = self._next, None
            first = [*unread, *islice(rest, _ROWS_LOOKED_AT - len(unread))]
            self._begin(layout, first, guesses=guesses)
            ahead = iter(first)
            drafts = _without_footer(self._drafts(chain(ahead, rest)))
            yield from self._with_lights_joined(drafts) if self._joins_lights else drafts
            unread = list(ahead)
        self.settings.finish()

    def _begin(self, layout: Layout, first: Sequence[Row], *, guesses: bool) -> None:
        corner = [each for at in layout.unknown if is_light(each := layout.headings[at])]
        self.reader = reader = RowReader(layout, [*self.notes, *corner], self.interview)
        self.settings.apply_to(reader)
        if any(spelling(each) in {"angle", "aspecular", "winkel"} for each in layout.headings):
            self.contents.warn(
                _("The file has a column of angles, which is not read. Send one angle only.")
            )
        self._markers, self._joins_lights = [], False
        if not guesses:
            reader.details = dict(layout.details)
        else:
            guessed = Guesses(reader, first)
            self._markers, self._joins_lights = guessed.markers, guessed.has_found_light
        self._light_column = None if reader.spectrum else reader.details.get("illuminant")
        if self._light_column is not None:
            data = [cells for _line, cells in first if has_numbers(reader, cells)]
            lights = ["".join(each[self._light_column :][:1]).strip() for each in data]
            self._joins_lights |= bool(lights) and bool(lights[0]) and not all(lights)
            names = (reader.draft(None, each).name for each in data)
            self._joins_lights |= len(set(lights)) > 1 and not all(names)
        if (
            self._joins_lights
            or any(reader.light)
            or any(each.affix for each in layout.coordinates)
        ):
            self.contents.corrections.add(Correction.LIGHT)

    def _drafts(self, rows: Iterator[Row]) -> Iterator[tuple[Draft, bool]]:
        """Each with whether it could be part of a footer."""
        reader, headings = self.reader, list(self.reader.layout.headings)
        standards: dict[object, str] = {}
        light, last_line, after_gap, has_read, after_summary = "", 0, False, False, False
        are_differences = False
        for line, cells in rows:
            # Joined exports repeat their headings, and may change them.
            if cells == headings or cells[0].startswith("```"):
                are_differences = False
                continue
            if self._joins_lights:
                cells, light = self._with_light(cells, light)
            draft = reader.draft(line or None, cells, can_shift=self.can_shift)
            after_gap |= has_read and line > last_line + 1
            last_line = line
            if draft.error and (again := find_headings([(line, cells)])):
                self._next = again[1]
                return
            if draft.error and self._states_a_setting(cells):
                draft.left_out = LeftOut.USED
            elif draft.error and not has_read and _gives_units(cells, reader):
                self.contents.warn(_("Line %d gives units, and was left out.") % line)
                continue
            are_differences |= bool(draft.error) and sum(map(labels.is_difference, cells)) >= 3
            if are_differences:
                draft.left_out = LeftOut.OTHER
            elif not draft.left_out:
                self._mark_summary(draft, cells, after_summary)
            after_summary = draft.left_out is LeftOut.SUMMARY
            if draft.error and not draft.left_out:
                yield from self._unread(draft, cells, after_gap)
                continue
            if not draft.error:
                has_read, after_gap = True, False
                self.settings.note(draft)
            if reader.beside and not draft.left_out:
                yield from self._standard(draft, cells, standards)
            yield draft, False

    def _states_a_setting(self, cells: Sequence[str]) -> bool:
        filled = [each for each in cells if each.strip()]
        if (
            len(filled) > 4
            or has_numbers(self.reader, cells)
            or not self.settings.take(" ".join(filled))
        ):
            return False
        self.settings.apply_to(self.reader)
        return True

    def _with_light(self, cells: Sequence[str], light: str) -> tuple[list[str], str]:
        """A light that is written once holds for the rows beneath it, as in a merged cell."""
        assert self._light_column is not None
        filled = [*cells, *[""] * (self._light_column + 1 - len(cells))]
        light = filled[self._light_column] = filled[self._light_column].strip() or light
        return filled, light

    def _mark_summary(self, draft: Draft, cells: Sequence[str], after_summary: bool) -> None:
        if draft.role and "role" in self.reader.layout.details:
            return
        marks = (cells[at] for at in self._markers if at < len(cells))
        for label in (draft.name, *marks):
            word = labels.summary_word(label)
            if word in labels.DOUBTFUL:
                is_summary = after_summary or _is_a_deviation(draft, self.settings.read[-2:])
            else:
                is_summary = bool(word) or (after_summary and spelling(label) in {"std", "s", "n"})
            if is_summary:
                draft.left_out, draft.name = LeftOut.SUMMARY, label
                return

    def _unread(
        self, draft: Draft, cells: Sequence[str], after_gap: bool
    ) -> Iterator[tuple[Draft, bool]]:
        filled = [each.strip() for each in cells if not is_blank(each)]
        if not filled or has_numbers(self.reader, cells) or len(filled) > 4 + 4 * after_gap:
            yield draft, False
            return
        # A lot's name with no values beside it is a mistake, and must be reported as one.
        is_prose = bool(
            re.search(r"[:=]|^\W\W|^#\s|(?i:^end\b)|(?:[^\W\d]{2,}\W+){3}", filled[0][:200])
        )
        if filled[0].startswith(("# ", "//")):
            draft.left_out = LeftOut.OTHER
        draft.name = draft.name or filled[0]
        yield draft, after_gap or is_prose

    def _standard(
        self, batch: Draft, cells: Sequence[str], known: dict[object, str]
    ) -> Iterator[tuple[Draft, bool]]:
        """The standard that stands beside this batch, unless an earlier row gave the same."""
        if batch.role is Role.STANDARD:
            known[batch.name, batch.coordinates] = batch.name
        elif standard := self.reader.standard_beside(batch.line, cells):
            key = standard.name, standard.coordinates
            if key not in known:
                self._named = batch.name or (self._named if self._joins_lights else "")
                standard.name = known[key] = standard.name or self._named or _("Standard")
                self.settings.note(standard)
                yield standard, False
            batch.role, batch.is_standard_guessed = Role.BATCH, not batch.standard
            batch.standard = known[key]

    def _with_lights_joined(self, drafts: Iterable[Draft]) -> Iterator[Draft]:
        """Rows of one name under different lights are one reading."""
        listed, open_ones = list(drafts), dict[object, Draft]()
        names: dict[Role | None, str] = {}
        for draft in (each for each in listed if each.coordinates and not each.left_out):
            # A name may be written on its first light's row only.
            names[draft.role] = name = draft.name or names.get(draft.role, "")
            who = name, draft.role, draft.lot, draft.roll, draft.conditions
            first, own = open_ones.setdefault(who, draft), draft.coordinates[0]
            lights = {(each.illuminant, each.observer) for each in first.coordinates}
            is_another = (
                draft.standard not in {"", first.standard} and not draft.is_standard_guessed
            )
            if is_another or (own.illuminant, own.observer) in lights:
                open_ones[who] = draft
            else:
                first.coordinates, draft.left_out = (*first.coordinates, own), LeftOut.USED
        return iter(listed)


def _gives_units(cells: Sequence[str], reader: RowReader) -> bool:
    """Or any other second row of headings, such as “D65” under each of L*, a* and b*."""
    under = [cells[at].strip() for at in reader.colour_columns if at < len(cells)]
    is_labelled = bool(cells[0].strip()) and labels.is_units(cells[0])
    is_unnamed = not any(cells[at].strip() for at in reader.details.values() if at < len(cells))
    if any(try_number(each) is not None for each in under) or not (any(under) or is_labelled):
        return False
    are_units = all(
        labels.is_units(each) or is_light(each) or split_hint(each)[0] for each in under
    )
    return is_labelled or is_unnamed or (are_units and not all(map(is_blank, under)))


def _without_footer(drafts: Iterable[tuple[Draft, bool]]) -> Iterator[Draft]:
    """Notes after the last reading are left out. So are means, unless there is nothing else."""
    waiting: list[Draft] = []
    means: list[Draft] | None = []
    for draft, could_be_footer in drafts:
        if could_be_footer or (waiting and draft.left_out):
            waiting.append(draft)
            continue
        if means is not None and draft.left_out:
            means.append(draft)
            continue
        yield from (*(means or ()), *waiting, draft)
        waiting, means = [], None
    for draft in means or ():
        is_mean = labels.summary_word(draft.name) in labels.MEANS or len(means or ()) == 1
        yield replace(draft, left_out=None) if is_mean else draft
    yield from (replace(each, left_out=each.left_out or LeftOut.OTHER) for each in waiting)


def _is_a_deviation(draft: Draft, above: Sequence[Draft]) -> bool:
    """Too small or too negative for a colour, or the gap between the two rows above."""
    if draft.coordinates and abs(draft.coordinates[0].values[0]) < 5:
        return True
    if draft.spectrum is not None and 0 < len(draft.name) < 8 and draft.spectrum.min() < 0:
        return True
    spectra = [each.spectrum for each in (*above, draft) if each.spectrum is not None]
    if len(spectra) < 3 or len({len(each) for each in spectra}) > 1:
        return False
    first, second, own = spectra
    return bool(abs(abs(second - first) - own).max() <= 0.05 * own.max())
