from operator import attrgetter

import pytest
from django.contrib.messages import ERROR, get_messages
from django.http import HttpResponse
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from audit.models import Entry
from tests.api.routes import API_ROWS
from tests.portal.routes import ROWS
from tests.world import api_of, client_of, undone


def route_names(patterns):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from route_names(each.url_patterns)
        else:
            yield each.name or str(each.pattern)


def test_every_route_has_a_row():
    assert set(route_names(get_resolver().url_patterns)) == {row.name for row in ROWS + API_ROWS}


def url_of(row, scene):
    subject = attrgetter(row.subject)(scene) if row.subject else None
    if isinstance(subject, str):
        return subject
    return reverse(row.name, args=[subject.pk] if subject else [])


def letter(response, row):
    location = response.headers.get("Location", "")
    if response.status_code == 401 or location.startswith(reverse("account_login")):
        return "S"
    if response.status_code in {403, 404}:
        return "N" if response.status_code == 403 else "H"
    complains = any(each.level == ERROR for each in get_messages(response.wsgi_request))
    shows_error = row.data and (
        b"notice error" in response.content or b"errorlist" in response.content
    )
    if complains or shows_error or response.status_code == 400:
        return "R"
    # No worker runs here, so /healthz says 503.
    works = response.status_code < 400 or row.name == "healthz"
    return "Y" if works else str(response.status_code)


def settled(streaming):
    whole = HttpResponse(streaming.getvalue(), status=streaming.status_code)
    whole.wsgi_request = streaming.wsgi_request
    return whole


def attempt(row, scene, actor):
    sign_in = api_of if row.name.startswith("api_") else client_of
    client, url = sign_in(actor) if actor else Client(), url_of(row, scene)
    entries = Entry.objects.count()
    if row.data is None:
        response = client.get(url)
    elif isinstance(data := row.data(scene), list) or row.method != "post":
        response = getattr(client, row.method)(url, data, content_type="application/json")
    else:
        response = client.post(url, data)
    if response.streaming:
        response = settled(response)
    answer = letter(response, row)
    if answer != "Y" or (row.data is None and row.name != "api_batches-evidence"):
        assert Entry.objects.count() == entries
    # A link to a report shows it to whoever holds the link.
    if actor == scene.rival and row.name not in {"shared_report", "certificate_status"}:
        for secret in (
            b"Made-up Mill",
            b"Failed",
            b"Seasonal",
            b"Jersey",
            str(scene.partnership.pk).encode(),
        ):
            # A form that is sent back repeats what was typed into it.
            assert secret not in response.content or answer == "R"
    if actor and actor.organisation != scene.buyer.organisation:
        assert b"Secret season" not in response.content
        assert (
            b"invited@made-up.example" not in response.content
            or answer == "R"
            or row.name == "invitation"
        )
    return answer


@pytest.mark.parametrize("row", ROWS + API_ROWS, ids=str)
def test_access(scene, row):
    partner = scene.supplier if row.side == "buyer" else scene.buyer
    answers = ""
    for actor in (None, *scene.staff[row.side].values(), partner, scene.rival):
        with undone():
            answers += attempt(row, scene, actor)
    assert answers == row.answers
