import pytest

from colorimetry.formulas import Formula
from colorimetry.judging.checks import DifferenceCheck
from colorimetry.judging.presets import presets
from colorimetry.judging.rule import Band, Rule
from colorimetry.judging.terms import Terms
from parties.actions.members import change_settings
from tests.files import bump, flat_lamp, qtx, qtx_block
from tests.portal.routes import terms_form
from tests.reading import text
from tests.world import client_of
from tolerances.actions import add_lamp
from tolerances.forms.terms import TermsForm

ODD = Terms(
    (DifferenceCheck(formula=Formula("din99", (1.25, 3)), rule=Rule(None, Band("inside", 0.125))),)
)


@pytest.mark.parametrize("terms", [ODD, *(each.terms for each in presets().values())], ids=str)
def test_the_form_gives_back_the_terms_that_it_showed(terms):
    shown = TermsForm(None, terms, {})
    fields = [
        field for form in (shown, shown.checks.management_form, *shown.checks) for field in form
    ]
    sent = TermsForm({f.html_name: f.value() for f in fields if f.value() is not None}, Terms(), {})
    assert sent.is_valid(), (sent.errors, sent.checks.errors)
    assert sent.terms == terms


def test_terms_keep_the_version_of_a_lamp_that_they_were_signed_with(world):
    add_lamp(world.buyer, "Shop", flat_lamp())
    url = f"/tolerances/{world.tolerance.pk}/propose/"
    assert "Shop v1" not in client_of(world.supplier).get(url).text
    client_of(world.buyer).post(url, terms_form(**{"check-0-illuminant": "Shop v1"}))
    assert "Shop v1" in client_of(world.supplier).get(url).text
    world.sign(world.tolerance.proposal())
    world.add_standards(qtx(qtx_block("Leaf")), world.tolerance)
    first = world.send(qtx(qtx_block("A", bump(521), "Leaf"))).batches.get()
    assert str(add_lamp(world.buyer, "shop", flat_lamp(tilt=2))) == "Shop v2"
    second = world.send(qtx(qtx_block("B", bump(521), "Leaf"))).batches.get()
    assert first.de == second.de > 0
    assert "CMC(2:1) Shop v1/10°" in text(world.supplier, second.get_absolute_url())


def test_each_organisation_reads_its_own_words(world):
    change_settings(world.supplier, vocabulary="textile")
    url = world.batch("A", (44, 51, 25.5)).get_absolute_url()
    assert "darker, fuller" in text(world.supplier, url)
    assert "darker, more chroma ." in text(world.buyer, url)


def test_a_hue_has_two_names_on_reports_and_for_those_who_choose_them(world):
    url, pair = world.batch("A", (46, 50, 27)).get_absolute_url(), "yellower (greener)"
    assert (pair in text(world.buyer, url), pair in text(world.buyer, f"{url}report/")) == (0, 1)
    client_of(world.buyer).post("/settings/", {"vocabulary": "bs6923", "names_two_hues": "on"})
    assert (pair in text(world.buyer, url), pair in text(world.supplier, url)) == (1, 0)
