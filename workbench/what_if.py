"""What other terms would have made of past lots. Nothing stored changes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from colorimetry.formats.contents import Contents, Interview, Record
from colorimetry.formats.specimens import Specimen
from colorimetry.judging.assessments import assess
from colorimetry.judging.rule import Outcome
from colorimetry.judging.terms import Terms
from colorimetry.judging.verdicts import Verdict
from colorimetry.wording.breakdown import Breakdown
from measurements.models import Batch
from measurements.models.batches import BatchQuerySet
from measurements.summaries import measurements_of
from tolerances.models import Tolerance

MOST_BATCHES = 2000


@dataclass(frozen=True)
class Flip:
    batch: Batch
    terms: Terms
    verdict: Verdict

    @property
    def de(self) -> str:
        return Breakdown(self.terms.main, self.verdict.main).de

    @property
    def culprit(self) -> str:
        place = next(iter(self.verdict.culprits(self.terms)), 0)
        return self.terms.checks[place].method if place else ""


@dataclass(frozen=True)
class WhatIf:
    count: int
    passed_before: int
    passed_after: int
    flips: list[Flip]

    @property
    def changes(self) -> list[tuple[str, str, int]]:
        counts = Counter((each.batch.outcome, each.verdict.outcome.value) for each in self.flips)
        return [(*change, count) for change, count in counts.most_common()]


def rejudge(terms: Terms, batches: Sequence[Batch]) -> list[Verdict]:
    """Each against the standard that it pinned."""
    measurements = measurements_of(batches)
    pairs = [
        (
            batch.standard_version.readings,
            Specimen(
                tuple(
                    Record(
                        each.measurement.row,
                        None,
                        batch.name,
                        None,
                        "",
                        each.reading,
                        roll=each.measurement.roll,
                    )
                    for each in measurements[batch.pk]
                )
            ),
        )
        for batch in batches
    ]
    # Where the sender would be asked which conditions count, an answer that names none lets all.
    return [
        each.overall for each in assess(terms, pairs, Interview(Contents(), {"conditions": "all"}))
    ]


def what_if(terms: Terms, past: BatchQuerySet) -> WhatIf:
    latest = past.standing().order_by("-received_at", "-row")[:MOST_BATCHES]
    batches = list(latest.prefetch_related("standard", "standard_version", "tolerance_version"))
    verdicts = rejudge(terms, batches)
    return WhatIf(
        len(batches),
        sum(each.outcome == Outcome.PASS for each in batches),
        sum(each.outcome is Outcome.PASS for each in verdicts),
        [
            Flip(batch, terms, verdict)
            for batch, verdict in zip(batches, verdicts, strict=True)
            if verdict.outcome != batch.outcome
        ],
    )


def past_batches(tolerance: Tolerance) -> BatchQuerySet:
    """Those that it has judged or, before it has judged any, all of the partnership's."""
    of_partnership = Batch.objects.filter(partnership=tolerance.partnership_id)
    its_own = of_partnership.filter(tolerance_version__in=list(tolerance.versions.all()))
    return its_own if its_own.exists() else of_partnership
