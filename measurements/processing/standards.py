from django.db import transaction
from django.utils.translation import gettext as _

from audit import ledger
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Problem
from colorimetry.readings import name_key
from measurements.actions.assignments import issue
from measurements.actions.standards import record_standards
from measurements.models import Upload
from measurements.processing.job import Job
from parties.actions.members import lock_organisation
from parties.actors import Actor


def take_standards(job: Job) -> None:
    upload = job.upload
    actor = Actor(upload.member, upload.token)
    retired = actor.organisation.standards.exclude(retired_at=None)
    retired_keys = set(retired.values_list("key", flat=True))
    named, refused = [], []
    for specimen in job.specimens():
        record = specimen.first
        name = record.name or record.standard
        if not name:
            message = _("A standard needs a name. Add a column headed Name.")
        elif name_key(name) in retired_keys:
            message = _(
                "The standard with this name is retired. Put it back in use, or use a new name."
            )
        else:
            named.append((name, specimen.readings))
            continue
        refused.append(Problem(message, record.row, record.line, name))
    job.refuse(refused)
    if not named:
        raise BadInput(
            _("No record in the file could be used. The reason is listed for each record.")
        )
    with transaction.atomic():
        # Two chains are written in turn below, so take both now, in the order that others do.
        lock_organisation(actor.organisation)
        ledger.lock(filter(None, (upload.organisation_id, upload.partnership_id)))
        recorded = record_standards(actor, named, upload)
        if upload.tolerance:
            issued = issue(actor, recorded.standards, upload.tolerance, keep_bulk_tolerance=True)
            if issued.offered:
                message = _(
                    "%d of these standards already have batches. Their changes apply when the "
                    "supplier accepts them."
                )
                job.warnings.append(Problem(message % issued.offered))
        job.finish(Upload.Status.DONE, counts=recorded.counts, total=len(named))
