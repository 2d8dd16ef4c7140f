"""Replays a ledger of format 1, for the migrations that give old lots their standings.

It reads only columns that the first release had.
"""

import json
from collections import defaultdict
from typing import Any
from uuid import UUID

from colorimetry.judging.terms import Terms
from evidence.entries import Header
from evidence.lots.book import LotName
from evidence.lots.replay import Replay
from evidence.record import Disclosed, Record
from evidence.results import ResultRow

_ROW = (
    *("row", "id", "batch_id", "batch__name", "batch__lot_name", "batch__stage", "source", "roll"),
    *("counts", "batch__standard_version_id", "batch__tolerance_version_id", "verdict__engine"),
    *("reading_json", "verdict__verdict_json"),
)


def replay_of(apps: Any, partnership: UUID, standard: UUID) -> Replay:
    entries, record = apps.get_model("audit", "Entry").objects.filter(log=partnership), Record()
    _add(record, entries.filter(standards__contains=[standard]))
    judged = record.by_kind["upload.judged"]
    _add(record, entries.filter(number__in={each.facts["arrival_entry"] for each in judged}))
    passes = _rows(apps, partnership, standard)
    results = {
        each.header.number: {str(standard): passes[each.facts["upload"], each.facts["pass"]]}
        for each in judged
    }
    versions = apps.get_model("tolerances", "ToleranceVersion").objects
    terms = {
        str(pk): Terms.from_json(json.loads(text))
        for pk, text in versions.filter(tolerance__partnership=partnership).values_list(
            "pk", "terms_json"
        )
    }
    lots = apps.get_model("measurements", "Lot").objects.filter(
        partnership=partnership, standard=standard
    )
    ids = {
        LotName(str(standard), *name): str(pk)
        for pk, *name in lots.values_list("pk", "stage", "historical", "key")
    }
    return Replay(record, results, terms, ids)


def _add(record: Record, entries: Any) -> None:
    for header, body in entries.values_list("header", "body").iterator(2000):
        record.add(Disclosed(Header.from_bytes(bytes(header)), json.loads(bytes(body))))


def _rows(apps: Any, partnership: UUID, standard: UUID) -> dict[tuple[str, int], list[ResultRow]]:
    stored = apps.get_model("measurements", "Measurement").objects.filter(
        batch__partnership=partnership, batch__standard=standard
    )
    passes = defaultdict(list)
    for upload, number, *cells in stored.values_list("upload", "verdict__upload_pass", *_ROW):
        plain: list[Any] = [str(each) if isinstance(each, UUID) else each for each in cells]
        passes[str(upload), number].append(ResultRow(*plain))
    return passes
