"""A standing and its events in words, the same on pages, in mail, on reports and when verifying."""

from collections.abc import Sequence

from colorimetry.i18n import gettext as _
from colorimetry.i18n import mark
from colorimetry.judging.rule import Outcome
from evidence.lots.evenness import comparisons, second_comparisons
from evidence.lots.history import Event, History, RollReading, What
from evidence.lots.rounds import RequestState
from evidence.lots.standing import Standing, State, Why

_MOST_COMPARISONS = 10
STATES = {
    State.AWAITING: mark("Awaiting decision"),
    State.DISPUTED: mark("In dispute"),
    State.REJECTED: mark("Rejected"),
    State.REWORK: mark("To be reworked"),
    State.PASSED: mark("Passed"),
    State.ACCEPTED: mark("Accepted"),
    State.CONCESSION: mark("Accepted with a concession"),
    State.NOT_CHOSEN: mark("Not chosen"),
    State.WITHDRAWN: mark("Withdrawn"),
    State.HISTORICAL: mark("Historical"),
}
REQUEST_STATES = {
    RequestState.REQUESTED: mark("Requested"),
    RequestState.SUBMITTED: mark("Submitted"),
    RequestState.APPROVED: mark("Approved"),
    RequestState.DROPPED: mark("Dropped"),
}
_REASONS = {
    State.NOT_CHOSEN: mark("The buyer chose another option. This is not a rejection."),
    Why.DROPPED: mark("The buyer dropped the request. This is not a rejection."),
    Why.REPLACED: mark(
        "The last approval for this request has ended. The buyer must choose again."
    ),
    State.HISTORICAL: mark("The buyer imported this lot as history."),
    State.DISPUTED: mark("A dispute about this lot is open."),
    State.WITHDRAWN: mark("This lot has no reading that counts."),
    State.PASSED: mark("This lot passed. No decision is needed."),
    Why.VERDICT: mark("A reading failed, is marginal or is not comparable."),
    Why.DOUBT: mark(
        "A reading did not pass or did not match the others, and no new measurement replaced it."
    ),
    Why.UNEVEN: mark("The readings do not meet the limits between rolls, or across a roll."),
    Why.SAME_READING: mark("A reading is identical to an earlier reading that has an objection."),
    Why.SAME_NAME: mark("An earlier lot has the same name, and an objection to it is still open."),
    Why.TERMS: mark("This lot passed, and the buyer must also approve it."),
}
_RULINGS = {
    (What.DECIDED, "accept"): mark("Accepted by the buyer"),
    (What.DECIDED, "reject"): mark("Rejected by the buyer"),
    (What.SETTLED, "accept"): mark("Accepted by a settlement that both sides signed"),
    (What.SETTLED, "concession"): mark("Accepted with a concession that both sides signed"),
    (What.SETTLED, "rework"): mark("To be reworked, by a settlement that both sides signed"),
    (What.SETTLED, "reject"): mark("Rejected by a settlement that both sides signed"),
}
_OBJECTIONS = {
    What.DECIDED: mark("The buyer rejected an earlier reading. That objection is still open."),
    What.SETTLED: mark(
        "Both sides agreed to reject or rework an earlier reading. That objection is still open."
    ),
    Why.UNEVEN: mark("A second lab's readings do not meet the limits on rolls."),
    "buyer": mark("A goods-in reading did not pass."),
    "referee": mark("The referee's reading did not pass."),
}
_EVENTS = {
    What.DECISION_TAKEN_BACK: mark("Decision taken back by the buyer"),
    What.WITHDRAWN: mark("Reading withdrawn"),
    What.TAKEN_OUT: mark("Taken out of the lot"),
    What.MOVED_IN: mark("Reading moved here from lot %(detail)s, as a redo"),
    What.MOVED_OUT: mark("Reading moved to lot %(detail)s, as a redo"),
    What.DISPUTE_OPENED: mark("Dispute %(detail)s opened"),
    What.DISPUTE_CLOSED: mark("Dispute %(detail)s withdrawn"),
}
_MOVES = {
    (State.AWAITING, "buyer"): mark("The buyer must accept or reject this lot."),
    (State.DISPUTED, "buyer"): mark("The buyer must answer."),
    (State.DISPUTED, "supplier"): mark("The supplier must answer."),
    (State.REJECTED, "supplier"): mark("The supplier can correct the lot and send a new reading."),
    (State.REWORK, "supplier"): mark("The supplier must rework the lot and send a new reading."),
}
# Where an organisation checks its own production, there is no buyer and no supplier.
_IN_HOUSE = {
    _RULINGS[What.DECIDED, "accept"]: mark("Accepted in-house"),
    _RULINGS[What.DECIDED, "reject"]: mark("Rejected in-house"),
    _REASONS[Why.TERMS]: mark("This lot passed, and an approver must also accept it."),
    _REASONS[State.HISTORICAL]: mark("This lot was imported as history."),
    _OBJECTIONS[What.DECIDED]: mark(
        "An earlier reading was rejected. That objection is still open."
    ),
    _MOVES[State.AWAITING, "buyer"]: mark("Measure the lot again, or accept or reject it."),
    _MOVES[State.REJECTED, "supplier"]: mark("Correct the lot, and enter a new reading."),
}


