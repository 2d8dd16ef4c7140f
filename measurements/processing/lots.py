"""Finds the lot that each judged batch belongs to, or opens one."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from uuid import UUID, uuid4

from django.db import connection
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from audit import clock
from colorimetry.formats.contents import Problem
from colorimetry.formats.positions import roll_and_position
from colorimetry.readings import name_key
from evidence.lots.book import LotName
from evidence.lots.history import History, LotRecord, RollReading
from measurements.models import Lot, Measurement, SentAgain
from measurements.processing.job import Job
from measurements.processing.new_lots import NewLots
from measurements.processing.passes import Judged
from measurements.processing.resent import Resent
from measurements.standings.keeping import Change, Standings, identify

# A name that comes again after this long is that of another lot.
QUIET = timedelta(days=180)

# In the order given, so that two uploads with lots in common cannot deadlock.
_ADD_LOTS = """
    INSERT INTO measurements_lot
        (partnership_id, stage, historical, changed_at, quantity, shipment, {columns})
    SELECT %s, %s, %s, %s, '', '', *
    FROM json_to_recordset(%s) AS wanted ({types})
    ON CONFLICT DO NOTHING RETURNING id::text
"""
_TYPES = {
    **dict.fromkeys(("id", "standard_id", "deciding_id", "request_id"), "uuid"),
    **dict.fromkeys(("key", "name", '"order"', "standing", "outcome"), "text"),
    **dict.fromkeys(("standing_json", "history_json"), "text"),
    "attempts": "integer",
    "is_right_first_time": "boolean",
}
_ADD_LOTS = _ADD_LOTS.format(
    columns=", ".join(_TYPES), types=", ".join(map(" ".join, _TYPES.items()))
)


class Placing:
    """The lots of one pass.

    Most names are new. Those lots are stored with their standing at once, and hold up no other
    upload. Only a name that is known already takes the chain's lock early.
    """

    def __init__(self, job: Job, judged: Sequence[Judged], new: NewLots) -> None:
        self.job, self.upload, self.new = job, job.upload, new
        opened = self._open_new_lots()
        # What is left to store, with each batch's columns, and the verdicts that the file counts.
        self.judged = [each for each in judged if each.batch.lot_id in opened]
        self.marks = {lot_id: new.marks[lot_id] for lot_id in opened}
        self.outcomes = [each.verdict.outcome for each in self.judged]
        self.sent_again: list[SentAgain] = []
        self.standings: Standings | None = None
        if known := [each for each in judged if each.batch.lot_id not in opened]:
            self._join_known_lots(known)

    def _open_new_lots(self) -> set[str]:
        """Returns those that need nothing more."""
        upload = self.upload
        with connection.cursor() as cursor:
            scope = [upload.partnership_id, upload.stage, upload.historical, clock.now()]
            cursor.execute(_ADD_LOTS, [*scope, self.new.json])
            return {lot_id for (lot_id,) in cursor.fetchall()} & self.new.marks.keys()

    def _join_known_lots(self, known: Sequence[Judged]) -> None:
        standings = self._hold(known)
        named: dict[tuple[str, str], list[Lot]] = defaultdict(list)
        for lot in sorted(standings.lots.values(), key=lambda each: each.generation):
            named[str(lot.standard_id), lot.key].append(lot)
        stored = Measurement.objects.filter(
            ~Q(batch__status="withdrawn"), batch__lot__in=standings.lots, upload=F("batch__upload")
        )
        resent = Resent(self.upload, stored.select_related("batch", "verdict"))
        for each in known:
            its = named[each.pin.standard_id, name_key(each.batch.lot)]
            earlier = self._sent_to(standings, each, its)
            new, outcome = resent.new_part(each, [str(lot.pk) for lot in earlier])
            self.outcomes.append(outcome)
            if new is None:
                self._meet_again(standings, each, str(resent.rows[-1].batch_id))
                continue
            fitting = self._fitting(standings, new, its)
            if not fitting or (self._is_quiet(standings, fitting[0]) and not self._is_redo(new)):
                its.append(lot := self._open_another(standings, new, its[-1].generation + 1))
            else:
                self._take_order(lot := fitting[0], new)
            record, readings = standings.book.lots[str(lot.pk)], self.new.readings(new)
            self._warn_of_rolls(new, record.history, readings)
            self._measure(standings, record, new, readings)
            self.judged.append(new := new.in_lot(str(lot.pk)))
            resent.remember(str(lot.pk), new.rows, [one.outcome for one in new.assessment.verdicts])
        self.sent_again = resent.rows

    @staticmethod
    def named_like(job: Job, judged: Sequence[Judged]) -> QuerySet[Lot]:
        return Lot.objects.filter(
            partnership=job.upload.partnership,
            standard__in={each.pin.standard_id for each in judged},
            stage=job.upload.stage,
            historical=job.upload.historical,
            key__in={name_key(each.batch.lot) for each in judged},
        )

    def _hold(self, known: Sequence[Judged]) -> Standings:
        upload, named = self.upload, self.named_like(self.job, known)
        assert upload.partnership_id is not None
        self.standings = standings = Standings([upload.partnership_id], named)
        leads = {each.merged_into_id for each in standings.lots.values()} - {None}
        standings.load(Lot.objects.filter(pk__in=leads))
        return standings

    def _is_redo(self, judged: Judged) -> bool:
        return judged.batch.lot_id == str(self.upload.redo_of_id)

    def _sent_to(self, standings: Standings, judged: Judged, named: Sequence[Lot]) -> list[Lot]:
        """The lots in which the very same reading would mean that this row was sent before."""
        return self._fitting(standings, judged, named)

    def _fitting(self, standings: Standings, judged: Judged, named: Sequence[Lot]) -> list[Lot]:
        """Where the lots of its name lead, newest first, unless they are on another order."""
        if self._is_redo(judged):
            named = [standings.lots[judged.batch.lot_id]]
        leads = {lot: standings.lots[str(lot.merged_into_id or lot.pk)] for lot in reversed(named)}
        if self._is_redo(judged) or not (order := name_key(self.new.order(judged))):
            return list(leads.values())
        on_order = [
            lead for lot, lead in leads.items() if order in map(name_key, (lot.order, lead.order))
        ]
        return on_order or [lead for lead in list(leads.values())[:1] if not lead.order]

    def _is_quiet(self, standings: Standings, lot: Lot) -> bool:
        last = standings.book.lots[str(lot.pk)].history.last_time
        return bool(last) and self.upload.received_at - datetime.fromisoformat(last) > QUIET

    def _open_another(self, standings: Standings, judged: Judged, generation: int) -> Lot:
        upload, standard, spelling = self.upload, judged.pin.standard, judged.batch.lot
        assert upload.partnership_id is not None
        lot = Lot.objects.create(
            pk=UUID(self._id_for(standings, judged) or uuid4().hex),
            partnership_id=upload.partnership_id,
            standard=standard,
            stage=upload.stage,
            historical=upload.historical,
            name=spelling,
            key=name_key(spelling),
            generation=generation,
            order=self.new.order(judged),
        )
        standings.lots[str(lot.pk)] = lot
        name = LotName(str(standard.pk), lot.stage, lot.historical, lot.key)
        standings.book.open(str(lot.pk), name, spelling)
        self._warn_of_namesake(judged)
        return lot

    def _meet_again(self, standings: Standings, judged: Judged, batch: str) -> None:
        """For a row that this earlier batch already has."""

    def _id_for(self, standings: Standings, judged: Judged) -> str | None:
        return None

    def _warn_of_namesake(self, judged: Judged) -> None:
        self._warn(judged, _("An earlier lot has the same name. This row starts a new lot."))

    def _measure(
        self, standings: Standings, lot: LotRecord, judged: Judged, readings: list[RollReading]
    ) -> None:
        standings.book.measure(lot, readings)

    def _take_order(self, lot: Lot, judged: Judged) -> None:
        if not (order := self.new.order(judged)) or name_key(order) == name_key(lot.order):
            return
        if lot.order:
            message = (
                _("This lot already belongs to order %s. Its order was not changed.") % lot.order
            )
            self._warn(judged, message)
        else:
            lot.order = order
            lot.save(update_fields=["order"])

    def _warn_of_rolls(self, judged: Judged, history: History, new: Sequence[RollReading]) -> None:
        current = history.current()
        if (
            current
            and ("" in current) != any(not each.roll for each in new)
            and not any(each.roll in current for each in new)
        ):
            said = _(
                "Some of this lot's readings name a roll, and some do not. A reading with no "
                "roll name counts as a separate roll, and no named roll replaces it. If it is no "
                "separate roll, take it out on the lot's page."
            )
            self._warn(judged, said)
        elif any(
            each.roll in current and current[each.roll].place[0] == each.place[0]
            for each in new
            if not roll_and_position(each.roll)[0]
        ):
            said = _(
                "This row replaces an earlier row of the same lot in this file. If the two are "
                "different rolls, name them in a Roll column and send the file again."
            )
            self._warn(judged, said)

    def _warn(self, judged: Judged, message: str) -> None:
        record = judged.specimen.first
        self.job.warnings.append(Problem(message, record.row, record.line, judged.batch.name))

    def save_standings(self) -> list[Change]:
        """Under the chain's lock, once the batches are stored."""
        assert self.upload.partnership_id is not None
        objected = Lot.objects.filter(
            ~Q(objected=[]),
            partnership=self.upload.partnership_id,
            standard__in={each.pin.standard_id for each in self.judged},
        )
        marks = {one for each in objected.values_list("objected", flat=True) for one in each}
        copies = {
            each.batch.lot_id for each in self.judged if marks.intersection(each.fingerprints)
        }
        if not (copies or self.standings):
            return []
        self.standings = self.standings or Standings(
            [self.upload.partnership_id], Lot.objects.none()
        )
        standings = self.standings
        new = copies - standings.lots.keys()
        standings.load(Lot.objects.filter(pk__in=new))
        used = {each.batch.lot_id for each in self.judged}
        identify(lot for pk, lot in standings.lots.items() if pk in used)
        return standings.save(new=new)
