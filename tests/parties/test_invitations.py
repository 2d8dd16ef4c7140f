import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from parties import outbox
from parties.actions import invitations, members
from parties.actors import Actor, Refused
from parties.models import Invitation, Mail, Member, Role
from tests.world import PASSWORD, client_of, new_user

NEWCOMER = {"name": "Test newcomer", "password": PASSWORD, "organisation": "Made-up Paints"}


def link_for(world, email="new@made-up.example"):
    return invitations.invite(world.buyer, Invitation.Purpose.SUPPLIER, email)[1]


def test_the_mailed_link_forms_a_partnership_once(world, settings, mailoutbox):
    settings.SENDS_MAIL = True
    client_of(world.buyer).post("/partners/invite/", {"email": "New@Made-up.example"})
    outbox.send_due()
    [mail] = mailoutbox
    link = re.search(r"http\S+", mail.body)[0]

    assert mail.to == ["new@made-up.example"]
    assert Client().post(link, NEWCOMER).status_code == 302
    assert "Made-up Paints" in [each.supplier.name for each in Actor(world.buyer.member).buying]
    assert Client().get(link).status_code == 404


def test_without_mail_the_link_is_shown_to_copy(world):
    page = client_of(world.buyer).post(
        "/people/invite/", {"email": "a@made-up.example", "role": 30}
    )
    Client().post(re.search(r'value="(http[^"]+)', page.text)[1], NEWCOMER)
    member = Member.objects.get(user__email="a@made-up.example")
    assert (member.organisation, member.role) == (world.buyer.organisation, Role.APPROVER)
    assert not Mail.objects.exists()


def test_a_mail_outage_keeps_the_message(world, settings, monkeypatch):
    def refuse(*_arguments):
        raise ConnectionRefusedError

    settings.SENDS_MAIL = True
    monkeypatch.setattr(outbox.EmailMessage, "send", refuse)
    link_for(world)
    outbox.send_due()
    assert Mail.objects.get().due_at > timezone.now()


def test_an_expired_link_is_closed(world):
    link = link_for(world)
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert Client().post(link, NEWCOMER).status_code == 404


def test_a_link_cannot_take_over_an_existing_account(world):
    page = Client().post(link_for(world, world.rival.user.email), NEWCOMER)
    assert "Sign in as" in page.text
    assert Invitation.objects.open().count() == 1


def test_a_supplier_can_accept_a_second_buyer_and_neither_sees_the_other(world):
    other = members.found_organisation(new_user("other"), "Made-up Boutique")
    link = invitations.invite(other, Invitation.Purpose.SUPPLIER, world.supplier.user.email)[1]
    client_of(world.supplier).post(link, {"member": world.supplier.member.pk})
    assert len(Actor(world.supplier.member).supplying) == 2
    assert "Boutique" not in client_of(world.buyer).get("/partners/").text


def test_an_organisation_keeps_a_manager(world):
    with pytest.raises(Refused, match="needs a manager"):
        members.change_role(world.buyer, world.buyer.member, Role.VIEWER)
