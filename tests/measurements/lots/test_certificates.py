import pytest
from django.test import Client

from colorimetry.formulas import Formula
from colorimetry.judging.checks import DifferenceCheck
from colorimetry.judging.terms import Terms
from evidence.verifier import verify
from measurements.actions import batches
from measurements.actions.lots import take_out_roll
from reports import actions as reports
from reports.packing import evidence_of
from tests.measurements.lots.asking import accept, certify, current, reject
from tests.reading import printed, text
from tests.world import api_of, client_of


def ship(world, lot, shipment):
    batches.describe_lot(world.supplier, lot, order="PO-1", quantity="640 kg", shipment=shipment)


def test_it_tells_a_lots_whole_story_and_keeps_digests_for_the_end(world):
    lot = world.lot("K7", {"1": 1.4, "2": 0.3, "3": 1.9})
    world.lot("K7", {"1": 0.6})
    take_out_roll(world.supplier, lot, "3", "Sold as seconds")
    accept(world, lot), ship(world, lot, "S-1")
    said = printed(report := certify(world, lot))
    for words in (
        "Shipment S-1 1 of 1 lot may ship.",
        "K7 Red Bulk PO-1 640 kg 2 ● Pass ✓ May ship · Accepted",
        "Roll 1: ΔE 0.60 in CMC(2:1) D65/10°, within the limit of 1.00",
        "Roll 1: Earlier reading: Fail, ΔE 1.40",
        "Roll 3: Earlier reading: Fail, ΔE 1.90",
        "Taken out of the lot (Test supplier). Sold as seconds",
        f"{report.issued_at:%Y-%m-%d} Accepted by the buyer (Test buyer)",
    ):
        assert words in said
    assert said.index(str(world.partnership.pk)) > said.index("Checkpoint") > said.index("Method")


def test_the_price_of_a_concession_shows_only_if_the_issuer_chooses(world):
    world.settle(world.dispute(*current(lot := world.lot("K7", 1.2))))
    quiet = certify(world, lot)
    assert "Accepted with a concession that both sides signed" in printed(quiet)
    assert "2.5 %" not in quiet.document_json
    assert "2.5 %" in printed(certify(world, lot, shows_price=True))


def test_a_lot_that_left_a_shipment_is_named_on_its_later_certificates(world):
    good, bad = world.lot("Good", 0.1), world.lot("Bad", 0.2, "Red")
    ship(world, good, "S-1"), ship(world, bad, "s-1")
    assert "does not cover 1 other lot" in printed(certify(world, good))
    certify(world, good, bad)
    reject(world, bad), ship(world, bad, "S-2")
    later = certify(world, good)
    assert "Bad Red S-2 ✕ May not ship · Rejected" in printed(later)
    assert verify(evidence_of(later)).standings.proved[0].endswith("2 of 2.")


def test_the_number_beside_a_verdict_is_the_one_that_decided_it(world):
    lightness = DifferenceCheck(formula=Formula("cielab"), limit=0.5)
    world.renegotiate(Terms((DifferenceCheck(), lightness)))
    lot = world.lot("K7", 0.4)
    assert "0.82 in CIELAB D65/10°, over the limit of 0.50" in printed(certify(world, lot))
    for url in ("/lots/", "/batches/", lot.get_absolute_url(), "/"):
        page = text(world.buyer, url)
        assert ("0.82" in page, "0.40" in page) == (True, False)


@pytest.mark.parametrize("change", ["rejection", "new roll", "quantity"])
def test_the_qr_code_says_whether_it_still_stands(world, change):
    lot, other = world.lot("K7", {"1": 0.2}), world.lot("Unrelated", 0.3)
    ship(world, lot, "S-1"), ship(world, other, "S-1")
    report = certify(world, lot, has_qr=True)
    address = report.document["qr"]["address"]
    reject(world, other)
    page = Client().get(address).text
    assert ("still valid" in page, "K7" in page, "Unrelated" in page) == (True, True, False)
    if change == "rejection":
        reject(world, lot)
    elif change == "new roll":
        world.lot("K7", {"2": 0.1})
    else:
        batches.describe_lot(world.supplier, lot, order="PO-1", quantity="9 t", shipment="S-1")
    page = Client().get(address).text
    assert ("no longer valid" in page, "Too light" in page) == (True, False)
    assert "have changed since this report" in text(world.buyer, report.get_absolute_url())


def test_the_qr_code_opens_no_report_and_can_be_revoked(world):
    report = certify(world, lot := world.lot(), has_qr=True)
    address = report.document["qr"]["address"]
    assert Client().get(address.replace("/stands/", "/shared/")).status_code == 404
    assert certify(world, lot, has_qr=True) == report
    reports.unshare(world.buyer, report.links.get())
    assert Client().get(address).status_code == 404
    assert certify(world, lot, has_qr=True).replaces == report


def test_a_page_and_the_api_issue_the_same_certificate(world):
    ticked = {"of_lots": "", "selected": world.lot().pk, "has_qr": "on", "issue": ""}
    page = client_of(world.supplier).post("/batches/certificate/", ticked)
    wanted = {"kind": "certificate", "of": [ticked["selected"]], "has_qr": True}
    given = api_of(world.buyer).post("/api/v1/reports/", wanted).json()
    assert page.url == f"/reports/{given['id']}/"
