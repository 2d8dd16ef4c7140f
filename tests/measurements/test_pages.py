"""What pages say. Their looks and their scripts are tried in tests/browser."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from measurements.actions.batches import Judgement, decide
from measurements.models import Batch, Upload
from parties.models import Role
from tests.files import bump, lab_csv, lab_of
from tests.portal.routes import typed
from tests.reading import text
from tests.world import GREY, client_of, red, terms, work


def test_a_batch_shows_its_figures_words_and_versions(world):
    page = text(world.buyer, world.batch("A", (46, 50, 27)).get_absolute_url())
    for expected in (
        "Fail ΔE 1.34",
        "CMC(2:1) D65/10°, limit 1.00",
        "134 % of the limit",
        "Compared with the standard: yellower, lighter",
        "Standard 45.00 50.00 25.00 55.90 26.57",
        "Difference +1.00 0.00 +2.00 +0.92 +1.77",
        "Red , version 1",
        "Usual, version 1",
    ):
        assert expected in page


def test_a_near_neutral_has_no_chroma_or_hue_part_on_page_or_report(world):
    batch = world.batch("A", (GREY[0] + 1, 1.5, -2.5), "Grey")
    for url, words in (
        (batch.get_absolute_url(), "redder, bluer, lighter"),
        (f"/batches/{batch.pk}/report/", "lighter, redder, bluer"),
    ):
        page = text(world.buyer, url)
        assert "near-neutral" in page
        assert words in page
        assert "words for the direction come from Δa* and Δb*" in page
        assert not re.search("Chroma|Hue|more chroma", page.partition("Words explained")[0])


def test_results_come_failures_first(world):
    upload = world.send(lab_csv({"Lot-a": red(0.2), "Lot-b": red(3), "Lot-c": red(2)}, "Red"))
    assert re.findall(r"Lot-(\w)", text(world.supplier, upload.get_absolute_url())) == [*"bca"]


def test_a_list_too_long_to_count_still_pages_to_its_end(world, monkeypatch):
    monkeypatch.setattr("ui.listing.PAGE_SIZE", 2)
    monkeypatch.setattr("ui.listing.MOST_COUNTED", 3)
    world.send(lab_csv({f"Lot-{at}": red(at / 10) for at in range(5)}, "Red"))
    pages = [text(world.buyer, "/batches/", sort="name", page=page) for page in (1, 2, 3)]
    assert [re.findall(r"Lot-(\d)", page) for page in pages] == [[*"01"], [*"23"], ["4"]]
    assert "1 to 2 of 3+ Next" in pages[0]
    assert "3 to 4 of 4+ Previous Next" in pages[1]
    assert "5 to 5 of 5" in pages[2]
    assert "Next" not in pages[2]


def test_the_home_page_shows_each_person_their_own_work(world):
    world.propose(terms(0.5))
    decide(world.buyer, [world.batch("Off", red(2), stage="bulk")], Judgement(accepted=False))
    world.batch("Dip"), world.batch("Also off", red(1.7), stage="bulk")
    assert "1 request waits for review" in text(world.buyer, "/")
    viewer = world.invite(world.buyer, "viewer", Role.VIEWER)
    assert "1 lot from Made-up Mill awaits your decision" in text(world.buyer, "/")
    assert "awaits your decision" not in text(viewer, "/")
    assert "proposes terms" not in text(world.buyer, "/")
    assert "proposes terms" in text(world.supplier, "/")
    assert "Off: Rejected" in text(world.supplier, "/")


def test_the_signing_page_shows_what_changed(world):
    page = text(world.supplier, world.propose(terms(0.5)).get_absolute_url())
    assert "Changed The commercial factor is 0.50" in page
    assert "Before: The commercial factor is 1.00" in page
    assert page.count("Changed") == 1


def test_a_report_has_every_attempt_with_its_file_and_the_signatures(world):
    first, second = world.batch("A", red(1.5)), world.batch("A", red(0.5))
    decide(world.buyer, [first], Judgement(False, "Too light", "Deepen", "D65", False, 3.5))
    page = text(world.supplier, f"/batches/{second.pk}/report/")
    for expected in (
        *("Made-up Retail", "Made-up Mill", "Test buyer Proposed and signed"),
        *("Test supplier Agreed and signed", first.upload.file_id, second.upload.file_id),
        *("1.50 ■ Fail", "0.50 ● Pass", "Too light", "Grey-scale grade 3-4", "chain is unbroken"),
    ):
        assert expected in page


def test_a_report_keeps_to_its_period(world):
    world.batch("Lot-a")
    url, partner = f"/standards/{world.standard('Red').pk}/report/", world.partnership.pk
    assert "Lot-a" in text(world.buyer, url, partner=partner, start="2020-01-01")
    assert "Lot-a" not in text(world.buyer, url, partner=partner, end="2020-01-01")


def test_a_typed_reading_is_judged_like_a_file(world):
    form = typed(first="45,5", stage="bulk", standard=world.standard("Red").pk, specular="SCI")
    client_of(world.supplier).post(f"/send/{world.partnership.pk}/type/", form)
    [batch] = work(Upload.objects.get(kind="batches")).batches.all()
    assert (batch.name, batch.lab, batch.outcome) == ("Typed", [45.5, 50, 25], "pass")
    assert batch.measurements.get().reading.conditions.specular == "SCI"


@pytest.mark.parametrize("joined", [" ".join, ", ".join, lambda v: "\t".join(v).replace(".", ",")])
def test_a_typed_spectrum(world, joined):
    form = typed(space="spectrum", spectrum=joined([f"{value:.2f}" for value in bump()]))
    client_of(world.buyer).post("/standards/type/", form)
    work(Upload.objects.unfinished().get())
    assert world.standard("Typed").versions.get().lab == pytest.approx(lab_of(bump()))


@pytest.mark.parametrize("value", ["nan", "inf", "450", ""])
def test_an_impossible_typed_value_is_refused_on_the_form(world, value):
    page = client_of(world.buyer).post("/standards/type/", typed(first=value))
    assert re.search("errorlist|notice error", page.text)
    assert not Upload.objects.unfinished().exists()


def test_deciding_on_all_that_a_filter_matches(world):
    world.send(lab_csv({f"L{n}": red(n / 60) for n in range(70)}, "Red"))
    client = client_of(world.buyer)
    confirm = client.post("/batches/decide/?verdict=pass", {"everything": "on"})
    ids = re.findall(r'name="selected" value="([^"]+)', confirm.text)
    world.batch("Arrived meanwhile")
    client.post("/batches/decide/", {"selected": ids, "accepted": "yes"})
    assert Batch.objects.filter(status="accepted").count() == 61


def test_names_are_text(world):
    name = "<img src=x onerror=alert(1)>"
    world.add_standards(lab_csv({name: GREY}), world.tolerance)
    batch = world.batch(name, GREY, name)
    standard = batch.standard.get_absolute_url()
    for url in ("/", "/batches/", batch.get_absolute_url(), standard, f"{standard}report/"):
        page = client_of(world.buyer).get(url).text
        assert "&lt;img src=x" in page
        assert "<img src=x" not in page


@pytest.mark.parametrize("url", ["/", "/batches/", "/standards/", "/uploads/", "/tolerances/"])
def test_a_longer_list_takes_no_more_queries(world, url):
    def queries():
        client = client_of(world.buyer)
        client.get(url)  # The first visit brings the running totals up to date.
        with CaptureQueriesContext(connection) as made:
            assert client.get(url).status_code == 200
        return len(made)

    world.batch("A")
    few = queries()
    for number in range(3):
        tolerance = world.agree(f"Terms {number}", terms())
        world.add_standards(lab_csv({f"S{number}": GREY}), tolerance)
        world.batch("B", GREY, f"S{number}")
    assert 0 < queries() == few


@pytest.mark.parametrize(
    "query", ["page=x", "page=99", "sort=pk", "verdict=x", "q=%00", "partner=1"]
)
def test_a_list_takes_any_query(world, query):
    world.batch()
    assert client_of(world.buyer).get(f"/batches/?{query}").status_code == 200


def test_the_main_pages_take_a_known_number_of_queries(world):
    """With no part remembered."""
    batch, client, counts = world.batch(), client_of(world.buyer), []
    standard = batch.standard.get_absolute_url()
    for url in (
        "/scorecard/",
        "/",
        "/batches/",
        "/search/?q=a",
        standard,
        batch.get_absolute_url(),
        "/lots/",
        batch.lot.get_absolute_url(),
    ):
        client.get(url)
        with CaptureQueriesContext(connection) as made:
            client.get(url)
        counts.append(len(made))
    assert counts == [9, 37, 16, 21, 28, 14, 18, 18]
