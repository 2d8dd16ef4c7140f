import pytest

from measurements.actions import assignments, batches, standards
from measurements.models import Assignment
from parties.actors import Refused
from tests.files import lab_csv
from tests.world import GREY, RED, client_of, red, terms


def offers():
    return list(Assignment.objects.offered())


def test_only_changed_values_make_a_new_version(world):
    upload = world.add_standards(lab_csv({"RED": red(1), "grey": GREY, "Blue": (30, 0, -40)}))
    assert upload.counts == {"changed": 1, "unchanged": 1, "new": 1}
    assert [world.standard(name).versions.count() for name in ("Red", "Grey")] == [2, 1]


def test_a_new_version_applies_at_once_while_there_are_no_batches(world):
    world.add_standards(lab_csv({"Red": red(3)}), world.tolerance)
    assert world.batch("A", red(3.1)).outcome == "pass"


def test_once_there_are_batches_a_new_version_waits_for_the_supplier(world):
    world.batch("A")
    world.add_standards(lab_csv({"Red": red(3)}), world.tolerance)
    assert world.batch("B", red(3.1)).outcome == "fail"
    assignments.answer_offers(world.supplier, offers(), accept=True)
    assert world.batch("C", red(3.2)).outcome == "pass"


def test_once_there_are_batches_another_tolerance_waits_too(world):
    world.batch("A")
    assignments.issue(world.buyer, [world.standard("Red")], world.agree("Tight", terms(0.2)))
    with pytest.raises(Refused, match="Give a reason"):
        assignments.answer_offers(world.supplier, offers(), accept=False)
    assignments.answer_offers(world.supplier, offers(), accept=False, reason="Too tight")
    assert world.batch("B", red(0.6)).outcome == "pass"


def test_bulk_may_have_a_tolerance_of_its_own(world):
    loose = world.agree("Bulk", terms(2))
    assignments.issue(world.buyer, [world.standard("Red")], world.tolerance, loose)
    assert world.batch("A", red(1.5)).outcome == "fail"
    assert world.batch("B", red(1.6), stage="bulk").outcome == "pass"


def test_an_approved_dip_becomes_that_suppliers_standard_for_bulk(world):
    assert world.rival_tolerance
    dip = world.batch("Dip", red(0.9))
    with pytest.raises(Refused, match="Only an accepted lab dip"):
        assignments.make_bulk_standard(world.buyer, dip)
    batches.decide(world.buyer, [dip], batches.Judgement(accepted=True))
    assignments.make_bulk_standard(world.buyer, dip)
    assignments.answer_offers(world.supplier, offers(), accept=True)

    assert world.batch("Bulk", red(1.7), stage="bulk").outcome == "pass"
    assert world.batch("Another dip", red(1.71)).outcome == "fail"
    assert world.batch("Theirs", red(1.7), stage="bulk", actor=world.rival).outcome == "fail"


def test_a_retired_standard_takes_no_batches_and_keeps_its_history(world):
    earlier = world.batch("A")
    standards.retire(world.buyer, world.standard("Red"))
    assert world.send(lab_csv({"B": RED}, "Red")).status == "needs_input"
    assert client_of(world.supplier).get(earlier.get_absolute_url()).status_code == 200


def test_a_supplier_learns_nothing_of_a_rival_from_a_standard_they_share(world):
    assert world.rival_tolerance
    world.batch("Secret lot", actor=world.rival)
    ours = world.batch("A")
    world.add_standards(lab_csv({"Red": (77.77, 1, 1)}))
    client, standard = client_of(world.supplier), world.standard("Red")
    for url in ("/", "/standards/", "/batches/", f"/standards/{standard.pk}/"):
        page = client.get(url).text
        assert "Red" in page
        assert not any(secret in page for secret in ("Rival", "Secret lot", "77.77"))
    assert "Rival" not in client.get(f"/standards/{standard.pk}/report/").text
    assert not ours.is_flagged
