from tests.portal.routes import typed
from tests.reading import text
from tests.world import RED, client_of


def test_one_box_finds_standards_lots_and_orders(world):
    world.batch("Redo 7", order="RED-77")
    page = text(world.buyer, "/search/", q="red")
    assert all(each in page for each in ("Redo 7", "RED-77"))
    assert "Redo 7" not in text(world.rival, "/search/", q="red")


def test_the_nearest_standards_come_first(world):
    found = (
        client_of(world.buyer).post("/standards/nearest/", typed(first=RED[0] + 1)).context["found"]
    )
    assert [each.version.standard.name for each in found] == ["Red", "Grey"]
