"""Requests and rounds, through sequences of real actions."""

from dataclasses import replace
from unittest import mock

import pytest

from evidence.verifier import verify
from measurements.actions import assignments, batches, options
from measurements.actions.lots import decide_lots
from measurements.actions.materials import save_material
from measurements.actions.requests import change_requests, drop_requests, restore_requests
from measurements.actions.rounds import approve, reopen_round
from measurements.models import Batch, Lot, Request
from measurements.processing import passes
from parties.actors import Refused
from parties.models import Role
from reports import actions as reports
from reports.documents.subjects import OfStandard
from reports.inspection import inspect
from reports.packing import evidence_of
from tests.files import csv_of, lab_csv
from tests.measurements.lots.asking import ACCEPT, REJECT, accept, reject, standing
from tests.reading import printed, text
from tests.seasons.asking import choose, days, fresh, send_back, standings, state
from tests.world import red, terms


def on_materials(*rows):
    lab = ("L*(D65/10)", "a*(D65/10)", "b*(D65/10)")
    cells = ((name, "Red", material, *red(de)) for name, material, de in rows)
    return csv_of(("Name", "Standard", "Fabric", *lab), *cells)


def test_two_rounds_to_an_approval(world):
    request = world.ask(due=days(-1))
    assert (state(world, request), fresh(request).is_late) == (("requested", 0), True)
    first = world.dips(A=1.5, B=1.2, C=0.9)
    assert (state(world, request), fresh(request).is_late) == (("submitted", 1), False)
    send_back(world, request, "darker", due=days(7))
    assert state(world, request) == ("requested", 1)
    assert (fresh(request).round, fresh(request).due) == (2, days(7))
    assert "darker" in text(world.supplier, "/requests/")
    second = world.dips(A=0.7, B=0.3, C=1.1)
    assert set(first.values()).isdisjoint(second.values())
    choose(world, request, second["B"])
    assert state(world, request) == ("approved", 2)
    assert set(standings(first).values()) == {"rejected"}
    assert standings(second) == {"A": "not_chosen", "B": "accepted", "C": "not_chosen"}
    assert standing(world, second["C"]) == "not_chosen"
    assert "Nothing matches" in text(world.buyer, "/batches/", status="awaiting")

    report = reports.issue(world.supplier, OfStandard(world.partnership, request.standard))
    assert "Red on Jersey – 2 Approved B" in printed(report)
    assert verify(evidence_of(report)).is_verified
    choose(world, request, second["A"])
    overtaken = verify(evidence_of(report)).overtaken
    assert sorted(each[:20] for each in overtaken) == [
        "Lot A was “Not chose",
        "Lot B was “Accepted”",
    ]


def test_a_replaced_choice_does_not_come_back(world):
    request, lots = world.ask(), world.dips(A=0.2, B=0.3)
    accept(world, lots["A"])
    batches.decide(world.buyer, list(lots["B"].batches.all()), ACCEPT)
    assert standings(lots) == {"A": "not_chosen", "B": "accepted"}
    with pytest.raises(Refused, match="Only an accepted lab dip"):
        assignments.make_bulk_standard(world.buyer, lots["A"].batches.get())
    reject(world, lots["B"])
    assert standings(lots) == {"A": "awaiting", "B": "rejected"}
    assert state(world, request) == ("submitted", 1)


def test_rejecting_each_option_by_itself_ends_the_round_and_its_date(world):
    request, lots = world.ask(due=days(-3)), world.dips(A=1.2, B=1.3)
    decide_lots(world.buyer, [lots["A"]], replace(REJECT, advice="less red"))
    assert world.dips(A=1.1)["A"] == lots["A"]
    decide_lots(world.buyer, list(lots.values()), REJECT)
    assert state(world, request) == ("requested", 1)
    assert (fresh(request).due, fresh(request).advice) == (None, "less red")
    change_requests(world.buyer, [request], due=days(4))
    assert fresh(request).record.dues == {1: str(days(-3)), 2: str(days(4))}


