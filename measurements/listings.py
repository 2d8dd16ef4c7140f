"""The lists that several pages share."""

from functools import partial

from django.contrib.postgres.aggregates import StringAgg
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.http import HttpRequest
from django.utils.translation import gettext as _

from colorimetry.judging.terms import Stage
from evidence.lots.standing import APPROVED
from measurements.lot_fields import LotFields
from measurements.models import Assignment, Batch, GoodsIn, Lot, Request, Standard, StandardName
from measurements.models.batches import DATED, UNDECIDED, BatchQuerySet
from measurements.models.choices import OUTCOMES, STAGES, STANDINGS
from measurements.name_index import possible_batches, possible_lots
from parties.actors import Actor
from parties.id_lists import IdList
from ui.listing import Filter, Listing
from ui.periods import within_period
from ui.selection import ids_in, selected, ticked_ids


def contested() -> Q:
    return Q(pk__in=GoodsIn.objects.filter(disagrees=True, withdrawn_because="").values("batch"))


def contested_lots() -> Q:
    return Q(pk__in=Batch.objects.filter(contested(), is_current=True).values("lot"))


def _counted() -> dict[str, tuple[str, Q]]:
    """The batches behind each figure of a scorecard, as `scores` counts them."""
    scored, is_dip = Q(is_scored=True), Q(stage="lab_dip", lot__historical=False)
    same_file = Q(received_at=OuterRef("received_at"))
    earlier = Q(received_at__lt=OuterRef("received_at"))
    before = earlier | same_file & Q(row__lt=OuterRef("row"))
    after = Q(received_at__gt=OuterRef("received_at")) | same_file & Q(row__gt=OuterRef("row"))
    dips = Batch.objects.filter(
        is_dip, scored, partnership=OuterRef("partnership"), standard=OuterRef("standard")
    )
    of_lot = Batch.objects.filter(scored, lot=OuterRef("lot"))
    approval = scored & Q(lot__standing__in=APPROVED) & ~Exists(of_lot.filter(after))
    first = scored & ~Exists(of_lot.filter(before)) & (~is_dip | ~Exists(dips.filter(earlier)))
    return {
        "standing": (_("Scored"), scored),
        "first": (_("First attempts"), first),
        "approvals": (
            _("Approvals"),
            approval & (~is_dip | ~Exists(dips.filter(before, approval))),
        ),
        "withdrawals": (_("Withdrawn before the buyer acted"), ~scored),
        "decided": (_("Decided by a person"), Q(status__in=["accepted", "rejected"])),
    }


def batch_listing(
    request: HttpRequest,
    actor: Actor,
    batches: BatchQuerySet,
    *,
    default_sort: str = "-received",
    by_partner: bool = True,
) -> Listing[Batch]:
    flagged = Q(copies_standard=True) | Q(copy_of__isnull=False)
    states = Filter.on("status", "status", _("Decision"), Batch.Status.choices).choices
    return Listing(
        request,
        batches.visible_to(actor)
        .alias(made_at=DATED)
        .filter(within_period(request, "made_at"))
        .for_display(),
        search=[
            "name",
            "standard__name",
            "standard__code",
            "lot__name",
            "lot__order",
            "lot__shipment",
        ],
        filters=[
            Filter.on("partnership", "partner", _("Partner"), actor.partner_choices() * by_partner),
            Filter.on("outcome", "verdict", _("Verdict"), OUTCOMES),
            Filter(
                "status",
                _("Decision"),
                {
                    **states,
                    "awaiting": (states["awaiting"][0], UNDECIDED),
                    "settled": (_("Settled"), ~Q(settled_as="")),
                    "flagged": (_("Identical reading"), flagged),
                    "contested": (_("Labs disagree"), contested()),
                },
            ),
            Filter.on("stage", "stage", _("Stage"), STAGES),
            Filter("counted", _("Scorecard"), _counted() if "counted" in request.GET else {}),
        ],
        sorts={
            "name": ["name"],
            "standard": ["standard__key", "received_at", "row"],
            "received": ["received_at", "row"],
            "de": ["de"],
            # The outcomes' names happen to sort from fail to pass.
            "verdict": ["outcome", "-de"],
        },
        default_sort=default_sort,
        shortlist=partial(possible_batches, actor),
        is_outlined=True,
    )


