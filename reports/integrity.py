"""Holds stored records against the ledger entries that describe them."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from uuid import UUID

from django.db import connection
from django.utils.translation import gettext as _

from audit import ledger, signing
from audit.kinds import Kind
from audit.models import Entry
from colorimetry.pairing import severity
from colorimetry.verdicts import Verdict
from evidence.canonical import digest
from evidence.checkpoints import Checkpoint
from evidence.entries import BrokenChain
from evidence.results import ResultRow, results_csv
from measurements.models import Batch, Decision, Measurement, Standard, StandardVersion
from measurements.models.batches import BatchQuerySet
from parties.models import Partnership
from tolerances.models import ToleranceVersion


@dataclass(frozen=True)
class Integrity:
    faults: list[str]
    # Only a sound chain is signed.
    checkpoint: Checkpoint | None


def check_chain(partnership: Partnership) -> Integrity:
    try:
        return Integrity([], signing.checkpoint(partnership.pk, ledger.verify(partnership.pk)))
    except BrokenChain as broken:
        return Integrity([str(broken)], None)


def check_standard(partnership: Partnership, standard: Standard) -> Integrity:
    """The whole chain, and all that is stored about one standard in this partnership."""
    chain = check_chain(partnership)
    if chain.faults:
        return chain
    entries: dict[str, list[Entry]] = defaultdict(list)
    logged = Entry.objects.filter(log=partnership.pk)
    for entry in logged.filter(standards__contains=[standard.pk]).order_by("number"):
        entries[entry.kind].append(entry)
    batches = Batch.objects.filter(partnership=partnership, standard=standard)
    versions = ToleranceVersion.objects.filter(pk__in=batches.values("tolerance_version"))
    faults = [
        *_results(standard, batches, entries[Kind.UPLOAD_JUDGED]),
        *_files(entries[Kind.UPLOAD_JUDGED]),
        *_standards(entries[Kind.ASSIGNMENT_ISSUED] + entries[Kind.ASSIGNMENT_OFFERED]),
        *_terms(list(versions), list(logged.filter(kind__startswith="tolerance."))),
        *_decisions(batches, entries[Kind.BATCH_DECIDED], entries[Kind.BATCH_WITHDRAWN]),
    ]
    return Integrity(faults, None if faults else chain.checkpoint)


def result_row(measurement: Measurement) -> ResultRow:
    batch, verdict = measurement.batch, measurement.verdict
    return ResultRow(
        row=measurement.row,
        measurement=str(measurement.pk),
        batch=str(batch.pk),
        name=batch.name,
        lot=batch.lot_name,
        stage=batch.stage,
        source=measurement.source,
        roll=measurement.roll,
        counts=int(measurement.counts),
        standard_version=str(batch.standard_version_id),
        tolerance_version=str(batch.tolerance_version_id),
        engine=verdict.engine,
        reading=measurement.reading_json,
        verdict=verdict.verdict_json,
    )


def _results(standard: Standard, batches: BatchQuerySet, entries: Sequence[Entry]) -> Iterator[str]:
    passes: dict[tuple[str, int], list[ResultRow]] = defaultdict(list)
    worst: dict[UUID, Verdict] = {}
    measurements = Measurement.objects.filter(batch__in=batches, verdict__isnull=False)
    for each in measurements.select_related("batch", "verdict").iterator(2000):
        passes[str(each.upload_id), each.verdict.upload_pass].append(result_row(each))
        if each.counts:
            verdict = each.verdict.computed
            worst[each.batch_id] = min(worst.get(each.batch_id, verdict), verdict, key=severity)
    for entry in entries:
        rows = passes.pop((entry.facts["upload"], entry.facts["pass"]), [])
        if digest(results_csv(rows)) != entry.facts["results"][str(standard.pk)]["digest"]:
            yield _("The readings and verdicts no longer match entry %d.") % entry.number
    if passes:
        yield _("There are verdicts that no entry records.")
    for pk, name, *shown in batches.values_list("pk", "name", "outcome", "de"):
        if pk not in worst or shown != [worst[pk].outcome, worst[pk].main.value]:
            yield _("The result listed for “%s” is not that of its verdict.") % name


def _files(entries: Sequence[Entry]) -> Iterator[str]:
    wanted = {entry.facts["sha256"] for entry in entries}
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT encode(sha256(content), 'hex') FROM measurements_storedfile "
            "WHERE sha256 = ANY(%s)",
            [list(wanted)],
        )
        for lost in sorted(wanted - {found for (found,) in cursor.fetchall()}):
            yield _("The file with SHA-256 %s is missing or changed.") % lost


def _standards(entries: Sequence[Entry]) -> Iterator[str]:
    for entry in entries:
        for logged in filter(None, (entry.facts["version"], entry.facts["bulk_version"])):
            stored = StandardVersion.objects.filter(pk=logged["id"]).first()
            if stored is None or json.loads(stored.readings_json) != logged["readings"]:
                yield _("The standard's values no longer match entry %d.") % entry.number


def _terms(versions: Sequence[ToleranceVersion], entries: Sequence[Entry]) -> Iterator[str]:
    signing_kinds = {Kind.TOLERANCE_PROPOSED, Kind.TOLERANCE_SIGNED}
    for version in versions:
        logged = [
            (entry.number, entry.actor, entry.time, entry.facts["digest"])
            for entry in entries
            if entry.kind in signing_kinds and entry.facts["version"] == str(version.pk)
        ]
        stored = [
            (each.entry_number, each.user_id, each.signed_at, version.digest)
            for each in version.signatures.all()
        ]
        if len(stored) != 2 or set(stored) != set(logged):
            yield _("%s is not what the ledger says both sides signed.") % version


def _decisions(
    batches: BatchQuerySet, decided: Sequence[Entry], withdrawn: Sequence[Entry]
) -> Iterator[str]:
    stored = {each.entry_number: each for each in Decision.objects.filter(batch__in=batches)}
    statuses = {}
    for entry in decided:
        statuses[entry.facts["batch"]] = "accepted" if entry.facts["accepted"] else "rejected"
        decision = stored.pop(entry.number, None)
        if (
            decision is None
            or not decision.facts().items() <= entry.facts.items()
            or (decision.decided_by_id, decision.decided_at) != (entry.actor, entry.time)
        ):
            yield _("A decision no longer matches entry %d.") % entry.number
    if stored:
        yield _("There are decisions that no entry records.")
    statuses |= {entry.facts["batch"]: "withdrawn" for entry in withdrawn}
    for pk, name, status in batches.values_list("pk", "name", "status"):
        by_a_person = status if status in {"accepted", "rejected", "withdrawn"} else None
        if statuses.get(str(pk)) != by_a_person:
            yield _("The state listed for “%s” is not what the ledger says.") % name
