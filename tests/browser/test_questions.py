from playwright.sync_api import expect

from tests.browser.steps import attach, follow, press
from tests.files import workbook


def send(page, name, lab):
    rows = [["Made-up lab sheet"], ["Name", "Standard", "L", "a", "b"], [name, "Mustard", *lab]]
    follow(page, "Shadebook")
    follow(page, "Send batches")
    attach(page, "lab.xlsx", workbook(Trials=[rows[1], ["Trial", "Mustard", 1, 2, 3]], Final=rows))
    page.get_by_label("Bulk").check()
    press(page, "Send batches")


def test_an_ambiguous_workbook_asks_once(sign_in):
    page = sign_in("supplier")
    send(page, "Sheet lot 1", (74.3, 6.4, 51.5))
    page.get_by_label("Final").check()
    press(page, "Read the file")
    expect(page.locator(".preview")).to_contain_text("74.3")
    page.get_by_label("For which illuminant").select_option("D65")
    page.get_by_label("10°").check()
    press(page, "Read the file")
    expect(page.locator(".tally")).to_have_text("1 ● Pass")

    send(page, "Sheet lot 2", (70.0, 9.0, 51.0))
    expect(page.locator(".tally")).to_have_text("1 ■ Fail")
    expect(page.get_by_text("read with your earlier answers")).to_be_visible()
