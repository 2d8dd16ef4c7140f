"""Leaves out the readings that a growing file held before.

Finding them among the stored rows is not enough for a file that is sent by itself after each
measurement: they would come again under a new stage, order or terms, or after a withdrawal.
"""

from django.utils.translation import ngettext

from colorimetry import formats
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Interview, Problem, Unanswered
from colorimetry.formats.specimens import Specimen, gather
from colorimetry.readings import Role
from measurements.actions.instruments import apply_register
from measurements.processing.job import Job


def only_new(job: Job, specimens: list[Specimen]) -> list[Specimen]:
    if not job.upload.known_size:
        return specimens
    known = set(map(_identity, _earlier(job)))
    new = [each for each in specimens if _identity(each) not in known]
    if count := len(specimens) - len(new):
        said = ngettext(
            "%d reading was in this file before it grew, and was left out.",
            "%d readings were in this file before it grew, and were left out.",
            count,
        )
        job.warnings.append(Problem(said % count))
    return new


def _identity(specimen: Specimen) -> tuple[object, ...]:
    return tuple(
        (each.row, each.name, each.standard, each.lot, each.roll, each.reading.fingerprint)
        for each in specimen.parts
    )


def _earlier(job: Job) -> list[Specimen]:
    """None if the file could not be read then, for then none was judged."""
    upload, answers = job.upload, job.reader.answers
    try:
        contents = formats.read(bytes(upload.file.content)[: upload.known_size], answers)
        records = [each for each in contents.records if each.role is not Role.STANDARD]
        records = apply_register(upload.organisation, records, upload.instrument)
        return gather(records, Role.BATCH, Interview(contents, answers))
    except (BadInput, Unanswered):
        return []