def _said(text: str, in_house: bool) -> str:
    return _(_IN_HOUSE.get(text, text) if in_house else text)


def label(state: str) -> str:
    return _(STATES[State(state)])


def shipping(may_ship: bool) -> str:
    return _("May ship") if may_ship else _("May not ship")


def roll_label(name: str) -> str:
    return _("Roll %s") % name if name else _("The roll with no name")


def of_rolls(rolls: Sequence[str]) -> str:
    """Nothing for the whole lot."""
    if len(rolls) > 1:
        return _("Rolls %s") % ", ".join(each or _("(no name)") for each in rolls)
    return roll_label(rolls[0]) if any(rolls) else ""


def reason(standing: Standing, *, in_house: bool = False) -> str:
    event = standing.event
    if event and standing.why is Why.OBJECTION:
        objector = event.detail if event.what is What.SECOND_READING else event.what
        said = _said(_OBJECTIONS[Why.UNEVEN if event.is_uneven else objector], in_house)
    elif event and standing.state is not State.DISPUTED:
        said = title(event, in_house=in_house) + "."
    else:
        said = _said(_REASONS[standing.why or standing.state], in_house)
    rolls = (
        "" if standing.why in {Why.TERMS, Why.SAME_NAME, Why.UNEVEN} else of_rolls(standing.rolls)
    )
    return f"{rolls}: {said}" if rolls else said


def warnings(history: History) -> list[str]:
    """What a reader should know, whatever the standing is."""
    taken_back = {e.about for e in history.events if e.what is What.SECOND_READING_WITHDRAWN}
    last = {
        (each.detail, each.rolls): each.outcome
        for each in history.events
        if each.what is What.SECOND_READING and each.about not in taken_back
    }
    unusable = _("A second lab's reading is not comparable, so it does not affect this lot.")
    outranked = _(
        "A second lab's reading did not pass after the settlement was signed. The settlement "
        "still applies, unless a new dispute is opened."
    )
    replaced = _(
        "A reading that did not pass was replaced by a later row of the same file. Check that the "
        "rows were attempts, and not different rolls."
    )
    signed = [
        each.ruling.entry for each in history.current().values() if each.ruling and each.is_agreed
    ]
    is_outranked = any(
        each.event.what is What.SECOND_READING
        and not each.stands
        and each.event.entry > min(signed)
        for each in history.objections
        if signed and each.rolls
    )
    broken = [str(each) for each in comparisons(history) if each.culprits]
    for lab, said in (("buyer", _("At goods-in. %s")), ("referee", _("At the referee's lab. %s"))):
        broken += [said % str(each) for each in second_comparisons(history, lab) if each.culprits]
    return [
        *broken[:_MOST_COMPARISONS],
        *[unusable] * (Outcome.NOT_COMPARABLE in last.values()),
        *[outranked] * is_outranked,
        *[replaced] * _is_mended_within_a_file(history),
    ]


def _is_mended_within_a_file(history: History) -> bool:
    """Its rows may have been rolls. Nobody was asked if the file came under the first release."""
    now = history.current().get("")
    if now is None or now.outcome is not Outcome.PASS or now.is_covered or history.request:
        return False
    return any(
        each.is_live and not each.roll and each.outcome is not Outcome.PASS
        for each in history.readings
        if each.place[0] == now.place[0]
    )


def next_move(standing: Standing, *, in_house: bool = False) -> str:
    return _said(_MOVES[standing.state, standing.mover], in_house) if standing.mover else ""


def title(event: Event, *, in_house: bool = False) -> str:
    if event.what is What.SECOND_READING:
        said = _("Goods-in reading: %s") if event.detail == "buyer" else _("Referee's reading: %s")
        label = Outcome(event.outcome).label
        return said % (
            _("%s, but it does not match the others") % label if event.is_uneven else label
        )
    if event.what is What.SECOND_READING_WITHDRAWN:
        is_buyers = event.detail == "buyer"
        return _("Goods-in reading withdrawn") if is_buyers else _("Referee's reading withdrawn")
    if event.what in _EVENTS:
        return _(_EVENTS[event.what]) % {"detail": event.detail}
    return _said(_RULINGS[event.what, event.outcome], in_house)


def side_of(event: Event) -> str:
    """Whose act it is, if only one side can make it."""
    if event.what in {What.SECOND_READING, What.SECOND_READING_WITHDRAWN}:
        return event.detail
    if event.what in {What.DECIDED, What.DECISION_TAKEN_BACK}:
        return "buyer"
    return "supplier" if event.what in {What.WITHDRAWN, What.TAKEN_OUT} else ""


def fate(reading: RollReading) -> str:
    """Why a reading that is not its roll's current one does not count."""
    said = _fate(reading)
    return _("%s. It did not match the other readings") % said if reading.was_uneven else said


def _fate(reading: RollReading) -> str:
    if reading.is_moved:
        return _("Moved to another lot")
    if reading.is_withdrawn:
        return _("Withdrawn")
    return _("Taken out") if reading.is_taken_out else _("Replaced by a later reading")
