"""Asks “may this lot ship?” everywhere that a person or a program can."""

import re

from evidence.verifier import verify
from measurements.actions.batches import Judgement
from measurements.actions.lots import decide_lots
from measurements.models import Lot
from reports import actions as reports
from reports.documents.certificate import Certificate
from reports.inspection import inspect
from reports.packing import evidence_of
from tests.world import api_of, client_of, undone

ACCEPT, REJECT = Judgement(True, "Close enough"), Judgement(False, "Too light")
LABELS = {
    "Historical": "historical",
    "In dispute": "disputed",
    "Rejected": "rejected",
    "To be reworked": "rework",
    "Not chosen": "not_chosen",
    "Withdrawn": "withdrawn",
    "Awaiting decision": "awaiting",
    "Accepted with a concession": "concession",
    "Accepted": "accepted",
    "Passed": "passed",
}


def fresh(lot):
    return Lot.objects.get(pk=lot.pk)


def accept(world, lot, *rolls):
    decide_lots(world.buyer, [lot], ACCEPT, rolls=rolls)


def reject(world, lot, *rolls):
    decide_lots(world.buyer, [lot], REJECT, rolls=rolls)


def current(lot):
    return list(lot.batches.filter(is_current=True).by_arrival())


def on_page(client, lot):
    page = client.get(lot.get_absolute_url()).text
    label, rest = re.search(r'"headline"><b>(.*?)</b>(.*?)</p>', page).groups()
    return LABELS[label], "May ship" in rest


def on_certificate(report):
    """By the words that a person reads."""
    cells = (row["cells"][-1] for row in report.document["sections"][0]["blocks"][0]["rows"])
    return {each["id"]: (LABELS[each["text"]], each["shipping"] == "May ship") for each in cells}


def certify(world, *lots, **options):
    return reports.issue(world.supplier, Certificate(list(map(fresh, lots)), **options))


def standing(world, lot):
    """Its standing, once every source has been seen to give the same."""
    lot = fresh(lot)
    answer = lot.standing, lot.may_ship
    given = api_of(world.supplier).get(f"/api/v1/lots/{lot.pk}/").json()
    assert (given["standing"], given["may_ship"]) == answer
    assert on_page(client_of(world.buyer), lot) == answer
    assert not list(inspect())
    if lot.standing != "withdrawn":
        with undone():
            report = certify(world, lot)
            assert on_certificate(report)[str(lot.pk)] == answer
            findings = verify(evidence_of(report))
            assert (findings.is_verified, findings.standings.status) == (True, "ok")
    return lot.standing
