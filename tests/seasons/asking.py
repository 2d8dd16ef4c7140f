"""Asks how a request stands, everywhere that a person or a program can."""

from datetime import timedelta

from measurements.actions.deciding import Judgement
from measurements.actions.rounds import approve, reject_round
from measurements.models import Lot, Request
from measurements.models.requests import today
from reports.inspection import inspect
from tests.reading import text
from tests.world import api_of


def days(count):
    return today() + timedelta(days=count)


def fresh(request):
    return Request.objects.for_display().get(pk=request.pk)


def state(world, request):
    """Its state and its number of rounds, once every source has been seen to give the same."""
    request = fresh(request)
    given = api_of(world.supplier).get(f"/api/v1/requests/{request.pk}/").json()
    assert (given["state"], given["rounds"]) == (request.state, request.rounds)
    for actor in (world.buyer, world.supplier):
        said = "late" if request.is_late else request.get_state_display()
        assert said in text(actor, request.get_absolute_url())
    assert not list(inspect())
    return request.state, request.rounds


def standings(lots):
    return {name: Lot.objects.get(pk=each.pk).standing for name, each in lots.items()}


def choose(world, request, lot, **options):
    approve(world.buyer, request, str(lot.pk), **options)


def send_back(world, request, advice="", **options):
    reject_round(world.buyer, request, Judgement(False, advice=advice), **options)
