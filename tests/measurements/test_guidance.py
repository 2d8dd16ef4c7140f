"""What pages suggest to a person: a leading button, a bar, a direction."""

import re

import pytest

from tests.reading import text
from tests.world import client_of, red


def buttons(response):
    """In order, with a star on the one that leads."""
    found = re.findall(r'class="(\w*)"\s+name="accepted"\s+value="(\w+)"', response.text)
    return " ".join(value + "*" * (style == "primary") for style, value in found)


def test_accept_leads_only_where_nothing_speaks_against_it(world):
    client, failed, passed = client_of(world.buyer), world.batch("F", red(1.4)), world.batch("P")
    contested = world.delivered()
    for batch, expected in ((failed, "no* yes"), (passed, "yes* no"), (contested, "yes no")):
        assert buttons(client.get(batch.get_absolute_url())) == expected
        assert buttons(client.get(batch.lot.get_absolute_url())) == expected
    mixed = client.post("/lots/decide/", {"selected": [failed.lot_id, passed.lot_id]})
    assert buttons(mixed) == "yes no"
    assert buttons(client.post("/batches/decide/", {"selected": [failed.pk]})) == "no* yes"


@pytest.mark.parametrize(
    ("de", "within", "over", "runs_off"),
    [(0.4, 40, 0, False), (1.0, 100, 0, False), (1.39, 100, 39, False), (3.0, 100, 100, True)],
)
def test_the_bar_shows_what_is_over_the_limit(world, de, within, over, runs_off):
    page = client_of(world.buyer).get(world.batch("A", red(de)).get_absolute_url()).text
    widths = dict(re.findall(r'<rect class="(within|over)"[^>]*width="(\d+)"', page))
    assert widths == {"within": str(within), "over": str(over)}
    assert ('<path class="over"' in page) == runs_off


def test_every_list_gives_the_direction_that_the_batchs_page_gives(world):
    batch = world.batch("A", (43.5, 51.2, 22.6))
    records = (batch, batch.lot, batch.standard, batch.upload)
    for url in ("/", "/lots/", "/batches/", *(each.get_absolute_url() for each in records)):
        assert "redder, darker" in text(world.supplier, url), url


def test_a_part_shown_as_zero_has_no_word(world):
    page = text(world.buyer, world.batch("A", (46, 50, 25.007)).get_absolute_url())
    assert "Hue 0.00 CIELAB" in page
