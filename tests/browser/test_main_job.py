"""From an empty installation to verdicts and a report, with a real worker."""

import json
import math
from collections import Counter
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.browser.steps import attach, fill, follow, join, press
from tests.files import NM, bump, csv_of, lab_of, qtx, qtx_block
from tests.servers import signal_each
from tests.shared import sample, table
from tests.world import PASSWORD


def agree_terms(buyer, supplier):
    follow(buyer, "Shadebook")
    follow(buyer, "Propose a tolerance")
    fill(buyer, {"Name": "Wovens", "Commercial factor": "0,8", "Your password": PASSWORD})
    press(buyer, "Sign and propose")

    supplier.reload()
    follow(supplier, "Read and sign")
    follow(supplier, "Propose other terms")
    fill(supplier, {"Commercial factor": "1.00", "Your password": PASSWORD})
    press(supplier, "Sign and propose")

    follow(buyer, "Shadebook")
    follow(buyer, "Read and sign")
    expect(buyer.get_by_text("Before: The commercial factor is 0.80")).to_be_visible()
    fill(buyer, {"Your password": "a wrong one"})
    press(buyer, "Sign version 2")
    expect(buyer.get_by_role("alert")).to_contain_text("nothing was signed")
    fill(buyer, {"Your password": PASSWORD})
    press(buyer, "Sign version 2")
    expect(buyer.get_by_role("heading", level=1)).to_contain_text("In force")


@pytest.fixture
def partners(server, founding_links, new_page):
    buyer, supplier = new_page(base_url=server.url), new_page(base_url=server.url)
    join(buyer, next(founding_links), "Test buyer", "Made-up Retail", "Create the organisation")
    follow(buyer, "Invite a supplier")
    fill(buyer, {"Email": f"mill-{uuid4().hex}@made-up.example"})
    press(buyer, "Send the invitation")
    link = buyer.get_by_label("Invitation link").input_value()
    join(supplier, link, "Test supplier", "Made-up Mill", "Accept the invitation")
    agree_terms(buyer, supplier)
    return server, buyer, supplier


def issue(buyer, content, count):
    follow(buyer, "Standards")
    follow(buyer, "Add standards")
    attach(buyer, "standards.qtx", content)
    press(buyer, "Add standards")
    press(buyer, "Issue these standards")
    press(buyer, "Issue the standards")
    expect(buyer.get_by_role("status")).to_contain_text(f"{count} issued")


def send(supplier, content):
    follow(supplier, "Shadebook")
    follow(supplier, "Send batches")
    attach(supplier, "dips.qtx", content)
    supplier.get_by_label("Lab dip").check()
    press(supplier, "Send batches")


def test_the_real_lab_dip_history(partners):
    server, buyer, supplier = partners
    history = sample("qtx/color4j_Ctmail5.qtx").read_bytes()
    issue(buyer, history, "67 standards")
    send(supplier, history)
    expect(supplier.locator(".tally")).to_have_text("183 ■ Fail231 ● Pass")
    expect(supplier.locator("tbody .verdict").first).to_contain_text("Fail")

    buyer.goto("/account/")
    fill(buyer, {"Name": "Checks"})
    press(buyer, "Create a token")
    token = buyer.get_by_label("Token", exact=True).input_value()
    results = json.loads(server.get("/api/v1/batches/", token)[1])["results"]
    expected = table(sample("lab-dip-history.expected.csv"))
    assert Counter(each["verdict"] for each in results) == {"pass": 231, "fail": 183}
    assert [each["de"] for each in results] == pytest.approx(
        [row["cmc_2_1_D65"] for row in expected], abs=0.002
    )