def listing_behind(request: HttpRequest, actor: Actor) -> Listing[Batch]:
    """The list that a form or link was on. Its search and filters come along in the URL."""
    scope = Batch.objects.all()
    if ids := ticked_ids(request, "upload") or ids_in(request.GET, "upload"):
        scope = scope.sent_in(ids[0]) if len(ids) == 1 else scope.filter(upload__in=ids)
    if ids := ticked_ids(request, "standard") or ids_in(request.GET, "standard"):
        scope = scope.filter(standard__in=ids)
    is_upload = bool(ticked_ids(request, "upload"))
    return batch_listing(
        request, actor, scope, default_sort="verdict" if is_upload else "-received"
    )


def lot_listing(request: HttpRequest, actor: Actor) -> Listing[Lot]:
    ships = Q(stage=Stage.BULK, standing__in=APPROVED)
    shipping = {"yes": (_("May ship"), ships), "no": (_("May not ship"), ~ships)}
    verdicts = Filter.on("outcome", "verdict", "", OUTCOMES)
    disagreement = _("Labs disagree"), contested_lots()
    lots = Lot.objects.visible_to(actor).listed().for_display()
    if ids := ids_in(request.GET, "standard"):
        lots = lots.filter(standard__in=ids)
    if ids := ids_in(request.GET, "request"):
        lots = lots.filter(request__in=ids)
    at_desk = Q(request__in=Request.objects.to_review(actor).order_by())
    desk = {
        "no": (_("Not at the review desk"), ~at_desk),
        "yes": (_("At the review desk"), at_desk),
    }
    return Listing(
        request,
        lots,
        search=[
            "name",
            "standard__name",
            "standard__code",
            "order",
            "shipment",
            "deciding__batch__name",
        ],
        filters=[
            Filter.on("partnership", "partner", _("Partner"), actor.partner_choices()),
            Filter.on("standing", "standing", _("Standing"), STANDINGS),
            Filter("ships", _("Shipping"), shipping),
            Filter("verdict", _("Verdict"), {**verdicts.choices, "contested": disagreement}),
            Filter.on("stage", "stage", _("Stage"), STAGES),
            Filter("desk", _("Review desk"), desk if "desk" in request.GET else {}),
            *LotFields(actor).filters(request),
        ],
        sorts={
            "name": ["key"],
            "standard": ["standard__key", "key"],
            "standing": ["standing", "key"],
            "verdict": ["outcome", "key"],
            "changed": ["changed_at", "-key"],
        },
        default_sort="-changed",
        shortlist=partial(possible_lots, actor),
        is_outlined=True,
    )


def ticked_batches(request: HttpRequest, actor: Actor) -> list[Batch]:
    """In a list of lots, they are the batches with those lots' current readings."""
    if "of_lots" not in request.POST:
        return selected(listing_behind(request, actor))
    lots = selected(lot_listing(request, actor))
    return list(Batch.objects.filter(lot__in=lots, is_current=True).for_display().by_arrival())


def not_started(actor: Actor) -> QuerySet[Assignment]:
    """What is issued to this supplier, and has no batch or request yet."""
    made = Batch.objects.filter(partnership=OuterRef("partnership"), standard=OuterRef("standard"))
    issued = Assignment.objects.filter(
        partnership__in=set(actor.customers) - set(actor.kept), partnership__ended_at=None
    )
    asked = Request.objects.filter(
        partnership=OuterRef("partnership"), standard=OuterRef("standard")
    )
    return issued.in_force().filter(~Exists(made), ~Exists(asked.filter(waits=False)))


def standard_listing(request: HttpRequest, actor: Actor) -> Listing[Standard]:
    partners = {
        str(pk): (name, Q(assignments__state="in_force", assignments__partnership=pk))
        for pk, name in actor.partner_choices()
    }
    in_force = Assignment.objects.in_force().filter(partnership__in=IdList(actor.partnerships))
    anywhere = Q(pk__in=in_force.values("standard"))
    states = {
        "issued": (_("Issued"), anywhere),
        "retired": (_("Retired"), Q(retired_at__isnull=False)),
    }
    names = StandardName.objects.filter(standard=OuterRef("pk")).values("standard")
    others = names.annotate(all=StringAgg("name", " ")).values("all")
    if actor.buying or not actor.supplying:
        states["unissued"] = (_("Not issued"), ~anywhere & Q(retired_at=None))
    if actor.customers:
        asked = Request.objects.to_answer(actor).values("standard")
        states["requested"] = (_("Requested"), Q(pk__in=asked))
        states["unstarted"] = (_("No batch yet"), Q(pk__in=not_started(actor).values("standard")))
    return Listing(
        request,
        Standard.objects.visible_to(actor).alias(others=Subquery(others)),
        search=["name", "code", "others"],
        filters=[Filter("partner", _("Partner"), partners), Filter("state", _("State"), states)],
        sorts={"name": ["key"]},
        default_sort="name",
    )