def test_a_file_that_has_grown_adds_only_its_new_dips(world):
    request, first = world.ask(), world.dips(A=1.5, B=1.2)
    send_back(world, request)
    second = world.dips(A=1.5, B=1.2, C=0.4)
    assert ([second[each] for each in "AB"], fresh(request).progress.rounds[1].options) == (
        [*first.values()],
        1,
    )
    choose(world, request, second["C"])
    world.dips(C=0.4, A=1.5)
    assert (Request.objects.count(), state(world, request)) == (1, ("approved", 2))


def test_one_name_on_two_materials_is_two_lots(world):
    jersey, rib = world.ask(), world.ask(material="Rib")
    save_material(world.buyer, rib.material, name="Rib", code="R-2")
    upload = world.send(on_materials(("A", "JERSEY", 0.2), ("A", "r-2", 1.4)))
    assert (upload.status, upload.warnings) == ("done", [])
    assert [each.lots.get().outcome for each in (jersey, rib)] == ["pass", "fail"]
    send_back(world, rib)
    # The very same values, which on another material are another dip.
    assert world.dips(material="Rib", A=0.2)["A"] != jersey.lots.get()
    assert [state(world, each) for each in (jersey, rib)] == [("submitted", 1), ("submitted", 2)]


@pytest.mark.parametrize("material", ["", "Cotton"])
def test_where_the_request_is_unclear_the_dip_is_judged_and_its_sender_asked(world, material):
    jersey, rib = world.ask(), world.ask(material="Rib")
    one, other = (world.dips(material=material, A=de)["A"] for de in (0.2, 0.3))
    assert (one != other, one.outcome, one.request) == (True, "pass", None)
    assert state(world, jersey) == state(world, rib) == ("requested", 0)
    assert "Say which requests 2 lab dips answer" in text(world.supplier, "/")
    assert "Request for A, Red" in text(world.supplier, one.batches.get().upload.get_absolute_url())
    options.place_dip(world.supplier, one, rib)
    accept(world, other)
    with pytest.raises(Refused, match="only the buyer can move it"):
        options.place_dip(world.supplier, other, jersey)
    options.place_dip(world.buyer, other, jersey)
    assert [state(world, each) for each in (jersey, rib)] == [("approved", 1), ("submitted", 1)]


def test_a_dip_on_another_material_never_answers_the_only_request(world):
    drop_requests(world.buyer, [world.ask(material="Rib")])
    jersey = world.ask()
    assert str(world.dips(material="Rib", A=0.2)["A"].request) == "Red on Rib"
    assert world.dips(material="Unheard of", B=0.3)["B"].request is None
    assert state(world, jersey) == ("requested", 0)


def test_a_dip_that_nobody_asked_for_opens_a_request(world):
    lot = world.dips(A=0.2)["A"]
    assert (state(world, lot.request), lot.request.due) == (("submitted", 1), None)
    assert world.ask(material="", due=days(3)) == lot.request
    choose(world, lot.request, lot)
    late = world.dips(A=0.3)["A"]
    assert (late.request != lot.request, standings({"": lot})) == (True, {"": "accepted"})
    assert "already has an approval" in text(world.buyer, late.request.get_absolute_url())
    batches.withdraw(world.supplier, list(late.batches.all()), "A slip")
    assert state(world, late.request) == ("dropped", 0)


def test_where_a_pass_needs_no_decision_it_approves_round_one_only(world):
    world.renegotiate(replace(terms(), decision_stages=frozenset()))
    easy, hard = world.ask(), world.ask(material="Rib")
    world.dips(material="Jersey", A=0.4, B=0.2)
    assert (state(world, easy), fresh(easy).progress.chosen.name) == (("approved", 1), "B")
    world.dips(material="Rib", A=1.4)
    send_back(world, hard)
    assert standings(world.dips(material="Rib", B=0.1)) == {"B": "awaiting"}
    assert state(world, hard) == ("submitted", 2)


