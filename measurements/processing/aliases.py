"""Names that match no issued standard, and for which the sender has picked one before."""

from collections import defaultdict
from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from audit import ledger
from audit.kinds import Kind
from colorimetry.formats.contents import Problem, Record
from colorimetry.formats.specimens import Specimen
from colorimetry.readings import name_key
from measurements.actions.uploads import upload_event
from measurements.models import HeldRow, RememberedAnswer
from measurements.processing.job import Job
from measurements.processing.pins import Pin, Pins
from measurements.processing.reading import Reader


def picked_before(reader: Reader, pins: Pins, specimens: Sequence[Specimen]) -> dict[str, Pin]:
    """By the name as the file spells it. An issued standard of that name always wins."""
    names = {each.first.standard for each in specimens}
    keys = {
        name: RememberedAnswer.key_for_standard(pins.partnership.pk, name)
        for name in names
        if name and name_key(name) not in pins.by_key
    }
    memory = reader.memory() if keys else {}
    issued = {pin.standard_id: pin for pin in pins.by_id.values()}
    return {name: pin for name, key in keys.items() if (pin := issued.get(memory.get(key, "")))}


def say_picked(name: str, pin: Pin) -> str:
    said = _("“%(name)s” was matched to %(standard)s, as you chose for an earlier file.")
    return said % {"name": name, "standard": pin.standard}


@transaction.atomic
def match_as_before(job: Job, pins: Pins, specimens: Sequence[Specimen]) -> None:
    """Stored and logged just as if the sender had picked again."""
    upload = job.upload
    if not (picked := picked_before(job.reader, pins, specimens)):
        return
    held = set(upload.held_rows.values_list("row", flat=True))
    by_name: dict[str, list[Record]] = defaultdict(list)
    for record in (each.first for each in specimens):
        if record.standard in picked and record.row not in held:
            by_name[record.standard].append(record)
    for name, records in by_name.items():
        job.save(feedback=upload.feedback | {"remembered": True})
        standard = picked[name].standard
        facts: dict[str, object] = {"rows": [each.row for each in records], "remembered": True}
        event = upload_event(upload, Kind.UPLOAD_MATCHED, facts, [standard.pk])
        [entry] = ledger.append(None, [event])
        matched = {
            "state": HeldRow.State.MATCHED,
            "standard": standard,
            "matched_entry": entry.number,
            "message": say_picked(name, picked[name]),
        }
        rows = [HeldRow.of(upload, each, **matched) for each in records]
        HeldRow.objects.bulk_create(rows, batch_size=2000)


def matches_from_memory(job: Job) -> list[Problem]:
    matched = job.upload.held_rows.filter(state=HeldRow.State.MATCHED).exclude(message="")
    said = matched.order_by("message").values_list("message", flat=True).distinct()
    return [Problem(each) for each in said]
