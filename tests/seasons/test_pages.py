"""The board, the desk, scorecards, reminders and webhooks."""

import csv
import io
import json
import re
from dataclasses import replace
from datetime import timedelta
from unittest import mock

import numpy as np
import pytest
from django.core import mail
from django.db import connection
from django.test.utils import CaptureQueriesContext

from audit import clock
from colorimetry.illuminants import Viewing
from colorimetry.judging.checks import DifferenceCheck
from measurements.actions.requests import Wanted, change_requests
from measurements.models import Material, Standard
from parties import outbox
from parties.actions.members import choose_notices
from parties.models import Delivery, Mail, Role
from portal.demo.dyehouse import Dyeing, qtx
from seasons.actions import add_to_palette, request_for
from seasons.desk import Desk
from seasons.reminders import mail_reminders
from tests.files import lab_csv
from tests.reading import text
from tests.seasons.asking import choose, days, fresh, send_back
from tests.world import RED, api_of, client_of, terms
from workbench import dip_scores
from workbench.scorecards import Scope


def test_the_board_shows_filters_and_exports_each_request(world):
    assert world.rival_tolerance
    palette = add_to_palette(world.buyer, "Spring", [world.standard("Red"), world.standard("Grey")])
    approved, waiting, _late = (
        world.ask(material=each, due=days(-2)) for each in ("Jersey", "Rib", "Twill")
    )
    world.ask(supplier=world.rival.supplying[0], due=days(3))
    choose(world, approved, world.dips(material="Jersey", A=0.2, B=0.6)["B"])
    world.dips(material="Rib", A=1.3, B=1.1)
    page = text(world.buyer, url := palette.get_absolute_url())
    assert "1 Approved 1 Waiting for us 2 Waiting for them 1 Late" in page
    for cell in (
        "✓ Approved Round 1 ● ΔE 0.60",
        "▶ Submitted Round 1 ■ ΔE 1.10",
        "! 2 days late Round 1",
    ):
        assert cell in page
    assert waiting.get_absolute_url() in client_of(world.buyer).get(url).text
    narrowed = text(world.buyer, url, state="late")
    assert ("2 days late" in narrowed, "ΔE 0.60" in narrowed, "Grey" in narrowed) == (
        True,
        False,
        False,
    )
    exported = client_of(world.buyer).get(url, {"format": "csv", "material": approved.material_id})
    rows = csv.DictReader(io.StringIO(exported.getvalue().decode("utf-8-sig")))
    assert sorted((each["State"], each["ΔE"]) for each in rows) == [
        ("Approved", "0.6"),
        ("Requested", ""),
    ]
    assert "Made-up Mill" not in text(world.rival, "/requests/")


def test_an_approval_counts_in_another_palette_only_once_it_is_carried_over(world):
    red = world.standard("Red")
    spring, autumn = (add_to_palette(world.buyer, each, [red]) for each in ("Spring", "Autumn"))
    wanted = [Wanted(red, None, world.partnership, days(5))]
    [(request, _is_new)] = request_for(world.buyer, spring, wanted)
    choose(world, request, world.dips(A=0.2)["A"])
    page = text(world.buyer, autumn.get_absolute_url())
    assert ("0 Approved" in page, "1 approval in other palettes" in page) == (True, True)
    client_of(world.buyer).post(f"/palettes/{autumn.pk}/carry-over/", {"selected": request.pk})
    page = text(world.buyer, autumn.get_absolute_url())
    assert ("Round 1, carried over" in page, "in other palettes" in page) == (True, False)
    assert not request_for(world.buyer, autumn, [replace(wanted[0], due=days(50))])[0].is_new


def test_the_board_and_the_list_take_no_more_queries_as_they_grow(world):
    counts = []
    for size in (1, 6):
        names = [f"Shade {size}-{at}" for at in range(size)]
        world.add_standards(lab_csv(dict.fromkeys(names, RED)))
        palette = add_to_palette(world.buyer, "Spring", list(Standard.objects.all()))
        for at, name in enumerate(names):
            world.ask(name, f"Material {at}")
            world.dips(name, A=0.2 + at / 100)
        client = client_of(world.buyer)
        with CaptureQueriesContext(connection) as made:
            client.get(palette.get_absolute_url()), client.get("/requests/")
        counts.append(len(made))
    assert counts[0] == counts[1]


