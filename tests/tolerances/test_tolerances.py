import pytest
from django.core.exceptions import PermissionDenied

from measurements.actions import assignments
from measurements.models import Verdict
from parties.actions import invitations
from parties.actors import Actor, Refused
from parties.models import Invitation, Role, Token
from tests.files import lab_csv
from tests.world import PASSWORD, api_of, red, terms, verdicts, work
from tolerances import actions


def test_a_new_version_changes_no_earlier_verdict(world):
    earlier = world.batch("A", red(0.9))
    stored = list(Verdict.objects.values())
    world.renegotiate(terms(0.5))
    later = world.batch("B", red(0.91))

    earlier.refresh_from_db()
    assert (earlier.outcome, earlier.tolerance_version.number) == ("pass", 1)
    assert (later.outcome, later.tolerance_version.number) == ("fail", 2)
    assert list(Verdict.objects.filter(measurement__batch=earlier).values()) == stored


def test_an_upload_is_judged_by_the_terms_at_its_arrival(world):
    queued = world.receive(lab_csv({"A": red(0.9)}, "Red"))
    world.renegotiate(terms(0.5))
    assert verdicts(work(queued)) == {"A": "pass"}


def test_a_proposal_judges_nothing(world):
    world.propose(terms(0.5))
    assert world.batch("A", red(0.9)).outcome == "pass"


def test_signing_takes_the_password_and_the_terms_that_were_shown(world):
    version = world.propose(terms(0.5))
    with pytest.raises(Refused, match="password is wrong"):
        actions.sign(world.supplier, version, digest=version.digest, password="wrong")
    with pytest.raises(Refused, match="not the terms that you were shown"):
        actions.sign(world.supplier, version, digest="0" * 64, password=PASSWORD)
    assert version.signatures.count() == 1


def test_a_token_cannot_sign(world):
    api_of(world.supplier)
    with pytest.raises(Refused, match="nothing was signed"):
        world.sign(world.propose(terms(0.5)), Actor(world.supplier.member, Token.objects.get()))


def test_one_side_cannot_sign_twice(world):
    with pytest.raises(Refused, match="other side must sign"):
        world.sign(world.propose(terms(0.5)), world.invite(world.buyer, "deputy"))


def test_one_person_cannot_sign_for_both(world):
    user = world.buyer.user
    invitation, _link = invitations.invite(world.supplier, Invitation.Purpose.COLLEAGUE, user.email)
    with pytest.raises(Refused, match="one person cannot sign for both"):
        world.sign(world.propose(terms(0.5)), invitations.accept(invitation, user))


def test_only_a_manager_signs(world):
    with pytest.raises(PermissionDenied, match="Manager"):
        world.sign(world.propose(terms(0.5)), world.invite(world.supplier, "a", Role.APPROVER))


def test_a_counter_closes_the_proposal_that_it_answers(world):
    first = world.propose(terms(0.5))
    counter = world.propose(terms(0.8), world.supplier)
    with pytest.raises(Refused, match="no longer open"):
        world.sign(first)
    world.sign(counter, world.buyer)
    states = dict(world.tolerance.versions.values_list("number", "state"))
    assert states == {1: "superseded", 2: "countered", 3: "in_force"}


def test_a_proposal_made_unaware_of_another_is_refused(world):
    world.propose(terms(0.5))
    with pytest.raises(Refused, match="has just been proposed"):
        actions.propose(world.supplier, world.tolerance, terms(2), after=1, password=PASSWORD)


def test_declining_leaves_the_terms_in_force(world):
    actions.decline(world.supplier, world.propose(terms(0.5)), "Too tight")
    assert world.tolerance.in_force().number == 1
    assert world.tolerance.proposal() is None


def test_nothing_is_issued_under_unsigned_terms(world):
    version = actions.propose_new(world.buyer, world.partnership, "New", terms(), password=PASSWORD)
    with pytest.raises(Refused, match="Both sides must sign"):
        assignments.issue(world.buyer, [world.standard("Red")], version.tolerance)
