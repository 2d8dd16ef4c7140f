import os
import re
import shutil
from contextlib import ExitStack
from itertools import chain

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.servers import Server, shadebook
from tests.skipping import lacking

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
# A refusal that a test asked for; a fragment's request given up for a newer one, or the next page.
EXPECTED = re.compile(r"status of 40|^htmx:(sendAbort|afterRequest)")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def chromium():
    names = (os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, filter(None, names))), None)
    if path is None:
        lacking("Chromium", "Install it: apt install chromium")
    return path


@pytest.fixture(scope="session")
def demo(chromium, scratch):
    with Server("demo", scratch / "browser-demo") as server:
        yield server


@pytest.fixture(scope="session")
def server(chromium, scratch):
    with Server("serve", scratch / "main-job") as server:
        yield server


@pytest.fixture(scope="session")
def founding_links(server):
    """The one that the first start prints, and then the operator's."""

    def invite():
        return shadebook("manage", "--data", server.data, "invite_organisation").stdout.strip()

    return chain([server.first_link], iter(invite, None))


@pytest.fixture
def new_page(chromium):
    """Each page is another person's browser. A script error or blocked resource fails the test."""
    faults = []

    def note(message):
        if message.type == "error" and not EXPECTED.search(message.text):
            faults.append(message.text)

    with sync_playwright() as playwright, ExitStack() as stack:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        stack.callback(browser.close)

        def new_page(*, lets_connections_fail=False, **options):
            page = browser.new_context(**options).new_page()
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on(
                "console",
                lambda said: (
                    (lets_connections_fail and "Failed to load" in said.text) or note(said)
                ),
            )
            return page

        yield new_page
    assert faults == []


@pytest.fixture
def sign_in(demo, new_page):
    def sign_in(side, **options):
        page = new_page(base_url=demo.url, **options)
        page.goto("/")
        page.get_by_label("Email").fill(demo.demo[side]["email"])
        page.get_by_label("Password").fill(demo.demo[side]["password"])
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("heading", name="Waiting for you")).to_be_visible()
        return page

    return sign_in
