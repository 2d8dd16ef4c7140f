"""Works every verdict out again from the stored values, and those from the original files."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import isclose
from typing import Any

from colorimetry import formats
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Contents, Interview, Record, Unanswered
from colorimetry.i18n import gettext as _
from colorimetry.pairing import assess
from colorimetry.readings import Reading, Role
from colorimetry.specimens import Specimen, gather
from colorimetry.verdicts import ENGINE_VERSION, Verdict
from evidence.agreements import Agreements
from evidence.passes import Pass
from evidence.results import ResultRow


def _alike(one: Any, other: Any) -> bool:
    """Another processor may differ in a number's last bits."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_alike(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_alike, one, other))
    if isinstance(one, float | int) and isinstance(other, float | int):
        return isclose(one, other, rel_tol=1e-9, abs_tol=1e-7)
    return bool(one == other)


def _said(verdict: Verdict) -> str:
    value = verdict.main.value
    return verdict.outcome.label if value is None else f"{verdict.outcome.label}, dE {value:.4f}"


def recompute(each_pass: Pass, agreements: Agreements) -> Iterator[str]:
    """Each stored verdict that the stored values do not give."""
    by_terms: dict[tuple[str, int], dict[str, list[ResultRow]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for row in each_pass.rows:
        by_terms[row.tolerance_version, row.engine][row.batch].append(row)
    for (version, engine), batches in by_terms.items():
        pairs = [
            (agreements.standards[rows[0].standard_version], _specimen(rows))
            for rows in batches.values()
        ]
        try:
            assessments = assess(
                agreements.terms[version], pairs, Interview(Contents(), each_pass.answers), engine
            )
        except Unanswered:
            yield _("Entry %d does not say which of several conditions counts.") % each_pass.number
            continue
        for rows, assessment in zip(batches.values(), assessments, strict=True):
            for row, verdict, counts in zip(
                rows, assessment.verdicts, assessment.counts, strict=True
            ):
                stored = json.loads(row.verdict)
                if not _alike([stored, row.counts], [verdict.to_json(), counts]):
                    yield _wrong(each_pass, row, Verdict.from_json(stored), verdict)


def _specimen(rows: Sequence[ResultRow]) -> Specimen:
    readings = (Reading.from_json(json.loads(row.reading)) for row in rows)
    return Specimen(
        tuple(
            Record(row.row, None, row.name, None, "", reading, roll=row.roll)
            for row, reading in zip(rows, readings, strict=True)
        )
    )


def _wrong(each_pass: Pass, row: ResultRow, stored: Verdict, ours: Verdict) -> str:
    words = {
        "number": each_pass.number,
        "name": row.name,
        "stored": _said(stored),
        "ours": _said(ours),
    }
    message = (
        _(
            "Entry %(number)d: the verdict on “%(name)s” is stored as %(stored)s, and its values "
            "give %(ours)s."
        )
        % words
    )
    if _said(stored) == _said(ours):
        message += " " + _("They differ in another figure, or in whether the reading counts.")
    if row.engine > ENGINE_VERSION:
        message += " " + _("It was made by engine %d, and this is engine %d.") % (
            row.engine,
            ENGINE_VERSION,
        )
    return message


def _substance(reading: dict[str, Any]) -> dict[str, Any]:
    """All that a verdict rests on but the bandpass, which may be an instrument's setting."""
    kept = {key: reading.get(key) for key in ("colour", "repeats", "conditions", "backings")}
    return kept | {"colour": reading["colour"] | {"bandpass": None}}


def reread(content: bytes, passes: Sequence[Pass]) -> Iterator[str]:
    """Each stored reading that this release does not get from the file."""
    name, answers = passes[0].sha256[:12], passes[0].answers
    try:
        contents = formats.read(content, answers)
        if contents.questions:
            raise Unanswered
        records = [each for each in contents.records if each.role is not Role.STANDARD]
        specimens = gather(records, Role.BATCH, Interview(contents, answers))
    except (BadInput, Unanswered) as error:
        why = str(error) or _("It asks a question that was not asked then.")
        yield _("File %(name)s is not read by this release: %(why)s") % {"name": name, "why": why}
        return
    found = {part.row: part.reading for specimen in specimens for part in specimen.parts}
    for row in (row for each in passes for row in each.rows):
        stored = _substance(json.loads(row.reading))
        ours = _substance(found[row.row].to_json()) if row.row in found else {}
        if differing := [key for key in stored if not _alike(stored[key], ours.get(key))]:
            yield _(
                "File %(name)s, record %(row)d, “%(batch)s”: this release reads other %(what)s "
                "than were stored."
            ) % {
                "name": name,
                "row": row.row,
                "batch": row.name,
                "what": ", ".join(differing).replace("colour", _("values")),
            }
