"""Works every verdict out again from the stored values, and those from the original files."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence

from colorimetry.formats.contents import Contents, Interview, Record, Unanswered
from colorimetry.formats.specimens import Specimen
from colorimetry.i18n import gettext as _
from colorimetry.judging.assessments import assess
from colorimetry.judging.verdicts import ENGINE_VERSION, Verdict
from colorimetry.readings import Reading
from evidence.agreements import Agreements
from evidence.passes import Pass
from evidence.rereading import Rereading, alike
from evidence.results import ResultRow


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
                if not alike([stored, row.counts], [verdict.to_json(), counts]):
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
        message += " " + _(
            "The two verdicts differ in another figure, or in whether the reading counts."
        )
    if row.engine > ENGINE_VERSION:
        message += " " + _("The verdict was made by engine %d, and this is engine %d.") % (
            row.engine,
            ENGINE_VERSION,
        )
    return message


def reread(content: bytes, passes: Sequence[Pass]) -> Iterator[str]:
    """Each stored reading that this release does not get from the file."""
    return iter(Rereading(content, passes).faults)