def at(time):
    return mock.patch.object(clock, "now", return_value=time)


def dyed(world, shade, **errors):
    """Spectra from dyes, whose errors are known."""
    now, random = clock.now(), np.random.default_rng(1)
    world.add_standards(qtx([Dyeing(shade, shade)], now, "1", random))
    request = world.ask(shade)
    world.send(qtx([Dyeing(name, shade, each) for name, each in errors.items()], now, "2", random))
    return Desk(fresh(request), world.buyer).shown


@pytest.mark.parametrize("shade", ["Slate Grey", "Harbour Navy", "Poppy Red", "Sage"])
@pytest.mark.parametrize(("error", "word"), [(-0.1, "fuller"), (0.15, "thinner")])
def test_advice_on_a_dip_of_the_wrong_depth_is_about_its_depth(world, shade, error, word):
    said = dyed(world, shade, A=(error,) * 3).suggested_advice()
    percent = int(re.fullmatch(rf"From A: (?:\w+ \w+, )?(\d+) % {word}\.", said)[1])
    # The cloth and its surface, which the advice knows nothing of, make it a little too small.
    assert 0.7 < percent / abs(100 / (1 + error) - 100) < 1.1


@pytest.mark.parametrize(
    ("shade", "errors", "said"),
    [
        ("Oat", (0, 0.25, 0), "less red"),
        ("Lagoon", (0.2, 0, 0), "less yellow"),
        ("Slate Grey", (0, 0, 0.15), "less blue"),
        ("Harbour Navy", (0, 0.2, 0), "less red"),
    ],
)
def test_advice_names_the_dye_that_there_was_too_much_of(world, shade, errors, said):
    assert said in dyed(world, shade, A=errors).suggested_advice()


def test_advice_with_no_spectrum_claims_no_strength(world):
    request, _lots = world.ask(), world.dips(A=1.2)
    assert Desk(fresh(request), world.buyer).shown.suggested_advice() == "From A: darker."


def test_the_best_option_is_one_that_passes_under_every_agreed_light(world):
    lights = (DifferenceCheck(limit=2), DifferenceCheck(viewing=Viewing("A", 10), limit=0.9))
    world.renegotiate(replace(terms(), checks=lights))
    shown = dyed(world, "Slate Grey", A=(0, 0, 0.05), B=(0.058, 0, 0), C=(0.3, 0, 0))
    (_daylight, day), (tungsten, lamp), (metamerism, _cells), _strength = shown.rows()
    assert ("A/10°" in tungsten, "Metamerism under A" in metamerism) == (True, True)
    assert (day[0].value < day[1].value, [each.outcome for each in lamp]) == (
        True,
        ["fail", "pass", "fail"],
    )
    assert shown.best.option.name == "B"


def test_lab_dips_are_scored_by_request_and_each_figure_leads_to_its_requests(world):
    start = clock.now()

    def on(day):
        return at(start - timedelta(days=20 - day))

    with on(0):
        easy, hard, _never = (
            world.ask(material=each, due=days(5)) for each in ("Jersey", "Rib", "Twill")
        )
    with on(4):
        first = world.dips(material="Jersey", A=1.4, B=1.5, C=0.2)
        world.dips(material="Rib", A=1.3)
    with on(5):
        choose(world, easy, first["C"])
        send_back(world, hard, due=days(3))
    with on(11):
        second = world.dips(material="Rib", A=0.3)
    with on(14):
        choose(world, hard, second["A"])
    assert world.rival_tolerance
    world.dips(actor=world.rival, A=0.4)
    [line] = dip_scores.lines(
        world.supplier, Scope([world.partnership], None, None, None), "partnership"
    )
    figures = list(line.figures())
    assert [each.text for each in figures] == ["3", "2", "50", "1.50", "33", "7.0", "2.5"]
    listed = [client_of(world.buyer).get(each.url).context["listing"].count for each in figures]
    assert listed == [3, 2, 2, 2, 3, 2, 2]
    ours, theirs = (
        client_of(e).get("/scorecard/?sort=requests") for e in (world.buyer, world.supplier)
    )
    assert (bool(ours.context["ranking"]), len(ours.context["followed"])) == (True, 2)
    assert ("Made-up Rival" in theirs.text, len(theirs.context["followed"])) == (False, 1)


