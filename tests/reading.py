import html
import re
import shutil
import subprocess

from tests.skipping import lacking
from tests.world import client_of


def text(actor, url, **query):
    response = client_of(actor).get(url, query, follow=True)
    assert response.status_code == 200
    return without_tags(response.text)


def without_tags(page):
    return " ".join(html.unescape(re.sub(r"(?s)<svg.*?</svg>|<[^>]+>", " ", page)).split())


def printed(report):
    return " ".join(printed_pages(bytes(report.pdf)))


def printed_pages(pdf):
    if not shutil.which("pdftotext"):
        lacking("pdftotext", "Install it: apt install poppler-utils")
    done = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True
    )
    return [" ".join(each.split()) for each in done.stdout.decode().split("\f")]
