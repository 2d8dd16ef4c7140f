"""The light, quantity and colour scale that lines of text state for the rows of a table."""

import re
from collections.abc import Sequence
from dataclasses import replace

from colorimetry.formats.contents import Contents, Correction, Draft
from colorimetry.formats.lights import light_in_notes
from colorimetry.formats.quantities import hint_in_notes
from colorimetry.formats.tables.rows import RowReader

# The maker's own name is one word, and says nothing of the scale.
_HUNTER = re.compile(r"(?i)(?:scale|space|system)\W+hunter|hunter\s+l\W{0,2}a\W{0,2}b\b")


class Settings:
    """A line holds for the rows beneath it. One beneath them all holds for those that had none."""

    def __init__(self, notes: Sequence[str], contents: Contents) -> None:
        self._contents, self.read = contents, list[Draft]()
        self.light, self.hint = light_in_notes(notes), hint_in_notes(notes)
        self._is_hunter = any(_HUNTER.search(each[:500]) for each in notes)
        self._is_last = False

    def take(self, text: str) -> bool:
        """Whether this line, which is no reading, states anything."""
        light, hint = light_in_notes([text]), hint_in_notes([text])
        if not (any(light) or (hint and hint.is_certain)):
            return False
        self.light = light[0] or self.light[0], light[1] or self.light[1]
        self.hint, self._is_last = hint or self.hint, True
        self._contents.corrections.add(Correction.LIGHT)
        return True

    def apply_to(self, reader: RowReader) -> None:
        reader.light = self.light[0] or reader.light[0], self.light[1] or reader.light[1]
        reader.hint = self.hint
        if self._is_hunter:
            self._contents.corrections.add(Correction.HUNTER)
            for sets in (reader.coordinates, reader.beside):
                for at, each in enumerate(sets):
                    is_starred = "*" in reader.layout.headings[each.columns[0]]
                    if each.space == "lab" and not is_starred:
                        sets[at] = replace(each, space="hunter")

    def note(self, draft: Draft) -> None:
        self.read.append(draft)
        self._is_last = False

    def finish(self) -> None:
        for draft in self.read if self._is_last else ():
            draft.hint = draft.hint or self.hint
            draft.coordinates = tuple(
                replace(
                    each,
                    illuminant=each.illuminant or self.light[0],
                    observer=each.observer or self.light[1],
                )
                for each in draft.coordinates
            )