def test_one_reminder_a_day_for_each_person_who_wants_it(world, settings):
    colleague, quiet = (
        world.invite(world.buyer, each, Role.APPROVER) for each in ("colleague", "quiet")
    )
    late = [world.ask(material=each, due=days(-1)) for each in ("Jersey", "Rib", "Twill")]
    world.ask(material="Satin", due=days(30))
    change_requests(world.buyer, late[:1], owner=colleague.user)
    change_requests(world.buyer, late[1:2], owner=quiet.user)
    choose_notices(quiet, "each", wants_reminders=False)
    assert "Suppliers are late with 3 requests You are the owner of 1." in text(colleague, "/")
    assert "You are late with 3 requests" in text(world.supplier, "/")
    settings.SENDS_MAIL, noon = True, clock.now().replace(hour=12)
    for hours in (0, 3):
        with at(noon + timedelta(hours=hours)):
            mail_reminders()
    outbox.send_due()
    named = {
        each.to[0].partition("@")[0]: [
            e.name for e in Material.objects.all() if e.name in each.body
        ]
        for each in mail.outbox
    }
    assert named == {
        "buyer": ["Twill"],
        "colleague": ["Jersey"],
        "supplier": ["Jersey", "Rib", "Twill"],
    }
    assert len(mail.outbox) == 3
    with at(noon + timedelta(days=1)):
        mail_reminders()
    assert Mail.objects.count() == 3


def test_someone_with_only_bulk_lots_sees_nothing_of_this(world):
    world.batch(stage="bulk")
    for actor in (world.buyer, world.supplier):
        assert not any("Lab dips" in text(actor, each) for each in ("/", "/scorecard/"))
    world.ask()
    assert ["Lab dips" in text(each, "/") for each in (world.supplier, world.rival)] == [
        True,
        False,
    ]


def test_the_two_fixed_routes_and_the_webhook(world):
    world.supplier.organisation.webhooks.create(url="http://127.0.0.1:1/")
    api = api_of(world.buyer)
    ids = {"partnership": str(world.partnership.pk), "tolerance": str(world.tolerance.pk)}
    body = ids | {"standards": ["red"], "material": "Jersey", "due": "2020-01-15"}
    for _twice in range(2):
        assert (
            api.post("/api/v1/requests/", body, content_type="application/json").status_code == 201
        )

    def listed():
        [found] = api.get("/api/v1/requests/?standard=Red").json()["results"]
        return found

    assert (
        listed().items()
        >= {"material": "Jersey", "state": "requested", "rounds": 0, "late": True}.items()
    )
    option = {"option": world.dips(A=0.2)["A"].pk, "seen": listed()["seen"]}
    assert api.post(f"/api/v1/requests/{listed()['id']}/approve/", option).status_code == 204
    assert listed().items() >= {"state": "approved", "rounds": 1, "late": False}.items()
    bodies = [json.loads(each.body) for each in Delivery.objects.order_by("due_at")]
    told = [
        one for each in bodies if each["type"] == "requests" for one in each["data"]["requests"]
    ]
    assert [(each["previous"], each["state"]) for each in told] == [
        (None, "requested"),
        ("requested", "submitted"),
        ("submitted", "approved"),
    ]


def test_no_key_overturns_an_answer_or_rejects_a_round_that_is_not_on_screen(world):
    request, _lots = world.ask(due=days(30)), world.dips(A=0.2)
    colleague, url = (
        world.invite(world.buyer, "colleague", Role.APPROVER),
        request.get_absolute_url(),
    )
    client = client_of(colleague)
    opened = client.get(url)
    assert opened.context["form"]["due"].value() == days(30)
    send_back(world, request)
    late = {
        "answer": "approve",
        "option": opened.context["selected"],
        "seen": opened.context["subject"].stamp,
    }
    page = client.post(f"{url}answer/", late, follow=True).text
    assert ("Nothing was saved" in page, "(Test buyer)" in page) == (True, True)
    assert (" checked" in page, 'data-key="u"' in page) == (False, False)
    assert 'data-key="u"' in client_of(world.buyer).get(url).text
    world.dips(A=0.3)
    assert ["Reject this round" in text(colleague, url, round=each) for each in (1, 2)] == [
        False,
        True,
    ]