@pytest.mark.parametrize("slip", ["approve", "reject"])
def test_a_slip_is_taken_back(world, slip):
    request, lots = world.ask(due=days(2)), world.dips(A=0.2, B=1.3)
    if slip == "approve":
        choose(world, request, lots["B"], best_can_do=True)
    else:
        send_back(world, request, "wrong advice", due=days(9))
    assert fresh(request).is_best_can_do == (slip == "approve")
    reopen_round(world.buyer, request)
    assert (state(world, request), set(standings(lots).values())) == (
        ("submitted", 1),
        {"awaiting"},
    )
    assert (fresh(request).due, fresh(request).advice) == (days(2), "")
    assert "Taken back" in text(world.supplier, lots["B"].batches.get().get_absolute_url())
    assert not any(each.history.has_objection for each in request.lots.all())
    choose(world, request, lots["A"])
    assert not fresh(request).is_best_can_do


def test_an_answer_cannot_be_taken_back_once_the_next_round_has_come(world):
    request, _lots = world.ask(), world.dips(A=1.3)
    send_back(world, request)
    world.dips(A=0.3)
    with pytest.raises(Refused, match="no answer to take back"):
        reopen_round(world.buyer, request)


def test_two_people_do_not_overwrite_each_other(world):
    request, lots = world.ask(), world.dips(A=0.2, B=0.3)
    colleague = world.invite(world.buyer, "colleague", Role.APPROVER)
    seen, on_lot = fresh(request).stamp, lots["B"].readings_stamp
    approve(colleague, request, str(lots["A"].pk), seen=seen)
    for answer in (
        lambda: choose(world, request, lots["B"], seen=seen),
        lambda: send_back(world, request, seen=seen),
        lambda: reopen_round(world.buyer, request, seen=seen),
        lambda: decide_lots(world.buyer, [lots["B"]], ACCEPT, seen=on_lot),
    ):
        with pytest.raises(Refused, match="omeone else"):
            answer()
    assert standings(lots) == {"A": "accepted", "B": "not_chosen"}


def test_an_option_that_arrives_meanwhile_is_not_rejected_unseen(world):
    request, _lots = world.ask(), world.dips(A=1.2)
    seen = fresh(request).stamp
    world.dips(B=0.2)
    with pytest.raises(Refused, match="options have changed"):
        send_back(world, request, seen=seen)


def test_a_failing_option_needs_a_reason_or_the_mark(world):
    request, lots = world.ask(), world.dips(A=1.2)
    with pytest.raises(Refused, match="Give a reason"):
        choose(world, request, lots["A"])
    choose(world, request, lots["A"], best_can_do=True)
    assert "Best can do" in text(world.supplier, "/requests/")


def test_dropping_clears_the_queue_and_restoring_brings_it_back(world):
    request, lots = world.ask(), world.dips(A=0.2)
    drop_requests(world.buyer, [request])
    assert (state(world, request), standings(lots)) == (("dropped", 1), {"A": "not_chosen"})
    again = world.ask()
    with pytest.raises(Refused, match="newer open request"):
        restore_requests(world.buyer, [request])
    drop_requests(world.buyer, [again])
    restore_requests(world.buyer, [request])
    assert (state(world, request), standings(lots)) == (("submitted", 1), {"A": "awaiting"})


def test_a_redo_of_a_rejected_dip_is_an_option_of_the_next_round(world):
    request, lots = world.ask(), world.dips(A=1.3)
    send_back(world, request)
    world.send(lab_csv({"A again": red(0.2)}, "Red"), redo_of=lots["A"])
    assert (state(world, request), Lot.objects.count()) == (("submitted", 2), 1)
    assert "1.30" in text(world.buyer, request.get_absolute_url(), round=1)
    choose(world, request, lots["A"])
    assert state(world, request) == ("approved", 2)


