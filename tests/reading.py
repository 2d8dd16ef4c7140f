import html
import re
import shutil
import subprocess

import pytest

from tests.world import client_of


def text(actor, url, **query):
    response = client_of(actor).get(url, query, follow=True)
    assert response.status_code == 200
    without_plots = re.sub(r"(?s)<svg.*?</svg>|<[^>]+>", " ", response.text)
    return " ".join(html.unescape(without_plots).split())


def printed(report):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not on the PATH")
    done = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=bytes(report.pdf), capture_output=True, check=True
    )
    return " ".join(done.stdout.decode().split())
