import re
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

_DOWNLOADS = re.compile(r"/(original|receipt|export|download|template|evidence|pdf|api)\b")


def every_kind_of_page(page):
    """Follows links, visiting one page of each route."""
    waiting, seen = ["/"], {"/"}
    while waiting:
        path = waiting.pop(0)
        assert page.goto(path).status == 200, path
        yield path
        for link in page.eval_on_selector_all(
            "a[href^='/']", "all => all.map(a => a.getAttribute('href'))"
        ):
            route = re.sub(r"[0-9a-f-]{36}", "ID", urlsplit(link).path)
            if route not in seen and not _DOWNLOADS.search(route):
                seen.add(route)
                waiting.append(link)


@pytest.mark.parametrize("side", ["buyer", "supplier"])
def test_every_page_fits_a_phone_and_labels_its_fields(sign_in, side):
    page = sign_in(side, viewport={"width": 375, "height": 700})
    unlabelled = """[...document.querySelectorAll("input:not([type=hidden]), select, textarea")]
        .filter(field => !field.labels.length && !field.ariaLabel).map(field => field.name)"""
    found = {
        path: (page.evaluate("document.documentElement.scrollWidth"), page.evaluate(unlabelled))
        for path in every_kind_of_page(page)
    }
    assert len(found) > 20
    assert {path: each for path, each in found.items() if each != (375, [])} == {}


def test_axe_finds_no_serious_violation(sign_in):
    page, found = sign_in("buyer"), {}
    for path in every_kind_of_page(page):
        for each in Axe().run(page).response["violations"]:
            if each["impact"] in {"serious", "critical"}:
                found[path, each["id"]] = each["nodes"][0]["html"][:200]
    assert found == {}


def test_the_api_reference_works_with_nothing_from_elsewhere(demo, new_page):
    page, asked = new_page(base_url=demo.url), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs/")
    page.locator("[data-tag=batches]").click()
    page.get_by_text("/evidence").first.click()
    expect(page.get_by_text("which is issued first")).to_be_visible()
    assert all(url.startswith(demo.url) for url in asked)


def test_a_list_narrows_as_one_types(sign_in):
    page = sign_in("buyer")
    page.goto("/standards/")
    page.get_by_label("Search", exact=True).fill("navy")
    expect(page.locator("#list tbody tr")).to_have_count(1)
    expect(page).to_have_url(re.compile("q=navy"))
