"""Matches a file's batches to issued standards, and judges them in passes."""

from collections.abc import Sequence
from functools import cache
from itertools import count

import numpy as np

from colorimetry.formats.contents import Problem, Record
from colorimetry.i18n import gettext as _
from colorimetry.judging.assessments import standard_for
from colorimetry.readings import name_key
from measurements.actions.in_house import copy_details
from measurements.models import HeldRow, Lot, Upload
from measurements.processing.aliases import match_as_before, matches_from_memory
from measurements.processing.conditions import keep_with_the_fittest
from measurements.processing.fields import has_private_columns
from measurements.processing.grown import only_new
from measurements.processing.ids import new_ids
from measurements.processing.job import Job
from measurements.processing.passes import (
    Match,
    Named,
    ask_about_conditions,
    judge_in_passes,
    without,
)
from measurements.processing.pins import Pins
from measurements.processing.shipments import put_on_shipments
from measurements.processing.storing import prepare, store_pass
from measurements.processing.tiles import without_tiles
from measurements.tiles import with_tile_states
from parties.actors import Actor

# Below this, in dE*ab, a supplier's copy of a standard differs only by a file's rounding.
SAME_STANDARD = 0.02


def take_batches(job: Job) -> None:
    upload, partnership = job.upload, job.upload.partnership
    assert partnership is not None
    specimens = only_new(job, job.specimens())
    pins_at = cache(lambda entry_number: Pins(partnership, upload.stage, entry_number))
    on_arrival = pins_at(upload.arrival_entry)
    specimens = without_tiles(upload, on_arrival, specimens)
    specimens = with_tile_states(upload.organisation, specimens, upload.received_at)
    match_as_before(job, on_arrival, specimens)
    done = job.rows_done()
    held = {each.row: each for each in upload.held_rows.all()}
    default = upload.standard_id or (upload.redo_of.standard_id if upload.redo_of else None)
    matches, waiting = [], []
    for specimen in specimens:
        record = specimen.first
        if done and not (specimen := without(specimen, done)).parts:
            continue
        if (hold := held.get(record.row)) is None:
            pin = on_arrival.match(record, default)
        elif hold.state == HeldRow.State.MATCHED:
            pin = pins_at(hold.matched_entry).by_id.get(hold.standard_id)
        else:
            continue
        if pin:
            matches.append((pin, specimen))
        else:
            why = why_unmatched(record, on_arrival)
            waiting.append(HeldRow.of(upload, record, state=HeldRow.State.WAITING, message=why))
    matches, names = _with_names(upload, matches)
    job.reader.asking(lambda interview: ask_about_conditions(matches, interview))
    job.keep_answers()
    _hold(waiting)
    job.save(total=upload.handled + len(matches))
    numbers = count(upload.passes + 1)
    for ready in judge_in_passes(
        job, matches, names, lambda done: prepare(upload, next(numbers), done)
    ):
        store_pass(job, ready)
    _describe_like_its_source(upload)
    put_on_shipments(job)
    _finish(job, on_arrival)


def _describe_like_its_source(upload: Upload) -> None:
    if source := upload.sent_on_from:
        for copy in Lot.objects.filter(batches__upload=upload).distinct():
            copy_details(Actor(upload.member), source, copy)


def _with_names(upload: Upload, matches: Sequence[Match]) -> tuple[list[Match], list[Named]]:
    redo, ids = upload.redo_of if upload.redo_of_id else None, new_ids()
    lot_ids = {(str(redo.standard_id), redo.key, ""): str(redo.pk)} if redo else {}
    names, lots, has_options = [], [], upload.has_options
    for pin, specimen in matches:
        record = specimen.first
        # Rows without a name must not pass for attempts at one lot across files.
        name = record.name or f"{upload.pk.hex[:6]}/{record.row}"
        lot, material = record.lot or name, ""
        if redo and redo.standard_id == pin.standard.pk:
            lot = redo.name
        elif has_options:
            material = name_key(record.material or upload.material)
        lot_id = lot_ids.setdefault((pin.standard_id, name_key(lot), material), next(ids))
        names.append(Named(next(ids), name, lot, upload.stage, lot_id))
        lots.append((lot_id, pin, name_key(record.order or upload.order)))
    return keep_with_the_fittest(matches, names, lots)


def why_unmatched(record: Record, pins: Pins | None = None) -> str:
    if pins and name_key(record.standard) in pins.unsigned:
        said = _("The tolerance for “%s” is not signed yet. When it is, choose the standard here.")
        return said % record.standard
    if pins and name_key(record.standard) in pins.offered:
        said = _(
            "You have not accepted “%s” yet. Accept it from your home page, then choose it here."
        )
        return said % record.standard
    if record.standard:
        return _("No standard named “%s” is issued to you. Choose a standard.") % record.standard
    return _("This row names no standard. Choose a standard.")


def _hold(rows: list[HeldRow]) -> None:
    # A conflict is a matched row whose standard was retired in the same instant: it waits again.
    HeldRow.objects.bulk_create(
        rows,
        batch_size=2000,
        update_conflicts=True,
        unique_fields=["upload", "row"],
        update_fields=["state", "message"],
    )


def _finish(job: Job, pins: Pins) -> None:
    job.warnings += matches_from_memory(job) + stale_standards(job.left, pins)
    states = set(job.upload.held_rows.values_list("state", flat=True).order_by().distinct())
    is_all_ours = (
        states <= {HeldRow.State.MATCHED}
        and not (job.upload.known_size or job.upload.only_rows)
        and not has_private_columns(job)
        and not job.contents.has_more
        and not job.contents.refused
        and all(name_key(record.name) in pins.by_key for record in job.left)
    )
    waits = HeldRow.State.WAITING in states
    job.finish(Upload.Status.NEEDS_INPUT if waits else Upload.Status.DONE, is_shared=is_all_ours)


def stale_standards(copies: Sequence[Record], pins: Pins) -> list[Problem]:
    """Where the sender's own copy of a standard is not the one that the buyer issued."""
    problems = {}
    for record in copies:
        if (pin := pins.by_key.get(name_key(record.name))) is None:
            continue
        terms = pin.terms
        issued = standard_for(terms, pin.version.readings, record.reading)
        ours, theirs = (each.colour.lab(terms.main.viewing) for each in (issued, record.reading))
        specular = {issued.conditions.specular, record.reading.conditions.specular} - {""}
        if ours is None or theirs is None or len(specular) > 1:
            continue
        if (gap := float(np.linalg.norm(ours - theirs))) > SAME_STANDARD:
            message = _(
                "Your copy of this standard is %(gap).2f ΔE*ab from the issued %(version)s. "
                "Shadebook used the issued version. Load that version into your software."
            ) % {"gap": gap, "version": pin.version}
            problems[record.name] = Problem(message, record.row, record.line, record.name)
    return list(problems.values())
