from collections import Counter

from django.db import DatabaseError
from django.db.models import Count, Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from colorimetry.judging.terms import Stage
from disputes.models import Dispute
from evidence.lots.standing import APPROVED, State
from measurements.listings import contested_lots, not_started
from measurements.models import Assignment, Lot, Upload
from parties.access import page
from parties.actors import Actor
from parties.models import Invitation
from portal.presence import a_worker_is_alive
from tolerances.models import Tolerance, ToleranceVersion

MOST_LISTED = 8


@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    try:
        parts = {"database": True, "worker": a_worker_is_alive()}
    except DatabaseError:
        parts = {"database": False, "worker": False}
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)


@page()
def home(request: HttpRequest, actor: Actor) -> HttpResponse:
    """What waits for this person: only what their role lets them do something about."""
    lots = Lot.objects.visible_to(actor).listed()
    context: dict[str, object] = {
        "recent": lots.for_display().order_by("-changed_at", "key")[:MOST_LISTED],
        "has_terms": Tolerance.objects.visible_to(actor).agreed().exists(),
        # These two are read only while there is no partner, or no agreed tolerance.
        "invited": Invitation.objects.open().filter(
            organisation=actor.organisation, purpose=Invitation.Purpose.SUPPLIER
        ),
        "proposals": ToleranceVersion.objects.visible_to(actor).filter(state="proposed"),
        "has_issued": Assignment.objects.visible_to(actor).exists(),
    }
    if actor.can_sign:
        context["to_sign"] = ToleranceVersion.objects.awaiting(actor)
    if actor.can_decide:
        awaiting = Lot.objects.filter(standing=State.AWAITING, partnership__in=actor.buying)
        counts = Counter(dict(awaiting.values_list("partnership").annotate(Count("partnership"))))
        ours_by_id = {each.pk: each for each in actor.buying}
        context["to_decide"] = [
            (ours_by_id[pk], count) for pk, count in counts.most_common(MOST_LISTED)
        ]
        context["more_to_decide"] = sum(count for _pk, count in counts.most_common()[MOST_LISTED:])
        context["offers"] = (
            Assignment.objects.filter(partnership__in=actor.supplying).offered().count()
        )
        ours = Q(state="buyer", partnership__in=actor.buying) | Q(
            state="supplier", partnership__in=actor.supplying
        )
        context["to_move"] = Dispute.objects.of_parties(actor).filter(ours)[:MOST_LISTED]
        context["contested"] = lots.filter(contested_lots(), standing=State.AWAITING).count()
    if actor.can_upload:
        context["to_referee"] = (
            Dispute.objects.open().filter(referees__organisation=actor.organisation).distinct()
        )
        stopped = actor.organisation.uploads.filter(status=Upload.Status.NEEDS_INPUT)
        context["to_answer"] = stopped.order_by("-received_at")[:MOST_LISTED]
        context["to_redo"] = _to_redo(actor)
        context["to_match"] = not_started(actor).count()
    return render(request, "home.html", context)


def _to_redo(actor: Actor) -> list[Lot]:
    """Labs rename each dip, so any later dip of the standard answers a rejected one."""
    dips = Lot.objects.filter(
        partnership=OuterRef("partnership"), standard=OuterRef("standard"), stage=Stage.LAB_DIP
    )
    sent = OuterRef("deciding__batch__received_at")
    answered = Q(deciding__batch__received_at__gt=sent) | Q(
        deciding__batch__received_at=sent, standing__in=APPROVED
    )
    refused = Lot.objects.filter(
        Q(stage=Stage.BULK) | ~Exists(dips.filter(answered)),
        partnership__in=actor.supplying,
        standing__in=[State.REJECTED, State.REWORK],
    )
    return list(refused.order_by("-changed_at").select_related("standard")[:MOST_LISTED])
