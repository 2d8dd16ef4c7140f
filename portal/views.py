from collections import Counter

from django.db import DatabaseError
from django.db.models import Count, Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from disputes.models import Dispute
from measurements.listings import contested, not_started
from measurements.models import Assignment, Batch, Upload
from measurements.models.batches import UNDECIDED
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
    batches = Batch.objects.visible_to(actor)
    context: dict[str, object] = {
        "recent": batches.for_display().order_by("-received_at", "-row")[:MOST_LISTED],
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
        awaiting = batches.filter(UNDECIDED, partnership__in=actor.buying)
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
        context["contested"] = batches.filter(contested(), disputes=None).standing().count()
    if actor.can_upload:
        context["to_referee"] = (
            Dispute.objects.open().filter(referees__organisation=actor.organisation).distinct()
        )
        stopped = actor.organisation.uploads.filter(status=Upload.Status.NEEDS_INPUT)
        context["to_answer"] = stopped.order_by("-received_at")[:MOST_LISTED]
        context["to_redo"] = _rejected_and_not_redone(actor)
        context["to_match"] = not_started(actor).count()
    return render(request, "home.html", context)


def _rejected_and_not_redone(actor: Actor) -> list[Batch]:
    """A bulk lot is redone by another attempt at it, and a lab dip by any later dip."""
    later = Batch.objects.standing().filter(
        partnership=OuterRef("partnership"),
        standard=OuterRef("standard"),
        received_at__gt=OuterRef("received_at"),
    )
    sister = Batch.objects.filter(
        upload=OuterRef("upload"), standard=OuterRef("standard"), status=Batch.Status.ACCEPTED
    )
    rejected = Batch.objects.filter(partnership__in=actor.supplying, status=Batch.Status.REJECTED)
    rejected = rejected.exclude(settled_as__in=["accept", "concession"])
    open_bulk = rejected.filter(~Exists(later.filter(lot=OuterRef("lot"))), stage="bulk")
    open_dips = rejected.filter(~Exists(later), ~Exists(sister), stage="lab_dip")
    newest = (open_bulk | open_dips).order_by("-received_at").select_related("standard")
    return list(newest[:MOST_LISTED])
