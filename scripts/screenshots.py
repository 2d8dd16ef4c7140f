"""Retake the pictures in docs/images from a fresh demo. Needs Chromium on the PATH."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
# Each picture: the page to start on, the links to follow from it, and the height to keep.
PICTURES = {
    "lot": ("/lots/?q=K4310", ["K4310"], 900),
    "batch": ("/batches/?q=K4290", ["K4290"], 720),
    "standard": ("/standards/", ["Harbour Navy"], 900),
    "dispute": ("/disputes/", ["Dispute 2: Navy off shade on arrival"], 900),
    "board": ("/palettes/", ["Spring"], 860),
    "desk": ("/requests/?state=submitted&q=Fern", ["Fern on Jersey"], 860),
    "terms": ("/", ["Read and sign"], 720),
}


def take_all(page: Page, login: dict[str, str]) -> None:
    page.goto("/")
    page.get_by_label("Email").fill(login["email"])
    page.get_by_label("Password").fill(login["password"])
    page.get_by_role("button", name="Sign in").click()
    for name, (start, links, height) in PICTURES.items():
        page.set_viewport_size({"width": 1280, "height": height})
        page.goto(start)
        for link in links:
            page.get_by_role("link", name=link, exact=True).first.click()
        page.wait_for_load_state("networkidle")
        page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")


def main() -> None:
    with tempfile.TemporaryDirectory() as data, sync_playwright() as playwright:
        command = [sys.executable, "-m", "portal", "demo", "--data", data, "--port", "0"]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as demo:
            try:
                next(line for line in demo.stdout or () if "Ctrl-C" in line)
                details = json.loads((Path(data) / "demo.json").read_text())
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                take_all(browser.new_page(base_url=details["url"]), details["buyer"])
            finally:
                demo.terminate()


if __name__ == "__main__":
    main()
