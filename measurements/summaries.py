"""Figures and groupings that pages and reports show."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from uuid import UUID

from django.db.models import Count, QuerySet, Sum
from django.utils.translation import gettext as _

from colorimetry.judging.assessments import severity, standard_for
from colorimetry.judging.deciding_figure import Figure, deciding_figure
from colorimetry.judging.rule import Outcome
from colorimetry.readings import Reading
from colorimetry.wording import breakdown
from colorimetry.wording.breakdown import Breakdown
from colorimetry.wording.directions import Vocabulary
from colorimetry.wording.sentences import explain, mode_warnings
from colorimetry.wording.stated_figures import disagreements
from evidence.lots.words import roll_label
from measurements import scores
from measurements.models import (
    Assignment,
    Batch,
    GoodsIn,
    Measurement,
    Score,
    Standard,
    StandardVersion,
    Upload,
)
from parties.actors import Actor
from parties.id_lists import IdList
from parties.models import Organisation, Partnership

_PARTIES = ("partnership__buyer", "partnership__supplier")


@dataclass(frozen=True)
class Tally:
    counts: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(cls, batches: QuerySet[Batch]) -> "Tally":
        scored = Batch.objects.filter(pk__in=batches.values("pk"), is_scored=True)
        return cls(Counter(dict(scored.values_list("outcome").annotate(Count("pk")))))

    @property
    def total(self) -> int:
        return self.counts.total()

    @property
    def outcomes(self) -> list[tuple[str, int]]:
        return [(each.value, self.counts[each]) for each in Outcome if self.counts[each]]

    @property
    def passed(self) -> int:
        return self.counts[Outcome.PASS]

    @property
    def passes(self) -> str:
        named = {"passed": self.passed, "total": self.total}
        return _("%(passed)d of %(total)d") % named if self.total else "–"


@dataclass
class StandardSummary:
    """A standard as one party may see it: a supplier knows only what was issued to them."""

    standard: Standard
    is_ours: bool
    newest: StandardVersion | None = None
    assignments: list[Assignment] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)

    @property
    def partnerships(self) -> list[Partnership]:
        return list(dict.fromkeys(each.partnership for each in self.assignments))

    @property
    def in_force(self) -> list[Assignment]:
        return [each for each in self.assignments if each.state == Assignment.State.IN_FORCE]

    def partner_names(self) -> list[str]:
        ours = (each.partnership for each in self.in_force if not each.partnership.ended_at)
        return [
            str(each.supplier if self.is_ours and each.stand_in_id != each.buyer_id else each.buyer)
            for each in ours
        ]

    @property
    def live(self) -> list[Assignment]:
        return [each for each in self.assignments if each.state in {"in_force", "offered"}]

    @property
    def current(self) -> list[Assignment]:
        """The live ones, and a refusal that the buyer has not followed with another offer."""
        newest = {each.partnership_id: each for each in reversed(self.assignments)}
        declined = [each for each in newest.values() if each.state == Assignment.State.DECLINED]
        return sorted(self.live + declined, key=self.assignments.index)

    @property
    def version(self) -> StandardVersion:
        return self.newest or (self.in_force or self.assignments)[0].version

    @property
    def outdated(self) -> list[Assignment]:
        """In force at an older version than the newest, which has not been offered either."""
        offered = {each.partnership_id for each in self.live if each.version == self.version}
        return [each for each in self.in_force if each.partnership_id not in offered]


def summarise(
    actor: Actor, standards: Sequence[Standard], partner: UUID | None = None
) -> list[StandardSummary]:
    """With a `partner`, the tallies are of that partnership alone."""
    summaries: dict[UUID, StandardSummary] = {
        each.pk: StandardSummary(each, each.buyer_id in actor.acts_for) for each in standards
    }
    ours = StandardVersion.objects.filter(
        standard__in=standards, standard__buyer__in=actor.acts_for
    )
    for version in ours.newest():
        summaries[version.standard_id].newest = version
    visible = Assignment.objects.filter(partnership__in=IdList(actor.partnerships))
    issued = visible.filter(standard__in=standards).select_related("version", "tolerance")
    issued = issued.prefetch_related("bulk_version__dip", "bulk_tolerance")
    assignments = list(issued.order_by("partnership__supplier__name", "-issued_at"))
    actor.attach_partnerships(assignments)
    for assignment in assignments:
        summary = summaries[assignment.standard_id]
        assignment.standard = summary.standard
        summary.assignments.append(assignment)
    scores.refresh(actor.partnerships)
    counted = [each for each in actor.partnerships if partner in {None, each.pk}]
    totals = Score.objects.filter(partnership__in=IdList(counted), standard__in=standards)
    for standard, total, *counts in totals.values_list("standard").annotate(
        Sum("batches"), Sum("passed"), Sum("marginal"), Sum("failed")
    ):
        outcomes = (Outcome.PASS, Outcome.MARGINAL, Outcome.FAIL, Outcome.NOT_COMPARABLE)
        summaries[standard].tally.counts.update(
            dict(zip(outcomes, (*counts, total - sum(counts)), strict=True))
        )
    return list(summaries.values())


@dataclass(frozen=True)
class MeasurementSummary:
    batch: Batch
    measurement: Measurement
    vocabulary: Vocabulary

    @property
    def reading(self) -> Reading:
        return self.measurement.reading

    @property
    def label(self) -> str:
        roll = self.measurement.roll
        return roll_label(roll) if roll else _("Record %d") % self.measurement.row

    @property
    def standard_reading(self) -> Reading:
        terms, version = self.batch.tolerance_version.terms, self.batch.standard_version
        return standard_for(terms, version.readings, self.reading)

    @cached_property
    def main(self) -> Breakdown:
        result, readings = (
            self.measurement.verdict.computed.main,
            (self.standard_reading, self.reading),
        )
        return Breakdown(self.batch.main_check, result, self.vocabulary, readings)

    @property
    def figure(self) -> Figure:
        return deciding_figure(
            self.batch.tolerance_version.terms, self.measurement.verdict.computed
        )

    @property
    def checks(self) -> list[breakdown.CheckLine]:
        return breakdown.check_lines(
            self.batch.tolerance_version.terms, self.measurement.verdict.computed
        )

    @property
    def culprits(self) -> list[str]:
        return breakdown.culprit_notes(
            self.batch.tolerance_version.terms, self.measurement.verdict.computed
        )

    @property
    def notes(self) -> list[str]:
        verdict = self.measurement.verdict.computed
        claims = disagreements(self.reading, self.batch.main_check, verdict.main)
        claims += mode_warnings(self.standard_reading, self.reading)
        if (tiles := self.reading.instrument.tiles) and tiles.passed is False:
            claims.append(_("The instrument had failed its last check. %s") % tiles)
        return explain(self.batch.tolerance_version.terms, verdict) + claims

    @cached_property
    def repeats(self) -> list[breakdown.Repeat]:
        return breakdown.repeats(self.batch.main_check, self.reading)

    @property
    def spread(self) -> float | None:
        return max((repeat.from_mean for repeat in self.repeats), default=None)


def measurements_of(
    batches: Sequence[Batch], vocabulary: Vocabulary = Vocabulary.BS_6923
) -> dict[UUID, list[MeasurementSummary]]:
    """Each batch's own measurements, the one that gave it its verdict first."""
    by_id = {batch.pk: batch for batch in batches}
    found = defaultdict(list)
    measurements = Measurement.objects.filter(batch__in=list(by_id)).select_related("verdict")
    for each in sorted(
        measurements, key=lambda m: (not m.counts, severity(m.verdict.computed), m.row)
    ):
        if each.upload_id == by_id[each.batch_id].upload_id:
            found[each.batch_id].append(MeasurementSummary(by_id[each.batch_id], each, vocabulary))
    return found


