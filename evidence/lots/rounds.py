"""How far a request has got, which follows from the standings of its options."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from datetime import datetime
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct

from colorimetry.judging.rule import WORST_FIRST, Outcome
from evidence.lots.history import LotRecord, RollReading, What
from evidence.lots.requests import RequestRecord
from evidence.lots.standing import APPROVED, Choice, State, standing_of

_ANSWERS = {What.DECIDED, What.SETTLED}


class RequestState(StrEnum):
    REQUESTED = "requested"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    DROPPED = "dropped"


OPEN = (RequestState.REQUESTED, RequestState.SUBMITTED)


class Option(Struct, frozen=True):
    """A lot or a sample, in one round. A lot that is redone is an option in several."""

    id: str
    name: str
    round: int
    sent: str
    answered: str
    outcome: Outcome
    de: float | None
    # The batch with its worst reading.
    batch: str

    def rank(self) -> tuple[int, float, str]:
        """Sorts the best first. One that fails a second check is not the best for its dE."""
        is_unknown = self.outcome is Outcome.NOT_COMPARABLE
        goodness = -1 if is_unknown else WORST_FIRST.index(self.outcome)
        return -goodness, self.de or 0, self.batch


class Round(Struct, omit_defaults=True):
    number: int
    sent: str
    best: Option
    options: int = 0
    answered: str = ""
    # An option waits for the buyer.
    is_open: bool = False


class Progress(Struct, omit_defaults=True):
    """Options can be added in any order, so a large upload need not load the earlier ones."""

    rounds: list[Round] = []
    chosen: Option | None = None
    # When anything last happened to an option.
    last: str = ""

    def add(self, lot: LotRecord, state: State) -> None:
        for option in options_of(lot):
            found = next((each for each in self.rounds if each.number == option.round), None)
            if found is None:
                self.rounds.append(found := Round(option.round, option.sent, option))
                self.rounds.sort(key=lambda each: each.number)
            found.options += 1
            found.sent = min(found.sent, option.sent)
            found.answered = max(found.answered, option.answered)
            found.best = min(found.best, option, key=Option.rank)
            if option.round == lot.history.round:
                is_unanswered = state is State.DISPUTED and not option.answered
                found.is_open |= state is State.AWAITING or is_unanswered
                if state in APPROVED:
                    self.chosen = min(self.chosen or option, option, key=Option.rank)
        self.last = max(self.last, lot.history.last_time)

    @property
    def next_round(self) -> int:
        """The one that an option joins if it is sent now."""
        if not self.rounds:
            return 1
        last = self.rounds[-1]
        return last.number + (not last.is_open and self.chosen is None)


def options_of(lot: LotRecord) -> Iterator[Option]:
    by_round: dict[int, list[RollReading]] = defaultdict(list)
    for reading in (each for each in lot.history.readings if each.is_scored):
        by_round[reading.round].append(reading)
    for number, readings in by_round.items():
        live = [each for each in readings if each.is_live] or readings
        worst = min({each.roll: each for each in live}.values(), key=RollReading.severity)
        batches = {each.batch for each in readings}
        answers = [
            each.time
            for each in lot.history.events
            if each.what in _ANSWERS and batches.intersection(each.batches or batches)
        ]
        sent, answered = readings[0].time, max(answers, default="")
        yield Option(lot.id, lot.name, number, sent, answered, worst.outcome, worst.de, worst.batch)


def choice_of(
    request: RequestRecord, lots: Iterable[LotRecord], objected: Container[str]
) -> Choice:
    """`lots` are all of the request's."""
    accepted = [
        (entry, standing_of(each, objected).state in APPROVED, each.history.readings[0].id, each.id)
        for each in (*lots, *request.samples)
        if (entry := each.history.last_acceptance)
    ]
    entry, holds, _tie, option = max(accepted, default=(0, False, "", ""))
    return Choice(option, entry, holds, request.dropped > entry)


def progress_of(
    request: RequestRecord, lots: Sequence[LotRecord], objected: Container[str]
) -> tuple[Progress, Choice]:
    progress, choice = Progress(), choice_of(request, lots, objected)
    for each in (*lots, *request.samples):
        progress.add(each, standing_of(each, objected, choice).state)
    return progress, choice


def state_of(request: RequestRecord, progress: Progress, choice: Choice) -> RequestState:
    # Nobody asked for it, and the dips that opened it have gone.
    if choice.is_dropped or not (request.asked or progress.rounds):
        return RequestState.DROPPED
    if progress.chosen:
        return RequestState.APPROVED
    is_open = any(each.is_open for each in progress.rounds)
    return RequestState.SUBMITTED if is_open else RequestState.REQUESTED


class Timing(NamedTuple):
    """Each is None where there is nothing to count."""

    was_on_time: bool | None
    supplier_days: float | None
    buyer_days: float | None


def timing_of(request: RequestRecord, progress: Progress) -> Timing:
    """A round is on time if its first option came by the end of its date, in UTC."""
    rounds, dues = progress.rounds, request.dues
    kept = [each.sent[:10] <= dues[each.number] for each in rounds if each.number in dues]
    making = [(request.asked, each.sent) for each in rounds[:1]]
    making += [(before.answered, each.sent) for before, each in pairwise(rounds)]
    answering = [(each.sent, each.answered) for each in rounds if not each.is_open]
    return Timing(all(kept) if kept else None, _days(making), _days(answering))


def _days(spans: Iterable[tuple[str, str]]) -> float | None:
    seconds = [
        (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()
        for start, end in spans
        if start and start <= end
    ]
    return round(sum(seconds) / 86400, 4) if seconds else None
