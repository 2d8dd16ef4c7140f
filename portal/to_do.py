"""What waits for a person: only what their role lets them do something about."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from typing import NamedTuple

from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from audit import clock
from disputes.models import Dispute
from evidence.lots.standing import State
from measurements import drifts
from measurements.listings import contested_lots, not_started
from measurements.models import Assignment, Lot, Request, Upload
from measurements.tiles import TileLog
from parties.actors import Actor
from parties.id_lists import IdList
from parties.models import Invitation, Partnership, Role
from parties.remembering import key_of, remembered, stamp_of_all
from portal.chores import operators
from portal.models import Chore
from seasons.in_use import has_lab_dips
from seasons.reminders import reminders_for
from tolerances.models import Tolerance, ToleranceVersion
from ui.templatetags.ui import when

MOST_LISTED = 8
FIRST_DAYS = timedelta(days=14)


class ToDo(NamedTuple):
    text: str
    button: str
    url: str
    detail: str = ""
    # The one thing to do, for an organisation that is not set up yet.
    leads: bool = False


def to_do(actor: Actor) -> Iterator[ToDo]:
    stamp = stamp_of_all(actor)

    def logged(tasks: Callable[[Actor], Iterable[ToDo]]) -> list[ToDo]:
        """Those that follow from the ledgers alone."""
        return remembered(key_of(stamp, tasks.__name__), lambda: list(tasks(actor)))

    refereeing = list(_to_referee(actor)) if actor.can_upload else []
    if actor.can_sign:
        yield from logged(_to_sign)
        yield from _hand_overs(actor)
        yield from _people(actor)
        yield from _failed_upkeep(actor)
    if actor.can_decide:
        yield from logged(_disputes)
        yield from logged(_to_decide)
    yield from _lab_dips(actor) if has_lab_dips(actor) else ()
    yield from logged(_unplaced_dips)
    yield from _drifts(actor, stamp)
    if actor.can_upload:
        yield from refereeing
        yield from _stopped_uploads(actor)
        yield from logged(_to_send)
        yield from _instruments(actor)
    yield from _first_terms_alone(actor) if actor.kept else ()
    if actor.partnerships != actor.kept:
        yield from logged(_first_terms)
    elif actor.kept:
        yield from _company(actor) if actor.can_sign else ()
    elif not refereeing:
        yield from _first_partner(actor)


def _to_sign(actor: Actor) -> Iterator[ToDo]:
    for version in ToleranceVersion.objects.awaiting(actor):
        named = {"name": version.proposed_for, "terms": version}
        text = _("%(name)s proposes terms: %(terms)s") % named
        yield ToDo(text, _("Read and sign"), version.get_absolute_url(), str(version.terms))


def _hand_overs(actor: Actor) -> Iterator[ToDo]:
    ours = Q(organisation=actor.organisation) | Q(accepted_by__organisation=actor.organisation)
    for each in Invitation.objects.handing_over().filter(ours, accepted_by__isnull=False):
        if each.organisation_id == actor.organisation.pk:
            text = _("%s has accepted your invitation to join its records.") % each.name
            yield ToDo(
                text, _("Confirm the partner"), reverse("hand_over", args=[each.partnership_id])
            )
        else:
            text = _("%s must confirm who you are. Then you can read its records of your work.")
            yield ToDo(text % each.organisation, "", "")


def _people(actor: Actor) -> Iterator[ToDo]:
    doubted = actor.organisation.members.current().filter(needs_confirming=True, role=Role.MANAGER)
    for member in doubted.select_related("user") if actor.can_vouch else ():
        text = _("%s was made a manager through the API, and cannot sign yet.") % member.user
        yield ToDo(text, _("Confirm this manager"), reverse("confirm_manager", args=[member.pk]))
    sent = Invitation.objects.open().filter(organisation=actor.organisation, invited_by=actor.user)
    for each in sent.exclude(mail_error="")[:MOST_LISTED]:
        url = reverse("people" if each.purpose == Invitation.Purpose.COLLEAGUE else "partners")
        text = _("Your invitation to %s was not delivered.") % each.email
        yield ToDo(text, _("See the invitations"), url, each.mail_error)


def _failed_upkeep(actor: Actor) -> Iterator[ToDo]:
    failed = list(Chore.objects.filter(has_failed=True))
    if failed and operators().filter(pk=actor.user.pk).exists():
        detail = _("Run “shadebook status” on the server to see why.")
        yield from (ToDo(each.failure, "", "", detail) for each in failed)


def _disputes(actor: Actor) -> Iterator[ToDo]:
    ours = Q(state="buyer", partnership__in=IdList(actor.buying))
    ours |= Q(state="supplier", partnership__in=IdList(actor.supplying))
    for dispute in Dispute.objects.of_parties(actor).filter(ours)[:MOST_LISTED]:
        partner = dispute.partnership.partner_of(actor.organisation)
        detail = _("%s is waiting for your answer.") % partner
        yield ToDo(str(dispute), _("Answer the dispute"), dispute.get_absolute_url(), detail)
    lots = Lot.objects.visible_to(actor).listed()
    if count := lots.filter(contested_lots(), standing=State.AWAITING).count():
        text = ngettext(
            "The labs disagree on %d lot that has no dispute yet",
            "The labs disagree on %d lots that have no dispute yet",
            count,
        )
        yield ToDo(text % count, _("See the lots"), _awaiting(verdict="contested"))


def _lab_dips(actor: Actor) -> Iterator[ToDo]:
    for each in reminders_for(actor):
        own = each.requests.filter(owner=actor.user).count() if actor.buying else 0
        detail = ngettext("You are the owner of %d.", "You are the owner of %d.", own) % own
        yield ToDo(each.text, each.button, each.url, detail * bool(own))


def _unplaced_dips(actor: Actor) -> Iterator[ToDo]:
    unplaced = Lot.objects.filter(partnership__in=IdList(actor.supplying)).unplaced()
    if actor.can_upload and (count := unplaced.count()):
        text = ngettext(
            "Say which request %d lab dip answers", "Say which requests %d lab dips answer", count
        )
        yield ToDo(text % count, _("Choose the requests"), reverse("requests"))


def _drifts(actor: Actor, stamp: str) -> Iterator[ToDo]:
    for warning, drift in drifts.recent_drifts(actor, stamp):
        text = drifts.title_of(warning, actor.organisation.pk)
        yield ToDo(text, _("See the plots"), drifts.address_of(warning), str(drift))


def _instruments(actor: Actor) -> Iterator[ToDo]:
    for each in actor.organisation.instruments.looked_after():
        if said := " ".join(TileLog(each).reminders()):
            yield ToDo(str(each), _("Open the instrument"), each.get_absolute_url(), said)


def _awaiting(**filters: object) -> str:
    return reverse("lots", query=filters | {"standing": State.AWAITING.value})


def _to_decide(actor: Actor) -> Iterator[ToDo]:
    awaiting = Lot.objects.filter(standing=State.AWAITING, partnership__in=IdList(actor.buying))
    # Those are counted by request, for the review desk.
    awaiting = awaiting.exclude(request__in=Request.objects.to_review(actor).order_by())
    counts = Counter(dict(awaiting.values_list("partnership").annotate(Count("partnership"))))
    buying = {each.pk: each for each in actor.buying}
    for pk, count in counts.most_common(MOST_LISTED):
        text = (
            ngettext(
                "%(name)s: %(count)d lot awaits a decision",
                "%(name)s: %(count)d lots await a decision",
                count,
            )
            if buying[pk].is_one_sided
            else ngettext(
                "%(count)d lot from %(name)s awaits your decision",
                "%(count)d lots from %(name)s await your decision",
                count,
            )
        ) % {"count": count, "name": buying[pk].partner_of(actor.organisation)}
        yield ToDo(text, _("Decide on lots"), _awaiting(partner=pk, desk="no"))
    if more := sum(count for _pk, count in counts.most_common()[MOST_LISTED:]):
        text = ngettext(
            "%d more lot awaits your decision", "%d more lots await your decision", more
        )
        yield ToDo(text % more, _("Decide on lots"), _awaiting(desk="no"))
    if (
        count := Assignment.objects.filter(partnership__in=IdList(actor.supplying))
        .offered()
        .count()
    ):
        text = ngettext(
            "You are asked to accept %d change of standard or tolerance",
            "You are asked to accept %d changes of standard or tolerance",
            count,
        )
        yield ToDo(text % count, _("See the changes"), reverse("offers"))


def _to_referee(actor: Actor) -> Iterator[ToDo]:
    disputes = Dispute.objects.open().filter(referees__organisation=actor.organisation)
    for each in disputes.distinct():
        yield ToDo(str(each), _("See the lots"), each.get_absolute_url(), _("You are the referee."))


def _stopped_uploads(actor: Actor) -> Iterator[ToDo]:
    stopped = actor.organisation.uploads.filter(status=Upload.Status.NEEDS_INPUT)
    for upload in stopped.order_by("-received_at")[:MOST_LISTED]:
        text, url = _("%s needs an answer") % upload.file_name, upload.get_absolute_url()
        yield ToDo(text, _("Answer the question"), url, when(upload.received_at))


def _to_send(actor: Actor) -> Iterator[ToDo]:
    for lot in _to_redo(actor):
        text, detail = f"{lot}: {lot.standing_label}", f"{lot.standard} · {lot.stage_label}"
        yield ToDo(text, _("See the reason"), lot.get_absolute_url(), detail)
    if count := not_started(actor).count():
        text = ngettext(
            "%d standard issued to you has no batch yet",
            "%d standards issued to you have no batch yet",
            count,
        )
        url = reverse("standards", query={"state": "unstarted"})
        yield ToDo(text % count, _("See the standards"), url)


def _to_redo(actor: Actor) -> list[Lot]:
    """A rejected lab dip is covered by its request."""
    refused = Lot.objects.filter(
        request=None,
        partnership__in=[*actor.customers, *(e for e in actor.kept if e.is_own_production)],
        standing__in=[State.REJECTED, State.REWORK],
    )
    return list(refused.order_by("-changed_at").select_related("standard")[:MOST_LISTED])


def _first_partner(actor: Actor) -> Iterator[ToDo]:
    invitations = Invitation.objects.open().filter(organisation=actor.organisation)
    if invited := invitations.filter(purpose=Invitation.Purpose.SUPPLIER).first():
        text = _("%s has not accepted your invitation yet.") % invited.email
        detail = _("While you wait, you can add your standards.")
        yield ToDo(text, _("Add standards") * actor.can_upload, reverse("add_standards"), detail)
        if actor.can_sign and not actor.organisation.house_terms.exists():
            text = _("You can propose terms now. Suppliers see them as soon as they join.")
            yield ToDo(text, _("Propose house terms"), reverse("new_house_terms"))
    elif actor.can_sign:
        detail = _("Then agree a tolerance with the supplier, and issue your standards.")
        text, url = _("Do you buy? Invite a supplier."), reverse("invite_supplier")
        yield ToDo(text, _("Invite a supplier"), url, detail)
        text = _("Do you have many suppliers? Paste a list, and propose one tolerance to all.")
        yield ToDo(text, _("Invite several suppliers"), reverse("invite_suppliers"))
        text = _("Check your own production, or a partner who has no account.")
        yield ToDo(text, _("Work alone"), reverse("work_alone"))


def _company(actor: Actor) -> Iterator[ToDo]:
    """For someone who has just begun with their own production. Many never want a partner."""
    is_new = actor.kept[0].formed_at > clock.now() - FIRST_DAYS
    invited = Invitation.objects.filter(organisation=actor.organisation).values_list(
        "purpose", flat=True
    )
    if is_new and Invitation.Purpose.COLLEAGUE not in invited:
        text = _("Let your lab send readings under their own names.")
        yield ToDo(text, _("Invite a colleague"), reverse("invite_colleague"))
    if is_new and len(actor.kept) == 1 and Invitation.Purpose.SUPPLIER not in invited:
        text = _("Invite a supplier, or keep records for a partner who has no account.")
        yield ToDo(text, _("Add a partner"), reverse("partners"))


def _first_terms_alone(actor: Actor) -> Iterator[ToDo]:
    running = Partnership.objects.filter(pk__in=[e.pk for e in actor.kept if not e.ended_at])
    for each in running.filter(assignments=None).select_related("stand_in"):
        tolerance = each.tolerances.first()
        if tolerance is None and actor.can_sign:
            url = reverse("new_tolerance", query={"partner": each.pk})
            yield ToDo(
                _("%s has no tolerance yet.") % each.stand_in, _("Set a tolerance"), url, leads=True
            )
        elif tolerance and actor.can_decide:
            url = reverse("add_standards", query={"tolerance": tolerance.pk})
            yield ToDo(
                _("%s has no standards yet.") % each.stand_in, _("Add standards"), url, leads=True
            )


def _first_terms(actor: Actor) -> Iterator[ToDo]:
    if Tolerance.objects.visible_to(actor).agreed().exists():
        if actor.buying and actor.can_decide and not Assignment.objects.visible_to(actor).exists():
            text = _("The terms are signed. Now issue your standards to the supplier.")
            yield ToDo(text, _("Go to standards"), reverse("standards"), leads=True)
        yield from _later_suppliers(actor) if actor.can_sign else ()
        return
    proposals = ToleranceVersion.objects.visible_to(actor).filter(state="proposed")
    for version in proposals.filter(proposed_for=actor.organisation)[:MOST_LISTED]:
        partner = version.tolerance.partnership.partner_of(actor.organisation)
        text = _("%s awaits your partner's signature.") % version
        yield ToDo(text, _("See the terms"), version.get_absolute_url(), str(partner))
    if actor.can_sign and not proposals.exists():
        text, detail = _("No tolerance is agreed yet."), _("Either side can propose a tolerance.")
        yield ToDo(text, _("Propose a tolerance"), reverse("new_tolerance"), detail, leads=True)


def _later_suppliers(actor: Actor) -> Iterator[ToDo]:
    """House terms reach only those who were chosen when the terms were proposed."""
    running = (each for each in actor.suppliers if not (each.ended_at or each.is_one_sided))
    bare = Partnership.objects.filter(pk__in=IdList(running), tolerances=None)
    for each in bare.select_related("supplier")[:MOST_LISTED]:
        text = _("%s has no tolerance yet.") % each.supplier
        if house := actor.organisation.house_terms.first():
            url = reverse("propose_house_terms", args=[house.pk])
            yield ToDo(text, _("Propose house terms"), url)
        else:
            url = reverse("new_tolerance", query={"partner": each.pk})
            yield ToDo(text, _("Propose a tolerance"), url)
