"""The buyer's answer to a round of options."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from datetime import date

from django.db import transaction
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from audit.kinds import Kind
from evidence.lots.history import LotRecord, What
from evidence.lots.rounds import RequestState
from evidence.lots.standing import State, standing_of
from measurements.actions.deciding import Judgement, announce_decisions
from measurements.actions.lots import record_decisions
from measurements.actions.request_events import request_event
from measurements.models import Decision, Request
from measurements.models.requests import today
from measurements.standings.keeping import Standings
from parties.actors import Actor, Refused
from parties.models import Role, User
from parties.notices import notify
from ui.languages import later
from ui.retelling import reason_retold


class Overtaken(Refused):
    """The request is no longer as the buyer saw it."""


class _Answer:
    """A request and its options, held until the transaction ends."""

    def __init__(self, actor: Actor, request: Request, seen: str | None) -> None:
        actor.require(Role.APPROVER, request.buyer_id)
        if request.partnership is None or request.waits:
            raise Refused(_("The supplier has not sent any option for this request."))
        self.actor, self.partnership = actor, request.partnership
        self.standings = Standings.of_requests([request])
        self.request = self.standings.requests[str(request.pk)]
        if seen and seen != self.request.stamp:
            raise Overtaken(
                _(
                    "Nothing was saved, because this request changed after you opened it. Someone "
                    "else has answered, or the options have changed. Check it, and decide again."
                )
            )
        self.options = [*self.standings.book.lots.values(), *self.request.record.samples]

    def of_round(self, number: int) -> list[LotRecord]:
        return [e for e in self.options if e.history.round == number and e.history.current()]

    def decide(
        self, options: Sequence[LotRecord], judgement: Judgement, kind: Kind, **facts: object
    ) -> None:
        lots = [self.standings.lots[each.id] for each in options if each.id in self.standings.lots]
        # The advice is about one round, and an older round keeps its own.
        present = [each for each in lots if each.history.round == facts["round"]]
        older = [each for each in lots if each.history.round != facts["round"]]
        decisions = record_decisions(
            self.actor, self.standings, older, replace(judgement, advice="")
        )
        decisions += record_decisions(self.actor, self.standings, present, judgement)
        self.log(kind, options, **asdict(judgement), **facts)
        announce_decisions(self.partnership, decisions)

    def log(self, kind: Kind, options: Sequence[LotRecord], **facts: object) -> None:
        samples = [each.id for each in options if each.id not in self.standings.lots]
        self.standings.log(self.actor, request_event(self.request, kind, samples=samples, **facts))
        self.standings.save()

    def tell(self, subject: str, lines: Callable[[], Sequence[str]] = tuple) -> None:
        notify(
            self.partnership.supplier_id,
            Role.TECHNICIAN,
            later(subject, name=self.actor.organisation, request=self.request),
            self.request.get_absolute_url(),
            lambda: "\n".join(filter(None, lines())),
        )


@transaction.atomic
def approve(
    actor: Actor,
    request: Request,
    option: str,
    judgement: Judgement | None = None,
    *,
    best_can_do: bool = False,
    seen: str | None = None,
) -> None:
    """`option` is the id of a lot or sample, and `seen` the request's `stamp`."""
    answer, judgement = _Answer(actor, request, seen), judgement or Judgement(accepted=True)
    chosen = next((e for e in answer.options if e.id == option and e.history.current()), None)
    if chosen is None:
        raise Refused(_("Choose one of this request's options."))
    if standing_of(chosen, ()).state is State.DISPUTED:
        raise Refused(_("A dispute about “%s” is open. Settle or close it first.") % chosen.name)
    is_by_eye = answer.request.is_by_eye or judgement.looked_acceptable
    by_eye = gettext_noop("Judged by eye.") if is_by_eye else ""
    grounds = gettext_noop("Best can do.") if best_can_do else by_eye
    judgement = replace(judgement, accepted=True, reason=judgement.reason or grounds)
    facts = {"round": chosen.history.round, "option": chosen.name, "best_can_do": best_can_do}
    answer.decide([chosen], judgement, Kind.REQUEST_APPROVED, **facts)
    said = judgement.reason, judgement.advice
    answer.tell(
        gettext_noop("%(name)s has approved %(request)s"),
        lambda: [_("Approved option: %s") % chosen.name, *map(reason_retold, said)],
    )


