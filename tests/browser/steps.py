from uuid import uuid4

from tests.world import PASSWORD


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label, exact=True).fill(value)


def attach(page, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator("input[type=file]").set_input_files(file)


def join(page, link, name, organisation, button):
    page.goto(link)
    if page.get_by_label("Email").count():
        fill(page, {"Email": f"buyer-{uuid4().hex}@made-up.example"})
    fill(page, {"Your name": name, "Choose a password": PASSWORD})
    fill(page, {"Organisation's name": organisation})
    press(page, button)