@dataclass(frozen=True)
class LabResult:
    """What one lab made of a batch."""

    upload: Upload
    measured: MeasurementSummary
    goods_in: GoodsIn | None = None

    @property
    def source(self) -> str:
        return self.measured.measurement.get_source_display()

    @property
    def outcome(self) -> Outcome:
        return self.measured.measurement.verdict.computed.outcome

    @property
    def withdrawer(self) -> Organisation | None:
        """Who can take a second reading back, which nobody can after a settlement."""
        is_open = self.goods_in and not self.measured.batch.settled_as
        return self.upload.lab if is_open else None

    @property
    def withdrawn_because(self) -> str:
        return self.goods_in.withdrawn_because if self.goods_in else ""


def labs_of(
    batches: Sequence[Batch],
    vocabulary: Vocabulary = Vocabulary.BS_6923,
    own: Mapping[UUID, Sequence[MeasurementSummary]] | None = None,
) -> dict[UUID, list[LabResult]]:
    """The sender's own result, and then each second lab's in order of arrival."""
    by_id, own = {batch.pk: batch for batch in batches}, own or measurements_of(batches, vocabulary)
    uploads = Upload.objects.select_related("organisation", "member__user", *_PARTIES).in_bulk(
        {each.upload_id for each in batches}
    )
    found = {pk: [LabResult(uploads[batch.upload_id], own[pk][0])] for pk, batch in by_id.items()}
    later = GoodsIn.objects.filter(batch__in=list(by_id)).order_by(
        "upload__received_at", "measurement__row"
    )
    senders = ("organisation", "member__user", *_PARTIES)
    for each in later.prefetch_related("measurement__verdict", *(f"upload__{e}" for e in senders)):
        measured = MeasurementSummary(by_id[each.batch_id], each.measurement, vocabulary)
        found[each.batch_id].append(LabResult(each.upload, measured, each))
    return found
