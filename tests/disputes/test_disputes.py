from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from disputes.actions import cases, settlements
from disputes.diagnosing import Casebook
from disputes.timeline import timeline
from measurements.actions.batches import withdraw, withdraw_goods_in
from measurements.models import Batch
from parties.actions import invitations
from parties.actors import Refused
from parties.models import Mail
from tests.files import lab_csv
from tests.world import PASSWORD, client_of, new_user, red, terms


def causes(case):
    book = Casebook(case)
    return [each.key for each in book.findings(book.batches[0])[0].causes]


def test_goods_in_is_judged_by_what_the_batch_pinned_and_changes_no_verdict(world):
    batch = world.batch("A", red(0.4), stage="bulk")
    world.renegotiate(terms(0.5))
    world.goods_in(lab_csv({"a": red(0.9)}))
    assert not batch.labs_disagree
    world.goods_in(lab_csv({"A": red(1.1)}))
    batch = Batch.objects.get()
    assert sorted(each.outcome for each in batch.goods_in.all()) == ["fail", "pass"]
    assert (batch.outcome, batch.status, batch.labs_disagree) == ("pass", "awaiting", True)
    withdraw_goods_in(world.buyer, batch.goods_in.get(outcome="fail"), "Wrong roll")
    assert not Batch.objects.get().labs_disagree


def test_goods_in_never_guesses_the_lot(world):
    world.batch("A", stage="bulk"), world.batch("A", standard="Grey", stage="bulk")
    upload = world.goods_in(lab_csv({"A": red(1), "B": red(1)}))
    assert [each.message[:12] for each in upload.held_rows.all()] == [
        "Several lots",
        "This supplie",
    ]
    assert not upload.goods_in.exists()


def test_a_case_passes_back_and_forth_and_ends_when_both_sign(world, settings):
    settings.SENDS_MAIL = True
    case = world.dispute(world.delivered())
    assert case.mover == world.supplier.organisation
    assert Mail.objects.filter(recipient=world.supplier.user.email, subject__contains="opened")
    cases.comment(world.supplier, case, "Ours passed.", hand_over=True)
    case.refresh_from_db()
    assert case.mover == world.buyer.organisation
    replaced, proposal = world.offer_concession(case), world.offer_concession(case)
    for actor, which, digest in (
        (world.buyer, proposal, proposal.digest),
        (world.supplier, replaced, replaced.digest),
        (world.supplier, proposal, "0" * 64),
    ):
        with pytest.raises(Refused):
            settlements.sign(actor, which, digest=digest, password=PASSWORD)
    Mail.objects.all().delete()
    settlements.sign(world.supplier, proposal, digest=proposal.digest, password=PASSWORD)
    case.refresh_from_db()
    assert str(case.agreed) == "Accept with a concession of 2.5 %"
    assert Batch.objects.get().outcome == "pass"
    with_receipts = Mail.objects.exclude(receipt="").values_list("recipient", flat=True)
    assert set(with_receipts) == {world.buyer.user.email, world.supplier.user.email}
    with pytest.raises(Refused, match="closed"):
        cases.comment(world.buyer, case, "One more thing")


@pytest.mark.parametrize(
    "figures",
    [{}, {"percent": 0}, {"percent": 101}, {"amount": 5}, {"amount": 5, "percent": 1}],
)
def test_a_concession_is_a_percentage_or_money(figures):
    with pytest.raises(Refused):
        settlements.Offer("concession", **{k: Decimal(v) for k, v in figures.items()}).terms()


def test_a_concession_with_no_dispute(world):
    offer = settlements.Offer("concession", amount=Decimal("1200.50"), currency="eur")
    case = settlements.propose_concession(
        world.supplier, [world.batch("A", red(1.1))], "Nearly", offer, password=PASSWORD
    )
    proposal = case.settlements.get()
    settlements.sign(world.buyer, proposal, digest=proposal.digest, password=PASSWORD)
    assert str(case.agreed) == "Accept with a concession of 1200.50 EUR"


def test_the_readings_behind_a_settlement_cannot_be_withdrawn(world):
    batch = world.delivered()
    world.settle(world.dispute(batch))
    with pytest.raises(Refused, match="signed a settlement"):
        withdraw_goods_in(world.buyer, batch.goods_in.get(), "Second thoughts")
    with pytest.raises(Refused, match="signed a settlement"):
        withdraw(world.supplier, [batch], "Second thoughts")
    assert Batch.objects.get().status_label == "Accepted with a concession"


def test_a_withdrawn_dispute_leaves_its_batch_as_it_was(world):
    case = world.dispute(batch := world.delivered())
    proposal = settlements.propose(
        world.buyer, case, settlements.Offer("withdrawn"), password=PASSWORD
    )
    settlements.sign(world.supplier, proposal, digest=proposal.digest, password=PASSWORD)
    withdraw_goods_in(world.buyer, batch.goods_in.get(), "Wrong roll")
    assert Batch.objects.get().status_label == "No decision needed"


def test_a_reading_taken_back_is_in_the_timeline_of_its_own_dispute(world):
    batch, other = world.delivered(), world.delivered("Other")
    case = world.dispute(batch)
    for each in (batch, other):
        withdraw_goods_in(world.buyer, each.goods_in.get(), "Wrong roll")
    assert [each.text for each in timeline(case)][2:] == ["Shipped: Wrong roll"]


def test_a_referee_gets_the_cases_lots_while_it_is_open_and_nothing_else(world):
    batch, other = world.delivered(), world.batch("Other lot")
    case = world.dispute(batch)
    world.offer_concession(case)
    user = new_user("referee")
    invitation, _link = cases.invite_referee(world.buyer, case, user.email)
    referee = invitations.accept(invitation, user, new_name="Made-up Lab")
    cases.join_as_referee(referee, invitation)
    upload = world.goods_in(lab_csv({"Piece": red(0.9)}), referee, batch)
    assert upload.measurements.get().source == "referee"
    client = client_of(referee)
    page = client.get(case.get_absolute_url()).text
    assert "Made-up Lab" in page
    assert "2.5 %" not in page
    for url in (other.get_absolute_url(), f"/disputes/{case.pk}/report/"):
        assert client.get(url).status_code == 404
    with pytest.raises(PermissionDenied):
        world.goods_in(lab_csv({"Piece": red(0.7)}), referee, other)
    world.settle(case)
    with pytest.raises(PermissionDenied):
        world.goods_in(lab_csv({"Piece": red(0.6)}), referee, batch)


def test_the_diagnosis_draws_on_the_partnerships_own_history(world):
    for number, de in enumerate((0.1, 0.2, 0.3, 0.25)):
        world.batch(f"L{number}", red(de), stage="bulk")
        world.goods_in(lab_csv({f"L{number}": red(de + 0.485 + number / 100)}))
    case = world.dispute(world.delivered())
    assert causes(case) == ["instruments"]
    world.renegotiate(terms(1.5))
    assert causes(case) == ["instruments", "terms"]