def test_samples_with_no_reading_go_through_the_same_rounds(world):
    save_material(world.buyer, None, name="Print", is_by_eye=True)
    request = world.ask(material="Print")
    options.send_samples(world.supplier, request, ["A", "B"], "Parcel 7")
    with pytest.raises(Refused, match="already has samples"):
        options.send_samples(world.supplier, request, ["a"])
    assert state(world, request) == ("submitted", 1)
    send_back(world, request, "The red is too weak.")
    options.send_samples(world.supplier, request, ["A", "B"])
    _one, _two, first, second = fresh(request).record.samples
    options.withdraw_sample(world.supplier, request, first.id)
    seen = replace(ACCEPT, light_source="D65", looked_acceptable=True, grade=4.5)
    approve(world.buyer, request, second.id, seen)
    assert (state(world, request), Batch.objects.count()) == (("approved", 2), 0)
    assert "By eye, under D65: acceptable" in text(world.supplier, request.get_absolute_url())
    report = reports.issue(world.buyer, OfStandard(world.partnership, request.standard))
    assert "Samples with no reading: A, B." in printed(report)
    assert verify(evidence_of(report)).is_verified


def test_a_file_judged_in_many_passes_gives_the_same_rounds(world):
    jersey, rib = world.ask(), world.ask(material="Rib")
    rows = [(f"D{at % 5}", ("Jersey", "Rib")[at % 2], 0.1 + at / 50) for at in range(12)]
    with mock.patch.object(passes, "PASS_SIZE", 3):
        world.send(on_materials(*rows), answers={"repeats": "separate"})
    assert [each.lots.count() for each in (jersey, rib)] == [5, 5]
    assert state(world, jersey) == state(world, rib) == ("submitted", 1)


def test_check_notices_a_request_that_was_changed_by_hand(world):
    Request.objects.filter(pk=world.ask(due=days(-5)).pk).update(due=days(5))
    assert ["requests that are listed" in each for each in inspect()] == [True]


def test_an_option_that_was_passed_over_is_not_approved_by_a_withdrawal(world):
    world.renegotiate(replace(terms(), decision_stages=frozenset()))
    request, lots = world.ask(), world.dips(A=0.2, B=0.3)
    choose(world, request, lots["B"])
    batches.withdraw(world.supplier, list(lots["B"].batches.all()), "Cannot be repeated")
    assert (state(world, request), standings(lots)["A"]) == (("submitted", 1), "awaiting")


def test_taking_back_an_approval_leaves_the_rejections_and_advice_of_its_round(world):
    request, first = world.ask(), world.dips(A=0.2, B=1.3)
    send_back(world, request, "redder")
    world.dips(A=1.1)
    choose(world, request, first["A"])
    reopen_round(world.buyer, request)
    assert standings(first) == {"A": "awaiting", "B": "rejected"}
    send_back(world, request, "darker")
    assert (state(world, request), fresh(request).record.advice) == (
        ("requested", 2),
        {1: "redder", 2: "darker"},
    )


def test_dropping_an_unanswered_round_begins_no_other(world):
    request, _lots = world.ask(due=days(3)), world.dips(A=0.2)
    drop_requests(world.buyer, [request])
    assert (fresh(request).round, fresh(request).due) == (1, days(3))
    world.dips(material="Jersey", B=0.3)
    with pytest.raises(Refused, match="newer open request"):
        restore_requests(world.buyer, [request])


def test_an_unclear_file_is_placed_by_sending_it_again_with_its_material(world):
    _jersey, rib, lots = world.ask(), world.ask(material="Rib"), world.dips(A=0.2, B=0.3)
    again = world.send(lab_csv({"B": red(0.3), "A": red(0.2)}, "Red"))
    assert "did not say which request" in again.warnings[0].message
    assert world.dips(material="Rib", A=0.2, B=0.3) == lots
    assert (state(world, rib), rib.lots.count(), Lot.objects.count()) == (("submitted", 1), 2, 2)


def test_a_next_round_that_the_buyer_asked_for_competes_with_a_planned_request(world):
    unplanned = world.dips(A=1.5)["A"].request
    send_back(world, unplanned, "darker", due=days(7))
    world.ask(material="Jersey")
    assert world.dips(A=0.3)["A"].request is None
