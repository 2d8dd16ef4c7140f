import pytest

from tests.reading import text, without_tags
from tests.world import client_of


def test_the_calculator(world):
    colours = {"standard": ("lab", 50, 2.6772, -79.7751), "sample": ("lch", 50, 82.7485, 270)}
    form = {
        f"{side}-{name}": value
        for side, values in colours.items()
        for name, value in zip(("space", "first", "second", "third"), values, strict=True)
    }
    page = (
        client_of(world.buyer)
        .post("/calculator/", form | {"illuminant": "D65", "observer": 10})
        .text
    )
    assert "CIEDE2000 2.04" in without_tags(page)
    batch = world.batch("A", (46, 50, 27))
    assert "CMC(2:1) 1.34" in text(world.buyer, "/calculator/", batch=batch.pk)
    assert client_of(world.rival).get("/calculator/", {"batch": batch.pk}).status_code == 404


@pytest.mark.parametrize(
    ("standard", "batch", "is_shown"),
    [
        ((22, 3, -18), (22, 3, -17), False),
        ((85, -2, 80), (85, -2, 78), False),
        ((95, 2, -9), (94, 2, -8), True),
        ((86, 1, 17), (85, 1, 18), True),
        ((94, 0, 2), (66, 4, 20), True),
    ],
    ids=["navy", "yellow", "white", "raw cotton", "a white that has turned brown"],
)
def test_whiteness_is_shown_only_near_white(world, standard, batch, is_shown):
    form = {"illuminant": "D65", "observer": 10}
    for side, lab in (("standard", standard), ("sample", batch)):
        names = (f"{side}-{each}" for each in ("space", "first", "second", "third"))
        form |= dict(zip(names, ("lab", *lab), strict=True))
    page = client_of(world.buyer).post("/calculator/", form).text
    assert ("Berger whiteness" in page, "are not shown" in page) == (is_shown, not is_shown)
