"""Many suppliers, house terms, requests that wait, and the names of standards."""

import pytest
from django.core import mail
from django.test import Client

from evidence.verifier import verify
from measurements.actions.requests import change_requests, start_waiting_requests
from measurements.actions.standards import rename
from measurements.models import Request, Standard
from parties import outbox
from parties.actions import invitations, members
from parties.actors import Actor, Refused
from parties.forms import InviteSuppliersForm
from parties.models import Invitation, Member
from reports import actions as reports
from reports.documents.subjects import OfBatch
from reports.inspection import inspect
from reports.packing import evidence_of
from tests.files import csv_of, lab_csv
from tests.reading import printed, text
from tests.seasons.asking import days, fresh
from tests.world import GREY, PASSWORD, RED, api_of, client_of, new_user, red, terms
from tolerances import actions as tolerances
from tolerances.answers import answers_to
from tolerances.house import deliver_house_terms, propose_house_terms, remind


def invite(world, *names):
    listed = [(f"{each} Mill", f"{each.lower()}@made-up.example") for each in names]
    return invitations.invite_suppliers(world.buyer, listed)


def join(link):
    form = {"name": "Test joiner", "password": PASSWORD, "organisation": "Made-up Joiner"}
    assert Client().post(link, form).status_code == 302
    return Actor(Member.objects.latest("joined_at"))


def propose(world, suppliers, limit=1.0, **options):
    return propose_house_terms(
        world.buyer, "House", terms(limit), suppliers, password=PASSWORD, **options
    )


def answers(house):
    return {each.supplier: each.answer.value for each in answers_to(house)}


def proposal_to(supplier):
    return supplier.supplying[0].tolerances.get(name="House").proposal()


def test_a_pasted_list():
    pasted = 'Supplier\tEmail\nNorth, Ltd\ta@made-up.example\n\n"South" <B@made-up.example>;'
    pasted += "\nc@made-up.example"
    form = InviteSuppliersForm({"suppliers": pasted})
    assert form.is_valid()
    assert form.cleaned_data["suppliers"] == [
        ("North, Ltd", "a@made-up.example"),
        ("South", "B@made-up.example"),
        ("", "c@made-up.example"),
    ]
    bad = InviteSuppliersForm(
        {"suppliers": "a@made-up.example\nNo address\nx@y\nb@made-up.example c@made-up.example"}
    )
    assert [each[:6] for each in bad.errors["suppliers"]] == ["Line 2", "Line 3", "Line 4"]


def test_the_same_list_again_invites_nobody_twice_and_spoils_no_link(world):
    [first] = invite(world, "North")
    assert [bool(each.link) for each in invite(world, "North", "Supplier", "South", "South")] == [
        False,
        False,
        True,
        False,
    ]
    assert join(first.link).supplying


def test_house_terms_reach_everyone_and_each_answers_alone(world):
    north, _south = invite(world, "North", "South")
    invited = Invitation.objects.unanswered_suppliers(world.buyer.organisation)
    house = propose(world, [*world.buyer.buying, *invited])
    world.sign(proposal_to(world.supplier))
    theirs = proposal_to(world.rival).tolerance
    tolerances.propose(world.rival, theirs, terms(1.4), after=1, password=PASSWORD)
    joiner = join(north.link)
    assert "proposes terms: House, version 1" in text(joiner, "/")
    assert answers(house) == {
        "Made-up Mill": "signed",
        "Made-up Rival": "countered",
        "Made-up Joiner": "no_answer",
        "South Mill": "not_joined",
    }
    tolerances.decline(joiner, proposal_to(joiner), "Too tight")
    assert "Made-up Joiner Declined Too tight" in text(world.buyer, house.get_absolute_url())

    with pytest.raises(Refused, match="just been changed"):
        propose(world, [world.partnership], 0.8)
    house = propose(world, [*Actor(world.buyer.member).buying, *invited.all()], 0.8, after=1)
    assert (house.number, set(answers(house).values())) == (2, {"no_answer", "not_joined"})
    # Going back to version 1 must take version 2 off the table.
    propose(world, [world.partnership], 1.0, after=2)
    assert (proposal_to(world.supplier), answers(house)["Made-up Mill"]) == (None, "signed")
    assert not list(inspect())


def test_a_token_or_a_wrong_password_signs_nothing(world):
    with pytest.raises(Refused, match="nothing was signed"):
        propose_house_terms(world.buyer, "House", terms(), [world.partnership], password="wrong")
    assert not world.buyer.organisation.house_terms.exists()


def test_a_reminder_goes_to_the_silent_and_its_new_link_keeps_the_terms(world, settings):
    [old] = invite(world, "North")
    house = propose(world, [*world.buyer.buying, Invitation.objects.get(name="North Mill")])
    world.sign(proposal_to(world.supplier))
    settings.SENDS_MAIL = True
    _joined, [new] = remind(world.buyer, house)
    outbox.send_due()
    assert sorted(each.to[0] for each in mail.outbox) == [
        "north@made-up.example",
        "rival@made-up.example",
    ]
    assert Client().get(old.link).status_code == 404
    assert proposal_to(join(new.link)).terms == terms()


