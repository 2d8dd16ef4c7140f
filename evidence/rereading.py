"""Reads an original file again, and holds the stored readings against it."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from math import isclose
from typing import Any

from colorimetry import formats
from colorimetry.errors import BadInput
from colorimetry.formats.contents import READER_VERSION, Contents, Correction, Interview, Unanswered
from colorimetry.formats.specimens import gather
from colorimetry.i18n import gettext as _
from colorimetry.readings import Reading, Role
from evidence.passes import Pass

_MOST_TRIES = 40
# Version 1 of the reader knew fewer headings for these, and averaged across those it missed.
_MISSABLE = ("lot", "roll", "standard")
_MISSED = [each for count in (1, 2, 3) for each in combinations(_MISSABLE, count)]


def alike(one: Any, other: Any) -> bool:
    """Another processor may differ in a number's last bits."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(alike(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(alike, one, other))
    if isinstance(one, float | int) and isinstance(other, float | int):
        return isclose(one, other, rel_tol=1e-9, abs_tol=1e-7)
    return bool(one == other)


def _substance(reading: dict[str, Any], reader: int) -> dict[str, Any]:
    """All that a verdict rests on but the bandpass, which may be an instrument's setting."""
    kept = {key: reading.get(key) for key in ("colour", "repeats", "backings", "properties")}
    conditions = reading.get("conditions", {})
    if reader == 1:
        # It did not notice a heading that says “transmittance”, and knew no gloss.
        conditions, kept["properties"] = conditions | {"mode": None}, None
    return kept | {"colour": reading["colour"] | {"bandpass": None}, "conditions": conditions}


class Rereading:
    def __init__(self, content: bytes, passes: Sequence[Pass]) -> None:
        """`passes` are those of one file that were read with the same answers."""
        self._content, self._passes, self._name = content, passes, passes[0].sha256[:12]
        self._reader, self._tries = min(each.reader for each in passes), 0
        self._corrections: set[Correction] = set()
        self.faults = self._with(passes[0].answers)
        # The reader's corrections since then, if they can be what the faults come from.
        self.causes = [
            _(each.value)
            for each in Correction
            if self.faults and self._reader < READER_VERSION and each in self._corrections
        ]

    def _with(self, answers: Mapping[str, str]) -> list[str]:
        self._tries += 1
        try:
            contents = formats.read(self._content, answers)
            self._corrections |= contents.corrections
            if not contents.questions:
                return self._faults_in(contents, answers)
        except Unanswered:
            pass
        except BadInput as error:
            return [self._unread(str(error))]
        # An older reader took one of the answers for granted.
        question = contents.questions[0]
        for choice in question.choices if self._reader < READER_VERSION else ():
            if self._tries < _MOST_TRIES and not self._with({**answers, question.key: choice}):
                return []
        return [
            self._unread(
                _("The reader now asks a question that it did not ask when the file was sent.")
            )
        ]

    def _faults_in(self, contents: Contents, answers: Mapping[str, str]) -> list[str]:
        if self._reader > 1:
            return list(self._differing(_by_row(contents, answers)))
        # It knew no materials.
        faults = list(self._differing(_by_row(contents, answers, "material")))
        for missed in _MISSED if faults else ():
            with suppress(Unanswered):
                if not any(self._differing(_by_row(contents, answers, "material", *missed))):
                    return []
        return faults

    def _unread(self, why: str) -> str:
        said = _("File %(name)s is not read by this release: %(why)s")
        return said % {"name": self._name, "why": why}

    def _differing(self, found: Mapping[int, Reading]) -> Iterator[str]:
        said = _(
            "File %(name)s, record %(row)d, “%(batch)s”: this release reads other %(what)s than "
            "were stored."
        )
        for row in (row for each in self._passes for row in each.rows):
            stored = _substance(json.loads(row.reading), self._reader)
            ours = (
                _substance(found[row.row].to_json(), self._reader)
                if row.row in found
                else stored | {"colour": None}
            )
            if differing := [key for key in stored if not alike(stored[key], ours.get(key))]:
                what = ", ".join(differing).replace("colour", _("values"))
                yield said % {"name": self._name, "row": row.row, "batch": row.name, "what": what}


def _by_row(contents: Contents, answers: Mapping[str, str], *unseen: str) -> dict[int, Reading]:
    """A row that is now left out, such as an average, still has the values that it had."""
    blank: dict[str, Any] = dict.fromkeys(unseen, "")
    batches = (each for each in contents.records if each.role is not Role.STANDARD)
    records = [replace(each, **blank) if blank else each for each in batches]
    specimens = gather(records, Role.BATCH, Interview(contents, answers))
    parts = (part for specimen in specimens for part in specimen.parts)
    return {each.row: each.reading for each in (*contents.left_out, *parts)}
