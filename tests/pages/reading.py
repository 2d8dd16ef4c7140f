import html
import re

from tests.world import client_of


def text(actor, url, **query):
    response = client_of(actor).get(url, query, follow=True)
    assert response.status_code == 200
    without_plots = re.sub(r"(?s)<svg.*?</svg>|<[^>]+>", " ", response.text)
    return " ".join(html.unescape(without_plots).split())