def test_a_signature_that_waits_ends_with_its_signers_role(world):
    manager, [north] = world.invite(world.buyer, "leaving"), invite(world, "North")
    invited = [Invitation.objects.get(name="North Mill")]
    house = propose_house_terms(manager, "House", terms(), invited, password=PASSWORD)
    members.remove(world.buyer, manager.member)
    assert not join(north.link).supplying[0].tolerances.exists()
    assert answers(house) == {"Made-up Joiner": "not_open"}


def test_a_request_waits_until_its_supplier_has_joined_and_signed(world):
    invite(world, "North")
    invitation = Invitation.objects.get(name="North Mill")
    propose(world, [invitation])
    request = world.ask(supplier=invitation, due=days(5), tolerance="House")
    assert "North Mill ○ Requested Waits for the supplier to sign" in text(
        world.buyer, "/requests/"
    )
    change_requests(world.buyer, [request], due=days(8))
    north = invitations.accept(invitation, new_user("north"), new_name="Made-up North")
    for _twice in range(2):
        deliver_house_terms()
        start_waiting_requests()
    assert fresh(request).waits
    assert api_of(north).get("/api/v1/requests/").json()["results"] == []
    assert not Standard.objects.visible_to(north).exists()
    world.buyer = Actor(world.buyer.member)
    assert world.ask(supplier=north.supplying[0], tolerance="House") == request
    world.sign(proposal_to(north), north)
    start_waiting_requests()
    [given] = api_of(north).get("/api/v1/requests/").json()["results"]
    assert (given["state"], given["due"], given["waits"]) == ("requested", str(days(8)), False)
    batch = world.dips(actor=north, A=0.2)["A"].batches.get()
    assert batch.lot.request == request
    assert verify(evidence_of(reports.issue(north, OfBatch(batch)))).is_verified


def test_among_several_tolerances_none_is_guessed(world):
    world.agree("Tight", terms(0.5))
    world.add_standards(lab_csv({"New": RED}))
    with pytest.raises(Refused, match="several tolerances with Made-up Mill"):
        world.ask("New")
    assert not Request.objects.exists()
    world.ask("New", tolerance="Tight")
    assert world.dips("New", A=0.7)["A"].outcome == "fail"


def test_a_renamed_standard_matches_on_all_its_names_and_old_reports_keep_theirs(world):
    batch = world.batch(stage="bulk")
    old = reports.issue(world.buyer, OfBatch(batch))
    rename(world.buyer, world.standard("Red"), name="Scarlet", code="SC-1")
    rename(world.buyer, world.standard("Scarlet"), name="Scarlet", code="SC-2")
    for at, name in enumerate(("red", "Scarlet", "sc-1", "SC-2")):
        assert world.batch(f"L{at}", red(at / 10), name, stage="bulk").standard.name == "Scarlet"
        assert (
            len(api_of(world.buyer).get("/api/v1/lots/", {"standard": name}).json()["results"])
            == at + 2
        )
    for page in ("/standards/", "/search/"):
        assert ">Scarlet" in client_of(world.buyer).get(page, {"q": "red sc-1"}).text
    assert world.goods_in(lab_csv({"L1": red(0.15)}, "Red")).goods_in.count() == 1
    new = reports.issue(world.buyer, OfBatch(world.partnership.lots.get(name="A").batches.get()))
    assert ("against Red" in printed(old), "against Scarlet" in printed(new)) == (True, True)
    assert all(verify(evidence_of(each)).is_verified for each in (old, new))
    upload = world.add_standards(lab_csv({"Red": red(0.1)}))
    assert (upload.counts, "earlier name of Scarlet" in upload.warnings[0].message) == (
        {"changed": 1},
        True,
    )
    for taken in ({"name": "Red", "code": ""}, {"name": "Grey", "code": "sc-1"}):
        with pytest.raises(Refused, match="name or code of Scarlet"):
            rename(world.buyer, world.standard("Grey"), **taken)


def test_a_file_of_standards_brings_its_codes_and_becomes_a_palette_in_its_own_order(world):
    lab = ("L*(D65/10)", "a*(D65/10)", "b*(D65/10)")
    rows = [("Z-1", "Zinc", 70, 0, 0), ("G-1", "Grey", *GREY), ("Z-1", "Amber", 60, 20, 50)]
    upload = world.add_standards(csv_of(("Code", "Name", *lab), *rows))
    assert ["code was not saved" in each.message for each in upload.warnings] == [True]
    client_of(world.buyer).post("/palettes/add/", {"upload": upload.pk, "name": "Spring"})
    listed = world.buyer.organisation.palettes.get().standards().values_list("name", "code")
    assert list(listed) == [("Zinc", "Z-1"), ("Grey", "G-1"), ("Amber", "")]
