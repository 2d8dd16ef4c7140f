"""Lots' rolls and timelines, with the figures and names that their stored histories leave out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

from django.urls import reverse
from django.utils.translation import gettext as _

from colorimetry.illuminants import Viewing
from colorimetry.judging.checks.results import Result
from colorimetry.judging.deciding_figure import Figure, deciding_figure
from colorimetry.judging.rule import Outcome
from colorimetry.wording.breakdown import Breakdown
from evidence.lots import words
from evidence.lots.history import Event, RollReading, What
from measurements.models import Batch, Decision, Lot, Measurement
from measurements.tiles import Doubts
from parties.models import User

_OF_CASES = {What.SETTLED, What.DISPUTE_OPENED, What.DISPUTE_CLOSED}


@dataclass(frozen=True)
class RollLine:
    """One reading by the supplier."""

    reading: RollReading
    batch: Batch
    figure: Figure
    is_current: bool
    # Of the first check, which has the colours.
    result: Result
    # Those that are still open against it, other than its own ruling.
    objections: Sequence[str] = ()
    is_in_house: bool = False

    @property
    def viewing(self) -> Viewing:
        return self.batch.main_check.viewing

    @property
    def direction(self) -> str:
        return Breakdown(self.batch.main_check, self.result).direction

    @property
    def label(self) -> str:
        return words.roll_label(self.reading.roll_name) if self.reading.roll else self.batch.name

    @property
    def fate(self) -> str:
        return "" if self.is_current else words.fate(self.reading)

    @property
    def ruling(self) -> str:
        ruling = self.reading.ruling
        return words.title(ruling, in_house=self.is_in_house) if ruling else ""


@dataclass(frozen=True)
class Moment:
    entry: int
    time: datetime
    title: str
    who: str
    url: str = ""
    # Either an event, or the readings that came in one file.
    event: Event | None = None
    readings: Sequence[RollLine] = ()
    figure: Figure | None = None
    decision: Decision | None = None

    @property
    def rolls(self) -> str:
        return words.of_rolls(self.event.rolls) if self.event else ""

    @property
    def is_objection(self) -> bool:
        if self.event is None:
            return False
        against = {Outcome.FAIL, Outcome.MARGINAL, "reject", "rework"}
        is_against = self.event.outcome in against or self.event.is_uneven
        return is_against or self.event.what is What.DISPUTE_OPENED


class Chronicle:
    """Fetches for many lots at once."""

    def __init__(self, lots: Sequence[Lot]) -> None:
        readings = [each for lot in lots for each in lot.history.readings]
        events = [each for lot in lots for each in lot.history.events]
        ids = {each.id for each in readings}
        ids |= {each.about for each in events if each.what is What.SECOND_READING}
        measurements = Measurement.objects.filter(pk__in=ids).select_related("verdict", "batch")
        measurements = measurements.prefetch_related(
            "batch__tolerance_version", "upload__member__user"
        )
        self._measurements = {str(each.pk): each for each in measurements}
        self._doubts = Doubts()
        people = User.objects.filter(pk__in={each.actor for each in events})
        self._people = {str(each.pk): str(each) for each in people}
        decisions = Decision.objects.filter(batch__in={each.batch for each in readings})
        self._decisions = {(each.entry_number, str(each.batch_id)): each for each in decisions}

    def _figure(self, measurement_id: str) -> Figure:
        found = self._measurements[measurement_id]
        return deciding_figure(found.batch.tolerance_version.terms, found.verdict.computed)

    def readings(self, lot: Lot) -> list[RollLine]:
        """Every one, oldest first."""
        current, in_house = lot.history.current(), lot.partnership.is_own_production
        return [
            RollLine(
                each,
                self._measurements[each.id].batch,
                self._figure(each.id),
                current.get(each.roll) is each,
                self._measurements[each.id].verdict.computed.main,
                [
                    words.title(one.event, in_house=in_house)
                    for one in lot.history.objections
                    if one.stands
                    and one.is_about(each)
                    and not _says_the_same(one.event, each.ruling)
                ],
                in_house,
            )
            for each in lot.history.readings
        ]

    def warnings(self, lot: Lot) -> list[str]:
        """With those on its instruments, which its ledger does not hold."""
        measured = (self._measurements[each.id] for each in lot.history.current().values())
        doubts = (one for each in measured for one in self._doubts.on(each))
        return [*lot.warnings, *dict.fromkeys(doubts)]

    def current(self, lot: Lot) -> list[RollLine]:
        """In the order in which the rolls first came."""
        return [each for each in self.rolls(lot) if each.is_current]

    def rolls(self, lot: Lot) -> list[RollLine]:
        """Each roll's current reading or, if it has left the lot, its last."""
        lines = {each.reading.id: each for each in self.readings(lot)}
        return [lines[each.id] for each in lot.history.last_of_each_roll().values()]

    def timeline(self, lot: Lot) -> list[Moment]:
        moments = [*self._arrivals(lot), *(self.moment(each, lot) for each in lot.history.events)]
        return sorted(moments, key=lambda each: each.entry)

    def _arrivals(self, lot: Lot) -> Iterator[Moment]:
        partnership, side = lot.partnership, "buyer" if lot.historical else "supplier"
        sent = (
            _("Reading entered")
            if partnership.is_own_production
            else _("Reading sent by the supplier")
        )
        title = _("Reading imported") if lot.historical else sent
        for entry, lines in groupby(self.readings(lot), lambda each: each.reading.place[0]):
            its = list(lines)
            upload = self._measurements[its[0].reading.id].upload
            who = _with(str(upload.member.user), partnership.entered_for(side, entry))
            yield Moment(
                entry, upload.received_at, title, who, upload.get_absolute_url(), readings=its
            )

    def moment(self, event: Event, lot: Lot) -> Moment:
        first = event.batches[0] if event.batches else ""
        return Moment(
            event.entry,
            datetime.fromisoformat(event.time),
            words.title(event, in_house=lot.partnership.is_own_production),
            _with(self._people.get(event.actor or "", ""), lot.entered_for(event)),
            _url(event),
            event,
            figure=self._figure(event.about) if event.what is What.SECOND_READING else None,
            decision=self._decisions.get((event.entry, first)),
        )


def _with(who: str, entered_for: str) -> str:
    return f"{who}, {entered_for}" if entered_for else who


def _url(event: Event) -> str:
    if event.what in _OF_CASES:
        return reverse("dispute", args=[event.about])
    if event.what in {What.MOVED_IN, What.MOVED_OUT}:
        return reverse("lot", args=[event.about])
    return reverse("batch", args=event.batches) if len(event.batches) == 1 else ""


def _says_the_same(event: Event, ruling: Event | None) -> bool:
    return ruling is not None and (event.what, event.outcome) == (ruling.what, ruling.outcome)
