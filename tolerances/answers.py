"""How each supplier has answered a buyer's house terms."""

from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _

from tolerances.models import HouseOffer, HouseTerms, Tolerance, ToleranceVersion


class Answer(models.TextChoices):
    """Those that need the buyer come first."""

    COUNTERED = "countered", _("Proposed other terms")
    DECLINED = "declined", _("Declined")
    NOT_OPEN = "not_open", _("No open proposal")
    NO_ANSWER = "no_answer", _("No answer yet")
    NOT_JOINED = "not_joined", _("Has not joined yet")
    OTHER_TERMS = "other_terms", _("Signed other terms")
    SIGNED = "signed", _("Signed")

    @classmethod
    def silent(cls) -> set["Answer"]:
        return {cls.NO_ANSWER, cls.NOT_JOINED}


@dataclass(frozen=True)
class SupplierAnswer:
    offer: HouseOffer
    answer: Answer
    version: ToleranceVersion | None = None

    @property
    def supplier(self) -> str:
        offer = self.offer
        return offer.partnership.supplier.name if offer.partnership else str(offer.invitation)


def answers_to(house: HouseTerms) -> list[SupplierAnswer]:
    """Without those whose partnership or invitation has ended."""
    offers = house.offers.filter(partnership__ended_at=None, invitation__revoked_at=None)
    named = Tolerance.objects.filter(partnership__buyer=house.buyer_id, name__iexact=house.name)
    tolerances = {each.partnership_id: each for each in named.prefetch_related("versions")}
    found = [
        _answer(house, each, tolerances.get(each.partnership_id) if each.partnership_id else None)
        for each in offers.select_related("partnership__supplier", "invitation")
    ]
    return sorted(found, key=lambda each: (list(Answer).index(each.answer), each.supplier))


def _answer(house: HouseTerms, offer: HouseOffer, tolerance: Tolerance | None) -> SupplierAnswer:
    if offer.partnership is None:
        return SupplierAnswer(offer, Answer.NOT_JOINED)
    if tolerance is None:
        return SupplierAnswer(offer, Answer.NOT_OPEN)
    newest, in_force = tolerance.versions.all()[0], tolerance.in_force()
    is_ours = newest.proposed_for_id == house.buyer_id
    if tolerance.proposal():
        return SupplierAnswer(offer, Answer.NO_ANSWER if is_ours else Answer.COUNTERED, newest)
    if in_force and in_force.terms_json == offer.terms_json:
        return SupplierAnswer(offer, Answer.SIGNED, in_force)
    if newest == in_force:
        return SupplierAnswer(offer, Answer.OTHER_TERMS, newest)
    is_declined = is_ours and newest.state == ToleranceVersion.State.DECLINED
    return SupplierAnswer(offer, Answer.DECLINED if is_declined else Answer.NOT_OPEN, newest)
