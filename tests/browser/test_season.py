"""A season, from an empty installation, with a real worker."""

import re
from collections import Counter
from functools import cached_property
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.browser.steps import attach, fill, follow, join, press
from tests.browser.test_layout import serious_violations
from tests.files import lab_csv
from tests.servers import shadebook, wait_for
from tests.shared import sample, table
from tests.world import PASSWORD, RED, red

COUNTING = """for (const kind of ["click", "keydown"])
    addEventListener(kind, event => event.isTrusted && window.counted(kind), true)"""


class Season:
    """A buyer whose clicks and keys are counted, and the first of its mills."""

    def __init__(self, server, link, new_page):
        self.server, self.counts = server, Counter()
        self.buyer, self.mill = (new_page(base_url=server.url) for _side in range(2))
        self.buyer.expose_function("counted", lambda kind: self.counts.update([kind]))
        self.buyer.add_init_script(COUNTING)
        join(self.buyer, link, "Test buyer", "Made-up Retail", "Create the organisation")

    def invite(self, count):
        buyer, tag = self.buyer, uuid4().hex
        follow(buyer, "Invite several suppliers")
        buyer.get_by_label("Suppliers").click()
        fill(
            buyer,
            {
                "Suppliers": "\n".join(
                    f"Mill {at}\t{at}-{tag}@made-up.example" for at in range(count)
                )
            },
        )
        press(buyer, "Send the invitations")
        self.link = buyer.get_by_label(f"0-{tag}").first.input_value()
        follow(buyer, "Propose house terms")
        for label, value in {"Name": "Knits", "Your password": PASSWORD}.items():
            buyer.get_by_label(label, exact=True).click()
            fill(buyer, {label: value})
        press(buyer, "Sign and propose")
        expect(buyer.locator(".tally")).to_have_text(f"Has not joined yet: {count}")

    def ask(self, standards):
        buyer = self.buyer
        buyer.goto("/standards/upload/")
        attach(buyer, "Spring.qtx", standards)
        press(buyer, "Add standards")
        press(buyer, "Make a palette of these standards")
        press(buyer, "Add the colours")
        self.board = buyer.url
        follow(buyer, "Request lab dips")
        buyer.get_by_label("Mill 0 (has not joined yet)").check()
        fill(buyer, {"New materials": "Jersey", "Due date": "2040-01-15"})
        press(buyer, "Make the requests")
        expect(buyer.get_by_role("status")).to_contain_text(
            "wait until their suppliers have signed"
        )

    def answer(self, dips, tally):
        mill = self.mill
        join(mill, self.link, "Test supplier", "Made-up Mill", "Accept the invitation")
        follow(mill, "Read and sign")
        fill(mill, {"Your password": PASSWORD})
        press(mill, "Sign version 1")
        wait_for(lambda: "requests wait for your lab dips" in mill.goto("/").text())
        follow(mill, "See the requests")
        follow(mill, "Send lab dips")
        self.send(dips, tally)

    def send(self, dips, tally):
        attach(self.mill, "dips", dips)
        press(self.mill, "Send batches")
        expect(self.mill.locator(".tally")).to_have_text(tally)

    def review(self):
        self.buyer.goto(self.board)
        follow(self.buyer, "Review the lab dips")
        self.buyer.wait_for_load_state()

    def keys(self, *keys):
        """The last of them leads to another page."""
        with self.buyer.expect_navigation():
            for key in keys:
                self.buyer.keyboard.press(key)

    @cached_property
    def authorised(self):
        self.buyer.goto("/account/")
        fill(self.buyer, {"Name": "Checks"})
        press(self.buyer, "Create a token")
        token = self.buyer.get_by_label("Token", exact=True).input_value()
        return {"Authorization": f"Bearer {token}"}

    def requests(self):
        return self.buyer.request.get("/api/v1/requests/", headers=self.authorised).json()[
            "results"
        ]


@pytest.fixture
def season(server, founding_links, new_page):
    return Season(server, next(founding_links), new_page)


def options(shades):
    lines = [
        lab_csv(
            {each: red(de + at / 1000) for each, de in zip("ABC", (0.6, 0.2, 1.4), strict=True)},
            shade,
        )
        for at, shade in enumerate(shades)
    ]
    return lines[0] + b"".join(each.partition(b"\n")[2] for each in lines[1:])


