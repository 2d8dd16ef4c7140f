import re

from django.utils import timezone

from measurements.actions import batches
from measurements.models import Lot
from parties.models import Mail
from tests.files import csv_of
from tests.measurements.lots.asking import current, fresh, reject
from tests.reading import text
from tests.world import api_of, client_of, red, rolls_csv


def seen_on(page):
    return re.search(r'name="seen" value="(\w+)"', page.text)[1]


def test_every_decision_form_refuses_once_a_reading_has_arrived(world):
    lot, client = world.lot("K7", {"1": 0.1}), client_of(world.buyer)
    [batch] = current(lot)
    forms = {
        f"/lots/{lot.pk}/decide/": {},
        f"/batches/{batch.pk}/decide/": {},
        "/lots/decide/": {"selected": lot.pk},
        "/batches/decide/": {"selected": batch.pk},
    }
    for number, (url, ticked) in enumerate(forms.items(), 2):
        page = client.post(url, ticked) if ticked else client.get(url.removesuffix("decide/"))
        world.lot("K7", {str(number): 1 + number / 10})
        said = ticked | {"accepted": "no", "reason": "Off", "seen": seen_on(page)}
        refusal = client.post(url, said)
        assert "Nothing was decided" in refusal.text
        assert client.post(url, said | {"seen": seen_on(refusal)}).status_code == 302


def test_a_roll_is_rejected_and_taken_out_from_the_lots_page(world):
    lot = world.lot("K7", {"A 1": 0.1, "B": 1.5})
    url = lot.get_absolute_url()
    client_of(world.buyer).post(f"{url}decide/", {"accepted": "no", "rolls": "roll:b"})
    assert "Rejected ✕ May not ship Roll B: Rejected by the buyer." in text(world.supplier, url)
    client_of(world.supplier).post(f"{url}take-out/", {"roll": "roll:b", "reason": "Torn"})
    given = api_of(world.buyer).get(f"/api/v1/lots/{lot.pk}/").json()
    assert [(each["name"], each["verdict"]) for each in given["rolls"]] == [("A 1", "pass")]
    assert [(each["name"], each["verdict"]) for each in given["removed_rolls"]] == [("B", "fail")]
    assert (given["standing"], given["verdict"]) == ("awaiting", "pass")


def test_a_warehouse_can_ask_by_standing_order_shipment_and_time(world):
    first, second = world.lot("K7", 0.1, order="PO-1"), world.lot("K8", 0.2)
    batches.describe_lot(world.supplier, second, order="PO-2", quantity="", shipment="S-1")
    api, since = api_of(world.supplier), timezone.now()
    reject(world, first)

    def names(**query):
        return [each["name"] for each in api.get("/api/v1/lots/", query).json()["results"]]

    assert (names(standard="red"), names(standard="Grey")) == (["K7", "K8"], [])
    assert names(standing="rejected") == names(order="po-1") == names(changed_since=since) == ["K7"]
    assert names(standing="passed") == names(shipment="S-1") == ["K8"]
    assert api_of(world.rival).get("/api/v1/lots/").json()["results"] == []


def test_the_other_side_is_mailed_when_a_standing_changes(world, settings):
    lot, settings.SENDS_MAIL = world.lot(), True
    world.goods_in(rolls_csv("K7", 1.4))
    reject(world, lot)
    bodies = [each.body for each in Mail.objects.filter(recipient=world.supplier.user.email)]
    assert any("Now: Awaiting decision. Before: Passed." in each for each in bodies)
    assert any("Now: Rejected. Before: Awaiting decision." in each for each in bodies)


def test_a_standards_totals_and_plots_follow_the_filter(world):
    assert world.rival_tolerance
    world.lot("Ours", 1.2), world.lot("Theirs", 0.2, actor=world.rival)
    url, client = world.standard("Red").get_absolute_url(), client_of(world.buyer)
    for query, counts, plots in (
        ({}, {"pass": 1, "fail": 1}, 2),
        ({"partner": world.partnership.pk}, {"fail": 1}, 1),
        ({"verdict": "pass"}, {"pass": 1}, 1),
    ):
        page = client.get(url, query)
        assert (dict(page.context["tally"].outcomes), len(page.context["histories"])) == (
            counts,
            plots,
        )
        assert page.text.index('id="list"') < page.text.index('class="tally"')
    assert "0 of 1" in text(world.buyer, "/standards/", partner=world.partnership.pk)


def test_withdrawing_an_uploads_results_leaves_the_rows_of_an_earlier_file(world):
    lot = world.lot("K7", {"1": 0.1})
    upload = world.send(rolls_csv("K7", {"1": 0.1, "2": 0.2}), stage="bulk")
    said = {"upload": upload.pk, "everything": "", "reason": "Wrong file"}
    client_of(world.supplier).post("/batches/withdraw/", said)
    assert list(fresh(lot).history.current()) == ["1"]


def test_a_changed_standing_is_found_and_stops_reports(world):
    reject(world, lot := world.lot())
    Lot.objects.update(standing="passed")
    draft = text(world.buyer, f"/lots/{lot.pk}/certificate/")
    assert "The standing listed for lot “K7” is not what the ledger says." in draft
    assert "Issue this report" not in draft


def test_rows_whose_rolls_are_unclear_get_a_warning(world):
    lab = ("L*(D65/10)", "a*(D65/10)", "b*(D65/10)")
    rows = ("a", "Red", "K7", *red(1.5)), ("b", "Red", "K7", *red(0.5))
    twice = world.send(csv_of(("Name", "Standard", "Lot", *lab), *rows), stage="bulk")
    assert "replaces an earlier row of the same lot" in str(twice.warnings)
    assert "a separate roll" in str(world.send(rolls_csv("K7", {"1": 0.1}), stage="bulk").warnings)
    assert not world.send(rolls_csv("K7", {"1": 0.15}), stage="bulk").warnings
    assert "has no roll “9”" in str(world.goods_in(rolls_csv("K7", {"9": 0.3})).warnings)


def test_goods_in_from_a_lots_page_reaches_each_roll(world):
    lot = world.lot("K7", {"1": 0.1, "2": 0.2})
    first, lab = current(lot)[0], ("L*(D65/10)", "a*(D65/10)", "b*(D65/10)")
    rows = ("a", "1", *red(0.3)), ("b", "2", *red(1.4))
    by_roll = world.goods_in(csv_of(("Name", "Roll", *lab), *rows), batch=first).goods_in
    assert dict(by_roll.values_list("batch__name", "outcome")) == {"K7/1": "pass", "K7/2": "fail"}
    by_name = world.goods_in(csv_of(("Name", *lab), ("K7/2", *red(0.35))), batch=first)
    assert by_name.goods_in.get().batch.name == "K7/2"
    page = text(world.buyer, lot.get_absolute_url())
    assert re.search(r"Roll 2 ● Pass 0.20 [^■]*? Goods-in reading: Fail Timeline", page)
