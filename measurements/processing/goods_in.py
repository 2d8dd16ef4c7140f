"""Matches a second lab's readings to delivered batches, and judges them as those were judged."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Lower
from django.utils.translation import gettext as _

from colorimetry.errors import BadInput
from colorimetry.formats.contents import Problem, Record
from colorimetry.readings import name_key
from colorimetry.terms import Stage
from measurements.models import Batch, GoodsIn, Upload
from measurements.processing.job import Job
from measurements.processing.passes import Named, Pass, ask_about_conditions, judge_in_passes
from measurements.processing.pins import Pin
from measurements.processing.storing import log_pass, store_measurements


def take_goods_in(job: Job) -> None:
    upload, specimens = job.upload, job.specimens()
    done = {
        *upload.measurements.values_list("row", flat=True),
        *upload.held_rows.values_list("row", flat=True),
    }
    candidates = _by_name(upload, [each.first for each in specimens])
    found, refused = [], []
    for specimen in (each for each in specimens if each.first.row not in done):
        record = specimen.first
        try:
            found.append(
                (_batch_for(upload, record, candidates, is_alone=len(specimens) == 1), specimen)
            )
        except BadInput as error:
            refused.append(Problem(str(error), record.row, record.line, record.name))
    matches = [
        (Pin(each.standard, each.standard_version, each.tolerance_version), specimen)
        for each, specimen in found
    ]
    job.reader.asking(lambda interview: ask_about_conditions(matches, interview))
    job.keep_answers()
    job.refuse(refused)
    if not found and not upload.passes:
        raise BadInput(_("None of its readings is of a known lot. Each one's cause is listed."))
    job.save(total=upload.handled + len(found))
    names = [Named(str(each.pk), each.name, each.lot_name, each.stage) for each, _specimen in found]
    outcomes = {str(each.pk): each.outcome for each, _specimen in found}
    for judged in judge_in_passes(job, matches, names):
        _store(job, judged, outcomes)
    is_all_ours = not (
        upload.held_rows.exists() or job.contents.has_more or job.contents.refused or job.left
    )
    job.finish(Upload.Status.DONE, is_shared=is_all_ours)


def _by_name(upload: Upload, records: Sequence[Record]) -> dict[str, list[Batch]]:
    """The batches that each name could mean, oldest first: by their own name, or their lot's."""
    names = {name for record in records for name in (record.name, record.lot) if name}
    sent = Batch.objects.standing().filter(
        partnership=upload.partnership, received_at__lt=upload.received_at, lot__historical=False
    )
    if upload.batch_id:
        sent = sent.filter(pk=upload.batch_id)
    named = Q(lot__key__in=set(map(name_key, names))) | Q(
        lower__in={name.lower() for name in names}
    )
    matching = sent.alias(lower=Lower("name")).filter(named).by_arrival().select_related("lot")
    candidates = defaultdict(list)
    for batch in matching.prefetch_related("standard", "standard_version", "tolerance_version"):
        for key in {name_key(batch.name), batch.lot.key}:
            candidates[key].append(batch)
    return candidates


def _batch_for(
    upload: Upload, record: Record, candidates: dict[str, list[Batch]], *, is_alone: bool
) -> Batch:
    if upload.batch and is_alone:
        return upload.batch
    named = candidates.get(name_key(record.lot)) or candidates.get(name_key(record.name), [])
    fitting = [each for each in named if name_key(record.standard) in {"", each.standard.key}]
    # What is delivered is bulk, and the latest attempt at it.
    fitting = [each for each in fitting if each.stage == Stage.BULK] or fitting
    if len({each.lot_id for each in fitting}) == 1:
        return fitting[-1]
    if fitting:
        raise BadInput(
            _("Several lots have this name. Name its standard too, or add it from the lot's page.")
        )
    if upload.batch:
        raise BadInput(
            _("The file has several readings, and this one is not named “%s”.") % upload.batch
        )
    raise BadInput(
        _("This supplier has sent no lot of this name and standard. Add it from the lot's page.")
    )


@transaction.atomic
def _store(job: Job, done: Pass, outcomes: Mapping[str, str]) -> None:
    """`outcomes` are those of the batches' own verdicts."""
    store_measurements(job, done.judged)
    GoodsIn.objects.bulk_create(
        GoodsIn(
            batch_id=each.batch.id,
            upload=job.upload,
            measurement_id=each.rows[each.assessment.verdicts.index(each.verdict)].measurement,
            outcome=each.verdict.outcome,
            disagrees=each.verdict.outcome != outcomes[each.batch.id],
        )
        for each in done.judged
    )
    log_pass(job.upload, done)