def test_twenty_suppliers_and_ten_requests(season):
    buyer, shades = season.buyer, [f"Shade {at}" for at in range(10)]
    expect(buyer.get_by_role("heading", name="Waiting for you")).to_be_visible()
    season.counts.clear()
    season.invite(20)
    print("Clicks for 20 suppliers:", season.counts["click"])
    assert 0 < season.counts["click"] <= 15
    assert serious_violations(buyer) == {}
    season.ask(lab_csv(dict.fromkeys(shades, RED)))
    season.answer(options(shades), "10 ■ Fail20 ● Pass")

    season.review()
    assert serious_violations(buyer) == {}
    for at, shade in enumerate(shades):
        expect(buyer.get_by_role("heading", level=1)).to_have_text(f"{shade} on Jersey")
        if at == 4:
            season.keys("1", "Enter")
            season.keys("u")
            expect(buyer.get_by_text("The answer is taken back")).to_be_visible()
        if at == 5:
            # The reason that the desk asks for has its keys in it.
            season.keys("3", "Enter")
            buyer.keyboard.type("customer agreed")
            season.keys("Enter")
            season.keys("u")
        season.counts.clear()
        season.keys(*[("Enter",), ("1", "Enter"), ("3", "m")][at % 3])
        assert 0 < season.counts["keydown"] <= 2
    expect(buyer.get_by_text("No more requests wait")).to_be_visible()
    chosen = {e["standard"]: (e["approved"]["name"], e["best_can_do"]) for e in season.requests()}
    assert chosen == {each: ("BAC"[at % 3], at % 3 == 2) for at, each in enumerate(shades)}


def test_the_real_history_as_a_palette(season):
    buyer, history = season.buyer, sample("qtx/color4j_Ctmail5.qtx").read_bytes()
    season.invite(1)
    season.ask(history)
    season.answer(history, "183 ■ Fail231 ● Pass")
    best = {}
    for row in table(sample("lab-dip-history.expected.csv")):
        best[row["standard"]] = min(best.get(row["standard"], 99), row["cmc_2_1_D65"])

    season.review()
    season.keys("r", "Enter")
    for _request in range(5):
        season.keys("Enter" if buyer.locator("[value=approve].primary").count() else "m")
    for each in (each for each in season.requests() if each["state"] == "submitted"):
        option = each["history"][0]["best"]
        answer = {"option": option["id"], "best_can_do": option["verdict"] == "fail"}
        url = f"/api/v1/requests/{each['id']}/approve/"
        assert buyer.request.post(url, data=answer, headers=season.authorised).ok
    buyer.goto(season.board)
    # The file has no dips for the other standards.
    totals = f"{len(best) - 1} Approved 0 Waiting for us {68 - len(best)} Waiting for them 0 Late"
    expect(buyer.locator(".totals")).to_have_text(totals)
    expect(buyer.locator(".board tbody tr")).to_have_count(67)
    season.mill.goto("/requests/")
    second_round = season.mill.locator("tbody tr", has_text="Round 2")
    expect(second_round).to_contain_text(re.compile(r"From .+: \w"))
    requests = [each for each in season.requests() if each["rounds"]]
    assert sorted(e["history"][0]["best"]["de"] for e in requests) == pytest.approx(
        sorted(best.values()), abs=0.002
    )
    approved = [each for each in requests if each["approved"]]
    assert all(each["approved"] == each["history"][0]["best"] for each in approved)
    assert all(each["best_can_do"] == (each["approved"]["verdict"] == "fail") for each in approved)
    assert "Faults: none" in shadebook("check", "--data", season.server.data).stdout


def test_the_desk_works_by_touch(sign_in):
    page = sign_in("buyer", viewport={"width": 375, "height": 700}, has_touch=True)
    page.goto("/requests/?state=submitted&q=Fern")
    page.get_by_role("link", name="Fern on Jersey").tap()
    page.get_by_text("Reject this round").tap()
    expect(page.get_by_label("Advice to the supplier")).to_have_value(re.compile("From Fern"))
    page.get_by_role("button", name="Ask for the next round").tap()
    page.get_by_role("button", name="Take this answer back").tap()
    page.get_by_label("Fern 2A").tap()
    page.get_by_role("button", name="Approve the selected option").tap()
    expect(page.get_by_text("Fern 2A is approved.")).to_be_visible()
