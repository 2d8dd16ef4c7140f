import re
from datetime import date

import pytest

from measurements.models import Material, Request
from seasons.actions import add_to_palette
from tests.files import csv_of, upload_of, workbook
from tests.reading import without_tags
from tests.seasons.asking import choose
from tests.world import client_of

HEADINGS = ("Colour", "Fabric", "Mill", "Due date")


def preview(world, content, **options):
    return client_of(world.buyer).post("/requests/sheet/", {"file": upload_of(content)} | options)


def confirm(world, shown, **options):
    rows = re.search(r'name="rows" value="([^"]+)"', shown.text)[1]
    return client_of(world.buyer).post("/requests/sheet/", {"rows": rows} | options, follow=True)


def problems(shown):
    return {
        each.number: " ".join(each.problems) for each in shown.context["lines"] if each.problems
    }


def test_what_is_unknown_or_unclear_is_named_by_its_row(world):
    shown = preview(
        world,
        csv_of(
            ("Spring plan",),
            HEADINGS,
            ("red", "Jersey", "made-up mill", "2031-01-15"),
            (),
            ("Gray", "Jersey", "Made-up Mill", "2031-01-15"),
            ("Red", "Rib", "Nobody", "2031-01-15"),
            ("Red", "Rib", "Made-up Mill", "03/04/2031"),
            ("Red", "Twill", "Made-up Mill", "47000"),
            ("Red", "Satin", "Made-up Mill", "week 7"),
            ("Red", "Voile", "Made-up Mill", "15 March"),
            ("Red", "Jersey", "Made-up Mill", "2031-02-15"),
        ),
    )
    found = problems(shown)
    assert found.keys() == {5, 6, 7, 8, 9, 10, 11}
    assert ("Did you mean Grey?" in found[5], "Nobody" in found[6], "Row 3" in found[11]) == (
        True,
    ) * 3
    assert all("is not clear" in found[row] for row in (7, 8, 9, 10))
    assert not Request.objects.exists()
    assert not Material.objects.exists()
    confirm(world, shown)
    assert [(str(each), each.due) for each in Request.objects.all()] == [
        ("Red on Jersey", date(2031, 1, 15))
    ]
    assert Material.objects.count() == 1


@pytest.mark.parametrize("in_palette", [False, True])
def test_sending_it_twice_makes_nothing_twice_even_after_an_approval(world, in_palette):
    options = {"palette": add_to_palette(world.buyer, "Spring", []).pk} if in_palette else {}
    rows = [
        HEADINGS,
        *[("Red", each, "Made-up Mill", "25/01/2031") for each in ("Jersey", "Rib", "rib")],
    ]
    shown = preview(world, content := workbook(Plan=rows), **options)
    assert "Make 2 requests" in without_tags(shown.text)
    assert "2 requests made." in confirm(world, shown, **options).text
    lot = world.dips(material="Rib", A=0.2)["A"]
    choose(world, lot.request, lot)
    assert "0 requests made. 2 requests were made before" in confirm(world, shown, **options).text
    assert "no new request" in preview(world, content, **options).text
    assert Request.objects.count() == 2


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"Name,L,a,b\nA,1,2,3\n", "Colour and Supplier"),
        (b"Colour;Supplier\n", "from 1 to"),
        (b"%PDF-1.7", "PDF"),
    ],
)
def test_a_file_of_no_use_says_why(world, content, said):
    assert said in without_tags(preview(world, content).text).partition("Give each request")[2]