def test_from_dips_to_a_decision_and_a_report(partners):
    server, buyer, supplier = partners
    issue(buyer, qtx(qtx_block("Leaf")), "1 standard")

    # With the workers paused, the page is sure to be seen before its results are.
    signal_each(workers := server.running("worker"), "suspend")
    dips = (qtx_block("Leaf 1A", bump(523), "Leaf"), qtx_block("Leaf 1B", bump(520.3), "Leef"))
    send(supplier, qtx(*dips))
    expect(supplier.get_by_role("status")).to_contain_text("Queued")
    supplier.evaluate("window.neverReloaded = true")
    signal_each(workers, "resume")
    expect(supplier.locator(".tally")).to_have_text("1 ■ Fail")
    assert supplier.evaluate("window.neverReloaded")

    supplier.get_by_label("Standard for Leef").select_option(label="Leaf")
    press(supplier, "Judge these batches")
    expect(supplier.locator(".tally")).to_have_text("1 ■ Fail1 ● Pass")

    follow(buyer, "Shadebook")
    # Home leads to the desk, but lab dips can be decided as lots too.
    expect(buyer.get_by_role("link", name="Review the lab dips")).to_be_visible()
    follow(buyer, "Lots")
    buyer.get_by_label("Leaf 1A").check()
    press(buyer, "Accept or reject")
    fill(buyer, {"Advice to the supplier": "Less yellow"})
    press(buyer, "Reject")
    follow(buyer, "Leaf 1B")
    buyer.get_by_text("Record what you saw in the light box").click()
    buyer.get_by_label("Light source").select_option("D65")
    buyer.get_by_label("Result by eye").select_option("yes")
    press(buyer, "Accept")
    press(buyer, "Make this lab dip the standard for bulk")

    follow(supplier, "Shadebook")
    follow(supplier, "See the changes")
    supplier.get_by_label("Leaf", exact=True).check()
    press(supplier, "Accept the selected changes")
    follow(supplier, "Standards")
    follow(supplier, "Leaf")
    expect(supplier.get_by_text("For bulk: approved dip Leaf 1B")).to_be_visible()
    follow(supplier, "Open the audit report")
    for said in ("chain is unbroken", "Less yellow", "Agreed and signed"):
        expect(supplier.get_by_role("article")).to_contain_text(said)


def test_a_batch_that_passes_in_daylight_fails_under_tl84(partners):
    _server, buyer, supplier = partners
    follow(buyer, "Propose a change")
    press(buyer, "Add a check")
    buyer.get_by_label("Illuminant").last.select_option(label="F11 (TL84)")
    expect(buyer.get_by_text("made for daylight")).to_be_visible()
    fill(buyer, {"Your password": PASSWORD})
    press(buyer, "Sign and propose")
    follow(supplier, "Shadebook")
    follow(supplier, "Read and sign")
    fill(supplier, {"Your password": PASSWORD})
    press(supplier, "Sign version 3")

    issue(buyer, qtx(qtx_block("Grey", [30.0] * 31)), "1 standard")
    # A ripple that daylight averages out, and that TL84's three peaks pick up.
    ripple = [round(30 + 2 * math.cos((nm - 545) * math.pi / 22), 2) for nm in NM]
    send(supplier, qtx(qtx_block("Dip", ripple, "Grey")))
    follow(supplier, "Dip")
    expect(supplier.locator(".checks .verdict")).to_have_text(["● Pass", "■ Fail"])
    expect(supplier.get_by_text("Did not pass: ΔE")).to_be_visible()


def test_a_table_in_an_unknown_language_is_mapped_once(partners):
    _server, buyer, supplier = partners
    issue(buyer, qtx(qtx_block("Leaf")), "1 standard")
    lightness, a, b = (round(each, 2) for each in lab_of(bump()))
    headings = ("Erä", "Malli", "Sini", "Vaaleus", "Puna")

    def send_table(name, lighter):
        follow(supplier, "Shadebook")
        follow(supplier, "Send batches")
        rows = ["Raportti"], headings, (name, "Leaf", b, lightness + lighter, a)
        attach(supplier, "erä.csv", csv_of(*rows, delimiter=";"))
        supplier.get_by_label("Bulk").check()
        press(supplier, "Send batches")

    send_table("E1", 0.5)
    expect(supplier.get_by_label("Line 2")).to_be_checked()
    expect(supplier.get_by_label("Column A", exact=True)).to_have_value("name")
    for column, role in zip("BCDE", ("standard", "b", "L", "a"), strict=True):
        supplier.get_by_label(f"Column {column}", exact=True).select_option(role)
    result = supplier.locator("#mapped")
    expect(result.locator("tbody td").nth(1)).to_have_text(f"{lightness + 0.5:.2f}")
    expect(result.locator("svg.swatch")).to_have_count(1)
    supplier.get_by_label("Illuminant").select_option("D65")
    supplier.get_by_label("Observer").select_option("10")
    expect(result.locator(".notice")).to_have_count(0)
    press(supplier, "Read the file")
    expect(supplier.get_by_role("row", name="E1")).to_contain_text("Pass")
    send_table("E2", 6)
    expect(supplier.get_by_role("row", name="E2")).to_contain_text("Fail")