@transaction.atomic
def reject_round(
    actor: Actor,
    request: Request,
    judgement: Judgement,
    *,
    due: date | None = None,
    seen: str | None = None,
) -> None:
    """All the options of the round in hand, and any older ones that wait. `due` is the next's."""
    answer = _Answer(actor, request, seen)
    request, states = answer.request, {e.id: standing_of(e, ()).state for e in answer.options}
    if request.state not in {RequestState.SUBMITTED, RequestState.APPROVED}:
        raise Refused(_("No round of this request waits for your answer."))
    if due and due < today():
        raise Refused(_("The date for the next round is in the past. Choose a later date."))
    refused = {State.REJECTED, State.REWORK, State.WITHDRAWN}
    options = [each for each in answer.options if states[each.id] not in refused]
    if disputed := next((each for each in options if states[each.id] is State.DISPUTED), None):
        raise Refused(_("A dispute about “%s” is open. Settle or close it first.") % disputed.name)
    reason = judgement.reason or gettext_noop("The buyer asked for another round.")
    last = request.progress.rounds[-1].number
    facts = {"round": last, "next_round": last + 1, "due": due}
    judgement = replace(judgement, accepted=False, reason=reason)
    answer.decide(options, judgement, Kind.ROUND_REJECTED, **facts)
    answer.tell(
        gettext_noop("%(name)s asks for another round of %(request)s"),
        lambda: [reason_retold(judgement.advice), _("Due: %s") % date_format(due) if due else ""],
    )


@transaction.atomic
def reopen_round(actor: Actor, request: Request, *, seen: str | None = None) -> None:
    """Takes back the last answer, so that the buyer must decide again."""
    answer = _Answer(actor, request, seen)
    if not (number := answered_round(answer.request)):
        raise Refused(_("This request has no answer to take back."))
    chosen = answer.request.progress.chosen
    answered = (e for e in answer.of_round(number) if chosen is None or e.id == chosen.id)
    if not (options := list(filter(_is_decided, answered))):
        raise Refused(
            _(
                "Only the buyer's own decision can be taken back. This round was ended by the "
                "terms or by a settlement."
            )
        )
    lots = [each for each in options if each.id in answer.standings.lots]
    batches = {
        e.batch for lot in lots for e in lot.history.readings if e.round == number and e.is_live
    }
    answer.log(
        Kind.ROUND_REOPENED, options, round=number, batches=sorted(batches), approval=bool(chosen)
    )
    answer.tell(gettext_noop("%(name)s has taken back its answer on %(request)s"))


def answered_round(request: Request) -> int | None:
    """The round whose answer could still be taken back."""
    if request.state == RequestState.APPROVED:
        return request.round
    has_answer = request.state == RequestState.REQUESTED and request.rounds
    return request.progress.rounds[-1].number if has_answer else None


def answered_by(request: Request) -> User | None:
    """Who decided last on any of its options."""
    lots = Decision.objects.filter(batch__lot__request=request)
    last = [
        (entry, str(user)) for entry, user in lots.values_list("entry_number", "decided_by")[:1]
    ]
    events = (each for sample in request.record.samples for each in sample.history.events)
    last += [(each.entry, each.actor or "") for each in events if each.what is What.DECIDED]
    return User.objects.get(pk=max(last)[1]) if last else None


def _is_decided(option: LotRecord) -> bool:
    rulings = (each.ruling for each in option.history.current().values())
    return any(each and each.what is What.DECIDED for each in rulings)
