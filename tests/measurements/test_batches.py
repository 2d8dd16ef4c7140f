import pytest
from django.core.exceptions import PermissionDenied

from measurements.actions.batches import Judgement, decide, mark_redo, withdraw
from measurements.models import Batch
from parties.actors import Refused
from tests.world import red


def fresh(batch):
    return Batch.objects.for_display().get(pk=batch.pk)


def test_what_awaits_a_decision(world):
    assert world.batch("Dip", red(0.5)).status == "awaiting"
    assert world.batch("Good bulk", red(0.6), stage="bulk").status == "cleared"
    assert world.batch("Bad bulk", red(1.6), stage="bulk").status == "awaiting"


def test_a_decision_stands_beside_the_verdict_and_a_later_one_supersedes_it(world):
    batch = world.batch("A", red(1.5))
    decide(world.buyer, [batch], Judgement(accepted=False, advice="Deepen it"))
    decide(world.buyer, [batch], Judgement(accepted=True, reason="Needed on Monday"))
    assert (fresh(batch).outcome, fresh(batch).status) == ("fail", "accepted")
    assert [each.accepted for each in batch.decisions.all()] == [True, False]


def test_going_against_a_verdict_needs_a_reason_and_bulk_is_all_or_none(world):
    both = [world.batch("A", red(0.5)), world.batch("B", red(1.5))]
    with pytest.raises(Refused, match="verdict on “B” is Fail"):
        decide(world.buyer, both, Judgement(accepted=True))
    assert {fresh(each).status for each in both} == {"awaiting"}


def test_a_supplier_does_not_decide_and_a_buyer_does_not_withdraw(world):
    batch = world.batch()
    with pytest.raises(PermissionDenied):
        decide(world.supplier, [batch], Judgement(accepted=True))
    with pytest.raises(PermissionDenied):
        withdraw(world.buyer, [batch], "Not wanted")


def test_a_withdrawn_batch_keeps_its_verdict_and_takes_no_decision(world):
    batch = world.batch("A", red(1.5))
    withdraw(world.supplier, [batch], "Wrong swatch")
    assert (fresh(batch).outcome, fresh(batch).withdrawal.reason) == ("fail", "Wrong swatch")
    with pytest.raises(Refused, match="cannot be accepted or rejected"):
        decide(world.buyer, [batch], Judgement(accepted=False))


def test_attempts_are_numbered_by_arrival(world):
    tries = [world.batch("RED/4", red(de)) for de in (1.5, 1.2)]
    renamed = world.batch("RED/4.1", red(0.5))
    assert renamed.attempt == 1
    mark_redo(world.supplier, renamed, tries[0].lot)
    again = world.batch("RED/4.1", red(0.4))
    sent_as_redo = world.batch("RED/9", red(0.3), redo_of=tries[0].lot)
    assert [fresh(each).attempt for each in (*tries, renamed, again, sent_as_redo)] == [
        *range(1, 6)
    ]


def test_a_redo_stays_with_its_standard(world):
    with pytest.raises(Refused, match="same standard and stage"):
        mark_redo(world.supplier, world.batch("A"), world.batch("B", standard="Grey").lot)
