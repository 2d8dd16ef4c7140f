"""All that the ledger has said of one request, apart from its options that were measured."""

from typing import Any

from msgspec import Struct

from colorimetry.judging.rule import Outcome
from colorimetry.judging.terms import Stage
from evidence.lots import steps
from evidence.lots.history import History, LotRecord, RollReading, What, decision_of, event_of
from evidence.record import Disclosed

_ASSESSMENT = ("light_source", "looked_acceptable", "grade")


class RequestRecord(Struct, omit_defaults=True):
    id: str
    standard: str
    # Its id, like the owner's.
    material: str = ""
    # When the buyer asked. Empty for a request that a lab dip opened.
    asked: str = ""
    reference: str = ""
    owner: str = ""
    # These three are by round.
    dues: dict[int, str] = {}
    advice: dict[int, str] = {}
    notes: dict[int, str] = {}
    # The numbers of the entries that dropped it, and that marked its approval.
    dropped: int = 0
    best_can_do: int = 0
    # Options with no reading, which are judged by eye. Their standings follow the rules for lots.
    samples: list[LotRecord] = []
    assessments: dict[str, dict[str, Any]] = {}


def made(entry: Disclosed) -> RequestRecord:
    facts = entry.facts
    request = RequestRecord(facts["request"], entry.header.standards[0], facts["material"] or "")
    if facts["planned"]:
        _change(request, entry)
    return request


def apply(request: RequestRecord, entry: Disclosed) -> None:
    facts, number = entry.facts, entry.header.number
    named = [each for each in request.samples if each.id in facts.get("samples", ())]
    match entry.header.kind:
        case "request.changed":
            _change(request, entry)
        case "request.dropped":
            request.dropped = number
        case "request.restored":
            request.dropped = 0
        case "request.options_sent":
            advise(request, facts["round"], facts.get("advice", ""))
        case "request.samples_sent":
            _add_samples(request, entry)
        case "request.samples_withdrawn":
            for each in named:
                steps.withdraw(each.history, event_of(What.WITHDRAWN, entry, batches=(each.id,)))
        case "request.approved":
            _decide(request, named, entry)
            request.best_can_do = number * facts["best_can_do"]
        case "request.round_rejected":
            _decide(request, named, entry)
            _set_due(request, facts["next_round"], facts["due"])
        case "request.reopened":
            if not facts["approval"]:
                request.advice.pop(facts["round"], None)
            for each in named:
                request.assessments.pop(each.id, None)
                taken_back = event_of(What.DECISION_TAKEN_BACK, entry, batches=(each.id,))
                steps.take_back_decisions(each.history, taken_back)


def advise(request: RequestRecord, number: int, advice: str) -> None:
    if advice:
        request.advice[number] = advice


def _change(request: RequestRecord, entry: Disclosed) -> None:
    """What the entry leaves out stays as it is."""
    facts = entry.facts
    request.asked = request.asked or entry.header.time
    request.reference = facts.get("reference", request.reference)
    request.owner = facts.get("owner", request.owner) or ""
    if "due" in facts:
        _set_due(request, facts["round"], facts["due"])


def _set_due(request: RequestRecord, number: int, due: str | None) -> None:
    request.dues = {at: day for at, day in request.dues.items() if at != number}
    if due:
        request.dues[number] = due


def _add_samples(request: RequestRecord, entry: Disclosed) -> None:
    header, number = entry.header, entry.facts["round"]
    for row, (pk, name) in enumerate(entry.facts["named"]):
        place, outcome = (header.number, row), Outcome.NOT_COMPARABLE
        unmeasured = RollReading(pk, pk, place, header.time, outcome, None, [], round=number)
        history = History([unmeasured], request=request.id)
        request.samples.append(LotRecord(pk, request.standard, name, Stage.LAB_DIP, False, history))
    if note := entry.facts["note"]:
        request.notes[number] = f"{request.notes.get(number, '')}\n{note}".strip()


def _decide(request: RequestRecord, samples: list[LotRecord], entry: Disclosed) -> None:
    advise(request, entry.facts["round"], entry.facts["advice"])
    for each in samples:
        steps.rule_on_rolls(each.history, decision_of(entry))
        request.assessments[each.id] = {name: entry.facts[name] for name in _ASSESSMENT}
