import re
from xml.etree import ElementTree

from tests.world import client_of, red


def test_a_lot_inside_the_outline_that_fails_on_lightness_is_drawn_as_failed(world):
    batch = world.batch("<b>&Light", red(1.5))
    page = client_of(world.buyer).get(f"/standards/{batch.standard_id}/plots/").text
    assert "Batches against version 1: 1." in page
    plots = [
        ElementTree.fromstring(each) for each in re.findall(r"(?s)<svg[^>]*xmlns.*?</svg>", page)
    ]
    links = [each for each in plots[0].iter() if each.get("href") == batch.get_absolute_url()]
    assert len(links) == 2
    for link in links:
        assert re.match("<b>&Light, .*: Fail", "".join(link.itertext()))
