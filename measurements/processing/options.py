"""Places lab dips, whose names count only within their round."""

from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

from audit import ledger
from colorimetry.readings import name_key
from evidence.lots import steps
from evidence.lots.history import History, LotRecord, RollReading
from evidence.lots.standing import Choice, standing_of
from measurements.actions.request_events import Place
from measurements.models import Lot, Request
from measurements.processing.job import Job
from measurements.processing.lots import Placing
from measurements.processing.new_lots import NewLots
from measurements.processing.passes import Judged
from measurements.processing.routing import Routing
from measurements.standings import columns
from measurements.standings.keeping import Change, Standings
from measurements.standings.requests import store_requests


class PlacingOptions(Placing):
    """The chain is locked from the start, so that no round is answered meanwhile."""

    def __init__(self, job: Job, judged: Sequence[Judged]) -> None:
        upload = job.upload
        assert upload.partnership_id is not None
        ledger.lock([partnership := upload.partnership_id])
        self.partnership, self.routing = partnership, Routing(job, judged)
        # By batch.
        self._places: dict[str, Place] = {}
        self._sent: dict[tuple[UUID, Place], list[str]] = defaultdict(list)
        self._fresh: list[LotRecord] = []
        taken = set(self.named_like(job, judged).values_list("standard", "key"))
        fresh = [e for e in judged if (e.pin.standard.pk, name_key(e.batch.lot)) not in taken]
        self._places |= {each.batch.id: self.routing.place(each) for each in fresh}
        super().__init__(job, judged, NewLots(upload, fresh, self._place_fresh))
        self._events = self.routing.store_opened()

    def _place_fresh(self, lot: LotRecord, its: Sequence[Judged]) -> None:
        self._fresh.append(lot)
        self._put(lot.history, its)

    def _put(self, history: History, its: Sequence[Judged]) -> None:
        place, batches = self._places[its[0].batch.id], {each.batch.id for each in its}
        where = place.request_id, place.round
        steps.place(history, batches, *where, needs_decision=place.needs_decision)

    def _sent_to(self, standings: Standings, judged: Judged, named: Sequence[Lot]) -> list[Lot]:
        """In any round, or a file that has grown would send its rejected dips again."""
        lots = [standings.lots[str(each.merged_into_id or each.pk)] for each in reversed(named)]
        if not (name := self.routing.material_name(judged)):
            return lots
        material = self.routing.material(name)

        def may_be_on_it(lot: Lot) -> bool:
            request = standings.book.lots[str(lot.pk)].history.request
            standings.load_requests([request])
            found = standings.requests.get(request)
            if found is None:
                return lot.history.readings != [] and not request and not self._is_ours(lot)
            return found.material == material or (found.is_planned and not found.material)

        return [each for each in lots if str(each.pk) == judged.batch.lot_id or may_be_on_it(each)]

    def _is_ours(self, lot: Lot) -> bool:
        return lot.history.readings[0].place[0] == self.upload.arrival_entry

    def _fitting(self, standings: Standings, judged: Judged, named: Sequence[Lot]) -> list[Lot]:
        own = standings.lots.get(judged.batch.lot_id)
        if own and self._is_redo(judged):
            [lot] = super()._fitting(standings, judged, named)
            request = standings.requests.get(str(lot.request_id))
            self._places[judged.batch.id] = Place.next_in(request) if request else Place()
            return [lot]
        place = self._places[judged.batch.id] = self.routing.place(judged)

        def is_in_the_round(lot: Lot) -> bool:
            history = standings.book.lots[str(lot.merged_into_id or lot.pk)].history
            if history.request != place.request_id:
                return False
            last = max((each.round for each in history.readings), default=place.round)
            return last == place.round and (lot == own or place.request is not None)

        return super()._fitting(standings, judged, list(filter(is_in_the_round, named)))

    def _meet_again(self, standings: Standings, judged: Judged, batch: str) -> None:
        """A dip with no request gets one if this file makes it clear, or is asked about again."""
        history = standings.book.lot_of(batch).history
        if (
            history.request
            or history.events
            or history.readings[0].place[0] == self.upload.arrival_entry
        ):
            return
        if (place := self.routing.place(judged)).request:
            batches = list(dict.fromkeys(each.batch for each in history.readings))
            where = place.request_id, place.round
            steps.place(history, batches, *where, needs_decision=place.needs_decision)
            self._sent[judged.pin.standard.pk, place] += batches

    def _id_for(self, standings: Standings, judged: Judged) -> str | None:
        """The file's other rows of this name and material then find it."""
        return None if judged.batch.lot_id in standings.lots else judged.batch.lot_id

    def _warn_of_namesake(self, judged: Judged) -> None:
        """Labs call their options A, B and C every time."""

    def _measure(
        self, standings: Standings, lot: LotRecord, judged: Judged, readings: list[RollReading]
    ) -> None:
        super()._measure(standings, lot, judged, readings)
        self._put(lot.history, [judged])

    def save_standings(self) -> list[Change]:
        if not (self.judged or self._sent):
            return []
        sent = self._sent
        for each in self.judged:
            sent[each.pin.standard.pk, self._places[each.batch.id]].append(each.batch.id)
        self._events += [
            place.event(self.partnership, standard, batches)
            for (standard, place), batches in sent.items()
        ]
        ledger.append(None, self._events)
        changes = super().save_standings()
        self._add_fresh_options({p.request_id: p.request for _standard, p in sent if p.request})
        return changes

    def _add_fresh_options(self, requests: dict[str, Request]) -> None:
        """To the requests that were not worked out again from all their lots."""
        done = self.standings.requests if self.standings else {}
        requests = {pk: each for pk, each in requests.items() if pk not in done}
        for lot in self._fresh:
            if request := requests.get(lot.history.request):
                request.progress.add(lot, standing_of(lot, ()).state)
        rows = [columns.request_columns(e.record, e.progress, Choice()) for e in requests.values()]
        store_requests(requests, rows)
