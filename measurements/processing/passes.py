"""Judges one pass of an upload, and spells out what will be stored. No database is touched."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import orjson

from colorimetry.formats.contents import Interview
from colorimetry.formats.specimens import Specimen
from colorimetry.judging.assessments import Assessment, assess, counting_parts
from colorimetry.judging.verdicts import ENGINE_VERSION, Verdict
from evidence.canonical import digest
from evidence.results import ResultRow, results_csv
from measurements.processing.ids import new_ids
from measurements.processing.job import Job
from measurements.processing.pins import Pin

# Each pass is one transaction and one ledger entry: small enough to show progress, and to let
# another upload in the partnership have the chain in between.
PASS_SIZE = 2000

Ready = TypeVar("Ready")
Match = tuple[Pin, Specimen]


class Named(NamedTuple):
    """The batch that a specimen is, or is a second lab's reading of."""

    id: str
    name: str
    lot: str
    stage: str
    # For a new batch, the id that its lot gets unless the name turns out to be known.
    lot_id: str


class Judged(NamedTuple):
    pin: Pin
    specimen: Specimen
    batch: Named
    assessment: Assessment
    # These two have an item for each of the specimen's parts.
    rows: list[ResultRow]
    fingerprints: list[str]

    @property
    def verdict(self) -> Verdict:
        return self.assessment.overall

    def in_lot(self, lot_id: str) -> "Judged":
        rows = [each._replace(lot_id=lot_id) for each in self.rows]
        return self._replace(batch=self.batch._replace(lot_id=lot_id), rows=rows)


class Pass(NamedTuple):
    judged: list[Judged]
    # For the ledger: each standard's count of rows, and their digest.
    results: dict[str, dict[str, object]]

    @classmethod
    def of(cls, judged: list[Judged]) -> "Pass":
        by_standard: dict[str, list[ResultRow]] = defaultdict(list)
        for each in judged:
            by_standard[each.pin.standard_id] += each.rows
        results: dict[str, dict[str, object]] = {
            standard: {"rows": len(rows), "digest": digest(results_csv(rows))}
            for standard, rows in by_standard.items()
        }
        return cls(judged, results)


def without(specimen: Specimen, rows: Container[int]) -> Specimen:
    return Specimen(tuple(each for each in specimen.parts if each.row not in rows))


def ask_about_conditions(matches: Sequence[Match], interview: Interview) -> None:
    """Before the first verdict, so that an answer never applies to only part of a file."""
    for pin, specimen in matches:
        if len(specimen.parts) > 1:
            counting_parts(pin.terms, pin.version.readings, specimen, interview)


def assess_matches(matches: Sequence[Match], interview: Interview) -> list[Assessment]:
    by_terms: dict[str, list[int]] = defaultdict(list)
    for index, (pin, _specimen) in enumerate(matches):
        by_terms[pin.tolerance_id].append(index)
    assessments: dict[int, Assessment] = {}
    for indexes in by_terms.values():
        pairs = [(matches[index][0].version.readings, matches[index][1]) for index in indexes]
        terms = matches[indexes[0]][0].terms
        assessments.update(zip(indexes, assess(terms, pairs, interview), strict=True))
    return [assessments[index] for index in range(len(matches))]


def judge_in_passes(
    job: Job, matches: Sequence[Match], names: Sequence[Named], prepare: Callable[[Pass], Ready]
) -> Iterator[Ready]:
    """The next pass is judged and prepared in a thread, while the caller waits for the database."""
    source, interview = job.upload.source, Interview(job.contents, job.reader.answers)

    def judge(matches: Sequence[Match], names: Sequence[Named]) -> Ready:
        return prepare(_judge(source, interview, matches, names))

    with ThreadPoolExecutor(1) as ahead:
        coming = None
        for start in range(0, len(matches), PASS_SIZE):
            chunk = slice(start, start + PASS_SIZE)
            ready, coming = coming, ahead.submit(judge, matches[chunk], names[chunk])
            if ready:
                yield ready.result()
        if coming:
            yield coming.result()


def _judge(
    source: str, interview: Interview, matches: Sequence[Match], names: Sequence[Named]
) -> Pass:
    judged, ids = [], new_ids()
    assessments = assess_matches(matches, interview)
    for (pin, specimen), batch, assessment in zip(matches, names, assessments, strict=True):
        rows = _result_rows(source, pin, specimen, batch, assessment, ids)
        fingerprints = [part.reading.fingerprint for part in specimen.parts]
        judged.append(Judged(pin, specimen, batch, assessment, rows, fingerprints))
    return Pass.of(judged)


def _result_rows(
    source: str,
    pin: Pin,
    specimen: Specimen,
    batch: Named,
    assessment: Assessment,
    ids: Iterator[str],
) -> list[ResultRow]:
    return [
        ResultRow(
            row=part.row,
            measurement=next(ids),
            batch=batch.id,
            name=batch.name,
            lot=batch.lot,
            stage=batch.stage,
            source=source,
            roll=part.roll,
            counts=int(counts),
            standard_version=pin.version_id,
            tolerance_version=pin.tolerance_id,
            engine=ENGINE_VERSION,
            reading=orjson.dumps(part.reading.to_json()).decode(),
            verdict=orjson.dumps(verdict.to_json()).decode(),
            lot_id=batch.lot_id,
        )
        for part, verdict, counts in zip(
            specimen.parts, assessment.verdicts, assessment.counts, strict=True
        )
    ]
