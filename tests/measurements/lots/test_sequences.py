"""What a lot's standing is after each sequence of actions."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from audit import clock
from disputes.actions import cases, settlements
from measurements import scores
from measurements.actions import batches
from measurements.actions.lots import decide_lots, take_out_roll
from measurements.models import Lot, Score
from parties.actors import Refused
from tests.files import lab_csv
from tests.measurements.lots.asking import (
    ACCEPT,
    REJECT,
    accept,
    certify,
    current,
    fresh,
    reject,
    standing,
)
from tests.reading import text
from tests.world import PASSWORD, red, rolls_csv, terms

ROLLS = {"1": 0.2, "2": 0.3, "3": 0.4}


def test_a_roll_fails_and_is_dyed_again(world):
    lot = world.lot("K7", ROLLS | {"2": 1.7})
    assert standing(world, lot) == "awaiting"
    assert world.lot("K7", {"2": 0.35}) == lot
    assert standing(world, lot) == "passed"
    page = text(world.buyer, lot.get_absolute_url())
    assert ("Fail ΔE 1.70" in page, "Pass 0.35" in page) == (True, True)


def test_a_rejected_roll_is_taken_out(world):
    lot = world.lot("K7", ROLLS)
    accept(world, lot, "1"), reject(world, lot, "2"), accept(world, lot, "3")
    assert standing(world, lot) == "rejected"
    take_out_roll(world.supplier, lot, "2", "Sold as seconds")
    assert standing(world, lot) == "awaiting"
    accept(world, lot)
    assert standing(world, lot) == "accepted"
    world.lot("K7", {"2": 0.31})
    assert standing(world, lot) == "awaiting"


def test_an_earlier_attempt_is_rejected_to_clear_the_queue(world):
    first, second = (world.batch("A", red(de), stage="bulk") for de in (1.5, 0.5))
    batches.decide(world.buyer, [second], ACCEPT)
    batches.decide(world.buyer, [first], REJECT)
    assert standing(world, first.lot) == "accepted"


@pytest.mark.parametrize("lab", ["send", "goods_in"])
def test_accepted_and_then_a_reading_fails(world, lab):
    accept(world, lot := world.lot())
    getattr(world, lab)(rolls_csv("K7", 1.4), **{"stage": "bulk"} if lab == "send" else {})
    assert standing(world, lot) == "awaiting"


def test_a_failing_reading_is_withdrawn(world):
    lot = world.lot("K7", 0.5)
    world.lot("K7", 1.5)
    batches.withdraw(world.supplier, current(lot), "A slip")
    assert standing(world, lot) == "awaiting"


def test_rejected_withdrawn_and_sent_again(world):
    reject(world, lot := world.lot())
    batches.withdraw(world.supplier, current(lot), "A slip")
    assert standing(world, lot) == "rejected"
    world.lot()
    assert standing(world, lot) == "awaiting"


def test_signed_rework_a_new_reading_and_acceptance(world):
    lot = world.lot("K7", 1.2)
    world.settle(world.dispute(*current(lot)), "rework")
    assert standing(world, lot) == "rework"
    world.lot("K7", 0.3)
    assert standing(world, lot) == "awaiting"
    accept(world, lot)
    assert standing(world, lot) == "accepted"


def test_only_a_new_dispute_reopens_a_concession(world):
    lot = world.lot("K7", 1.2)
    world.settle(world.dispute(*current(lot)))
    world.goods_in(rolls_csv("K7", 1.6))
    batches.decide(world.buyer, current(lot), REJECT)
    assert standing(world, lot) == "concession"
    assert "did not pass after the settlement" in text(world.buyer, lot.get_absolute_url())
    world.dispute(*current(lot))
    assert standing(world, lot) == "disputed"


def test_goods_in_that_is_not_comparable_only_warns(world):
    lot = world.lot()
    assert world.goods_in(lab_csv({"K7": red(0.1)}, "Red", ("A", 2))).counts == {
        "not_comparable": 1
    }
    assert standing(world, lot) == "passed"
    assert "is not comparable" in text(world.buyer, lot.get_absolute_url())


@pytest.mark.parametrize(("de", "before"), [(0.5, "passed"), (1.2, "awaiting")])
def test_a_concession_that_is_asked_for_changes_nothing_until_signed(world, de, before):
    lot, offer = world.lot("K7", de), settlements.Offer("concession", percent=2)
    case = settlements.propose_concession(
        world.supplier, current(lot), "", offer, password=PASSWORD
    )
    assert standing(world, lot) == before
    proposal = case.settlements.get()
    settlements.sign(world.buyer, proposal, digest=proposal.digest, password=PASSWORD)
    assert standing(world, lot) == "concession"


@pytest.mark.parametrize("before", ["passed", "rejected"])
@pytest.mark.parametrize("ending", ["settled as withdrawn", "closed"])
def test_a_dispute_that_is_dropped_leaves_no_trace_in_the_standing(world, before, ending):
    lot = world.lot()
    if before == "rejected":
        reject(world, lot)
    case = world.dispute(*current(lot))
    assert standing(world, lot) == "disputed"
    with pytest.raises(PermissionDenied):
        cases.close_dispute(world.supplier, case, "We would like that")
    if ending == "closed":
        cases.close_dispute(world.buyer, case, "Our tile was dirty")
    else:
        world.settle(case, "withdrawn")
    assert standing(world, lot) == before


@pytest.mark.parametrize(("is_rejected", "expected"), [(False, "passed"), (True, "awaiting")])
@pytest.mark.parametrize(("order", "days"), [("PO-2", 0), ("PO-1", 181)])
def test_a_name_that_comes_again_is_a_new_lot(world, settings, is_rejected, expected, order, days):
    old = world.lot("K7", 0.5, order="PO-1")
    if is_rejected:
        reject(world, old)
    settings.DEMO = True
    with clock.pretend(timezone.now() + timedelta(days=days)):
        new = world.lot("K7", 0.6, order=order)
    assert (new != old, standing(world, new)) == (True, expected)
    assert standing(world, old) == ("rejected" if is_rejected else "passed")


def test_a_name_that_comes_again_within_180_days_is_the_same_lot(world, settings):
    old, settings.DEMO = world.lot("K7", 0.5, order="PO-1"), True
    with clock.pretend(timezone.now() + timedelta(days=179)):
        assert world.lot("K7", 0.6) == old


def test_a_new_name_for_a_rejected_reading_lifts_nothing(world):
    reject(world, world.lot("K7", 0.5))
    assert standing(world, world.lot("K8", 0.5)) == "awaiting"
    assert standing(world, world.lot("K9", 0.51)) == "passed"


@pytest.mark.parametrize("who", ["buyer", "referee"])
def test_a_second_lab_can_take_its_objection_back(world, who):
    [batch] = current(lot := world.lot())
    case = world.dispute(batch)
    lab = world.referee(case) if who == "referee" else world.buyer
    result = world.goods_in(rolls_csv("K7", 1.5), lab, batch).goods_in.get()
    cases.close_dispute(world.buyer, case, "Let it be")
    assert standing(world, lot) == "awaiting"
    batches.withdraw_goods_in(lab, result, "Wrong roll")
    assert standing(world, lot) == "passed"


def test_a_lab_dip_and_an_imported_lot_never_ship(world):
    accept(world, dip := world.lot("Dip", stage="lab_dip"))
    old = world.lot("Old", actor=world.buyer, historical=True)
    assert [standing(world, each) for each in (dip, old)] == ["accepted", "historical"]
    assert not any(each.may_ship for each in Lot.objects.all())


def test_a_lot_waits_once_and_a_page_refuses_a_decision_on_an_unseen_reading(world):
    lot = world.lot("K7", 1.2)
    world.lot("K7", 1.3)
    assert "1 lot from Made-up Mill awaits" in text(world.buyer, "/")
    with pytest.raises(Refused, match="after you opened the page"):
        decide_lots(world.buyer, [lot], ACCEPT, seen=lot.readings_stamp)
    decide_lots(world.buyer, [lot], ACCEPT, seen=fresh(lot).readings_stamp)
    assert standing(world, lot) == "accepted"


@pytest.mark.parametrize("relied_on", ["certificate", "second lab", "dispute"])
@pytest.mark.parametrize("side", [0, 1])
def test_no_redo_once_either_lot_is_relied_on(world, relied_on, side):
    lots = world.lot("K7", 0.5), world.lot("K8", 0.6)
    if relied_on == "certificate":
        certify(world, lots[side])
    elif relied_on == "dispute":
        world.dispute(*current(lots[side]))
    else:
        world.goods_in(rolls_csv(lots[side].name, 0.7))
    with pytest.raises(Refused, match=relied_on):
        batches.mark_redo(world.supplier, *current(lots[1]), lots[0])


def test_a_batch_leaves_the_scores_only_if_it_is_withdrawn_before_the_buyer_acts(world):
    early, late = world.lot("K7", 1.5), world.lot("K8", 1.6)
    reject(world, late)
    batches.withdraw(world.supplier, current(early) + current(late), "A slip")
    scores.refresh([world.partnership])
    total = Score.objects.get(standard=None)
    assert (total.batches, total.failed, total.withdrawals) == (1, 1, 1)
    assert standing(world, early) == "withdrawn"


@pytest.mark.parametrize("objection", ["rejection", "goods-in"])
def test_an_offer_from_before_an_objection_cannot_be_signed(world, objection):
    lot = world.lot("K7", {"1": 0.2, "2": 1.2})
    offer = world.offer_concession(case := world.dispute(*current(lot)))
    reject(world, lot) if objection == "rejection" else world.goods_in(rolls_csv("K7", {"1": 4}))
    with pytest.raises(Refused, match="new objection"):
        settlements.sign(world.supplier, offer, digest=offer.digest, password=PASSWORD)
    world.settle(case)
    assert standing(world, lot) == "concession"


@pytest.mark.parametrize("way", ["new terms", "withdraw the pass", "withdraw both"])
def test_an_old_pass_that_comes_again_does_not_clear_a_later_failure(world, way):
    lot = world.lot("K7", 0.5)
    world.lot("K7", 1.5)
    if way == "new terms":
        world.renegotiate(terms(0.95))
    else:
        both = list(lot.batches.by_arrival())
        batches.withdraw(world.supplier, both if way == "withdraw both" else both[:1], "A slip")
    world.send(rolls_csv("K7", 0.5) + b"\n", stage="bulk")
    assert (lot.batches.count(), standing(world, lot)) == (3, "awaiting")
    world.lot("K7", 0.45)
    assert standing(world, lot) == "passed"


@pytest.mark.parametrize(("first", "expected"), [(1.5, "passed"), (0.6, "awaiting")])
def test_a_replaced_reading_is_rejected(world, first, expected):
    replaced, _new = (world.batch("A", red(de), stage="bulk") for de in (first, 0.5))
    batches.decide(world.buyer, [replaced], REJECT)
    assert standing(world, replaced.lot) == expected
    accept(world, replaced.lot)
    assert standing(world, replaced.lot) == "accepted"
