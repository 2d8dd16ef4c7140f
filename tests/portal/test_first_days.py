"""What newcomers ran into, on a plant's first day and in a brand's first season."""

from datetime import timedelta

import pytest

from colorimetry import formats
from colorimetry.formats.contents import Interview
from colorimetry.formats.pool import Pool
from measurements.actions import batches, standards
from measurements.actions.requests import change_requests
from measurements.models import Lot
from measurements.models.requests import today
from parties.actions.members import end_partnership
from parties.actors import Refused
from reports import actions as reports
from reports.documents.certificate import Certificate
from tests.files import csv_of, lab_csv
from tests.reading import text
from tests.world import RED, client_of, red

LAB = ("Illuminant", "Observer", "L*", "a*", "b*")


def test_a_row_with_a_standard_and_no_batch_is_that_standard():
    rows = [("Red", "", 45), ("Red", "B1", 46), ("Blue", "", 30), ("Blue", "B2", 31)]
    content = csv_of(("Standard", "Batch", *LAB), *((*e[:2], "D65", 10, e[2], 5, 5) for e in rows))
    (pool := Pool()).add((contents := formats.read(content)).records, Interview(contents, {}))
    assert (list(pool.standards), [e.first.name for e in pool.batches]) == (
        ["red", "blue"],
        ["B1", "B2"],
    )


def test_a_file_puts_its_lots_on_their_shipment_and_never_moves_one(world):
    def send(shipment, de):
        row = ("K7", "Red", shipment, "D65", 10, *red(de))
        return world.send(csv_of(("Name", "Standard", "Shipment", *LAB), row), stage="bulk")

    assert send("ASN-55", 0.1).warnings == []
    assert "stays on shipment “ASN-55”" in send("ASN-56", 0.2).warnings[0].message
    assert Lot.objects.get().shipment == "ASN-55"


def test_a_request_can_be_answered_once_its_standard_is_back_in_use(world):
    request, standard = world.ask(), world.standard("Red")
    standards.retire(world.buyer, standard)
    client_of(world.buyer).post(f"{standard.get_absolute_url()}reinstate/")
    assert world.dips("Red", "Jersey", A=0.2)["A"].request == request
    assert "Red on Jersey" in text(world.buyer, "/requests/", q="Red on Jersey")
    with pytest.raises(Refused, match="into the past"):
        change_requests(world.buyer, [request], due=today() - timedelta(days=4))


def test_a_row_says_when_its_standard_waits_to_be_accepted(world):
    world.batch(stage="bulk")
    world.ask()
    standards.retire(world.buyer, standard := world.standard("Red"))
    client_of(world.buyer).post(f"{standard.get_absolute_url()}reinstate/")
    upload = world.send(lab_csv({"B": RED}, "Red"))
    assert "You have not accepted “Red” yet" in upload.held_rows.get().message
    assert "Accept this standard first" in text(world.supplier, upload.get_absolute_url())


def test_a_supplier_with_no_tolerance_is_the_buyers_task(world):
    assert "Made-up Rival has no tolerance yet." in text(world.buyer, "/")
    assert world.rival_tolerance
    assert "has no tolerance" not in text(world.buyer, "/")


def test_lists_say_what_has_ended_or_is_out_of_date(world):
    batch = world.batch("K7", RED, stage="bulk")
    report = reports.issue(world.supplier, Certificate([batch]))
    assert report.number in (listed := text(world.buyer, "/reports/", q="k7"))
    assert "Out of date" not in listed
    batches.withdraw(world.supplier, [batch], "Wrong lot")
    assert "Out of date" in text(world.buyer, "/reports/")
    end_partnership(world.buyer, world.partnership, "Over")
    assert "Made-up Mill (ended) Version 1" in text(world.buyer, batch.standard.get_absolute_url())
