import io
import re
import time
from datetime import timedelta
from unittest import mock

import pytest
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.core import mail
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from evidence.verifier import verify
from parties import notices, outbox
from parties.actions import members
from parties.actors import Refused
from parties.models import Role
from reports import actions as reports
from reports.documents.subjects import OfBatch
from reports.inspection import inspect
from reports.packing import evidence_of
from tests.files import lab_csv
from tests.world import PASSWORD, api_of, client_of, red, terms

NEW = {"password1": "another long phrase", "password2": "another long phrase"}


def sign_in(user, password=PASSWORD):
    client = Client()
    client.post("/sign-in/", {"login": user.email, "password": password})
    return client


def is_in(client):
    return client.get("/").status_code == 200


def sent():
    outbox.send_due()
    return mail.outbox


def set_password_at(link):
    client = Client()
    return client.post(client.get(link).get("Location", link), NEW)


def test_a_mailed_link_resets_the_password_once_and_ends_old_sessions(world, settings):
    settings.SENDS_MAIL, user = True, world.buyer.user
    before = sign_in(user)
    for email in (user.email, "nobody@made-up.example"):
        assert (
            Client().post("/account/reset/", {"email": email}, HTTP_HOST="localhost").status_code
            == 302
        )
    [message] = sent()
    link = re.search(r"http://testserver/account/reset/\S+", message.body)[0]
    assert set_password_at(link).status_code == 302
    assert set_password_at(link).context["token_fail"]
    assert (is_in(before), is_in(sign_in(user)), is_in(sign_in(user, NEW["password1"]))) == (
        False,
        False,
        True,
    )


def code(secret, ahead=0):
    return format_hotp_value(hotp_value(secret, int(time.time()) // 30 + ahead))


def set_up_second_factor(client):
    client.post("/account/confirm/", {"password": PASSWORD})
    secret = client.get("/account/two-factor/totp/activate/").context["form"].secret
    assert (
        client.post("/account/two-factor/totp/activate/", {"code": code(secret)}).status_code == 302
    )
    return secret


def test_an_organisation_can_require_two_factor_sign_in(world):
    colleague = world.invite(world.buyer, "colleague", Role.VIEWER)
    theirs, script = sign_in(colleague.user), api_of(colleague)
    with pytest.raises(Refused, match="your own account first"):
        members.change_settings(world.buyer, requires_two_factor=True)
    set_up_second_factor(sign_in(world.buyer.user))
    members.change_settings(world.buyer, requires_two_factor=True)
    assert theirs.get("/batches/").url.endswith("/totp/activate/")
    assert script.get("/api/v1/batches/").status_code == 403
    secret = set_up_second_factor(theirs)
    assert script.get("/api/v1/batches/").status_code == 200
    again = sign_in(colleague.user)
    assert not is_in(again)
    again.post("/account/two-factor/authenticate/", {"code": code(secret, 1)})
    assert is_in(again)


def test_the_operator_lets_in_someone_who_has_lost_password_and_phone(world):
    set_up_second_factor(sign_in(world.buyer.user))
    call_command(
        "reset_account", world.buyer.user.email, "--two-factor", stdout=(out := io.StringIO())
    )
    set_password_at(out.getvalue().strip())
    assert is_in(sign_in(world.buyer.user, NEW["password1"]))


def test_guessing_a_password_is_limited_at_sign_in_and_at_signing(world):
    for _try in range(5):
        sign_in(world.buyer.user, "a guess")
    assert not is_in(sign_in(world.buyer.user))
    proposal, client = world.propose(terms(0.5)), client_of(world.supplier)
    with mock.patch("parties.access.time", return_value=0):
        for password in ["a guess"] * 20 + [PASSWORD]:
            client.post(
                f"/terms/{proposal.pk}/sign/", {"digest": proposal.digest, "password": password}
            )
    assert world.tolerance.proposal() == proposal
    client.post(f"/terms/{proposal.pk}/sign/", {"digest": proposal.digest, "password": PASSWORD})
    assert world.tolerance.in_force() == proposal


def test_a_member_is_removed_at_once_and_erased_with_the_ledger_left_valid(world):
    batch, leaver = world.batch(), world.supplier
    session, script = client_of(leaver), api_of(leaver)
    with pytest.raises(Refused, match="needs a manager"):
        members.remove(leaver, leaver.member)
    successor = world.invite(leaver, "successor")
    with pytest.raises(Refused, match="still in use"):
        members.erase(successor, leaver.member)
    members.remove(successor, leaver.member)
    assert session.get("/").url.startswith("/sign-in/")
    assert script.get("/api/v1/batches/").status_code == 401
    assert not is_in(sign_in(leaver.user))
    assert "Test supplier" in client_of(world.buyer).get(batch.get_absolute_url()).text
    members.erase(successor, leaver.member)
    report = reports.issue(world.buyer, OfBatch(batch))
    assert "Test supplier" not in report.document_json
    assert verify(evidence_of(report)).is_verified
    assert list(inspect()) == []


def test_an_ended_partnership_stays_readable_and_takes_no_new_work(world):
    batch = world.batch()
    members.end_partnership(world.supplier, world.partnership, "The mill has closed.")
    for each in (world.buyer, world.supplier):
        assert verify(api_of(each).get(f"/api/v1/batches/{batch.pk}/evidence/").content).is_verified
    for new_work in (lambda: world.batch("B"), lambda: world.propose(terms(2))):
        with pytest.raises(Refused, match="has ended"):
            new_work()


def test_mail_comes_once_an_upload_or_once_a_day_as_each_chooses(world, settings):
    daily, never = (world.invite(world.buyer, name, Role.APPROVER) for name in ("daily", "never"))
    members.choose_notices(daily, "daily")
    members.choose_notices(never, "never")
    settings.SENDS_MAIL = True
    for name in "AB":
        world.send(lab_csv({f"{name}{n}": red(n / 9) for n in range(3)}, "Red"))
    assert [each.to for each in sent()] == [[world.buyer.user.email]] * 2
    with mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=1)):
        [digest] = sent()[2:]
    assert (digest.to, digest.body.count("3 lots from Made-up Mill")) == ([daily.user.email], 2)


def test_a_daily_receipt_comes_only_after_activity(world, settings):
    settings.SENDS_MAIL, later = True, timezone.now() + timedelta(days=2)
    notices.mail_daily_receipts()
    assert len(sent()) == 4
    with mock.patch("django.utils.timezone.now", return_value=later):
        notices.mail_daily_receipts()
        assert len(sent()) == 4
        world.batch(stage="bulk")
        notices.mail_daily_receipts()
        assert [each.attachments[0][0] for each in sent()[4:]] == ["receipt.json"] * 2
