import csv
from datetime import timedelta
from unittest import mock

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils import timezone

from api import paging
from audit.models import Entry
from measurements.models import Upload
from parties.actions import integrations
from parties.models import Replay, Token
from tests.files import bump, csv_of, lab_csv, lab_of, qtx, qtx_block, upload_of
from tests.world import RED, api_of, red, work
from workbench import sorting


def upload(client, content, **fields):
    file = SimpleUploadedFile("readings.txt", content)
    response = client.post("/api/v1/uploads/", {"file": file} | fields)
    assert response.status_code == 202, response.content
    return finish(client, response.json()["id"])


def finish(client, pk):
    work(Upload.objects.get(pk=pk))
    return client.get(f"/api/v1/uploads/{pk}/").json()


def test_one_file_gives_its_standards_to_the_buyer_and_its_batches_to_the_supplier(world):
    content = qtx(qtx_block("Green"), qtx_block("A", bump(height=60.5), "Green"))
    buyer, supplier, ours = api_of(world.buyer), api_of(world.supplier), world.partnership.pk
    issued = upload(
        buyer, content, kind="standards", partnership=ours, tolerance=world.tolerance.pk
    )
    judged = upload(supplier, content, kind="batches", partnership=ours, stage="bulk", order="PO-1")

    assert (issued["status"], issued["counts"]["new"], issued["left"]) == ("done", 1, 1)
    assert judged["counts"] == {"pass": 1, "marginal": 0, "not_comparable": 0, "fail": 0}
    [batch] = buyer.get("/api/v1/batches/", {"upload": judged["id"]}).json()["results"]
    assert batch | {"name": "A", "standard": "Green", "verdict": "pass", "order": "PO-1"} == batch
    assert batch["de"] != round(batch["de"], 6)
    assert "token" in Entry.objects.get(kind="upload.arrived", log=ours).facts


def test_pages_give_each_batch_once(world, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SIZE", 4)
    for sending in "AB":
        world.send(lab_csv({f"{sending}{n}": red(n / 10) for n in range(5)}, "Red"))
    client, url, names = api_of(world.buyer), "/api/v1/batches/", []
    while url:
        page = client.get(url).json()
        names, url = names + [each["name"] for each in page["results"]], page["next"]
    assert names == [f"{sending}{n}" for sending in "AB" for n in range(5)]


def test_questions_and_unmatched_rows_are_answered_by_script(world):
    client = api_of(world.supplier)
    content = csv_of(("Name", "L", "a", "b"), ("A", *RED), ("B", "x", 0, 0))
    state = upload(client, content, kind="batches", partnership=world.partnership.pk)
    url = f"/api/v1/uploads/{state['id']}/"
    assert [each["key"] for each in state["questions"]] == ["illuminant", "observer"]

    client.post(f"{url}answers/", {"illuminant": "D65", "observer": "10"})
    problems = finish(client, state["id"])["problems"]
    assert [(each["level"], each["line"]) for each in problems] == [("waiting", 2), ("error", 3)]
    assert api_of(world.buyer).get(url).json()["problems"] == []

    client.post(f"{url}matches/", [{"rows": [1], "standard": "red"}], "application/json")
    assert finish(client, state["id"])["counts"]["pass"] == 1


@pytest.mark.parametrize("fields", [{}, {"kind": "paint"}, {"kind": "batches"}])
def test_a_bad_request_says_why(world, fields):
    file = SimpleUploadedFile("a.csv", b"x")
    response = api_of(world.supplier).post("/api/v1/uploads/", {"file": file} | fields)
    assert response.status_code == 400
    assert response.json()["detail"]


def test_a_rivals_filter_finds_nothing(world):
    batch, rival = world.batch(), api_of(world.rival)
    assert rival.get("/api/v1/batches/", {"upload": batch.upload_id}).status_code == 404
    assert rival.get("/api/v1/batches/", {"cursor": batch.pk}).status_code == 404
    assert rival.get("/api/v1/batches/").json() == {"results": [], "next": None}


def test_a_revoked_token_stops_working(world):
    client = api_of(world.buyer)
    integrations.revoke_token(world.buyer, world.buyer.member.tokens.get())
    assert client.get("/api/v1/batches/").status_code == 401


def test_the_schema_is_valid(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yml")
    assert "/api/v1/uploads/" in (tmp_path / "schema.yml").read_text()


def readings(world, *rows, **fields):
    body = {"kind": "batches", "partnership": str(world.partnership.pk), "readings": rows}
    return {"path": "/api/v1/uploads/", "data": body | fields, "content_type": "application/json"}


def lab(name, values, **more):
    light = {"illuminant": "D65", "observer": 10}
    return {"name": name, "standard": "Red", "space": "lab", "values": values} | light | more


def test_readings_as_json_are_judged_like_a_file(world):
    client, when = api_of(world.supplier), "2024-03-04T05:06:07Z"
    details = {"lot": "L;1", "order": "PO,7", "conditions": "d/8 SCI", "serial": "007"}
    rows = lab('=A "1"', red(0.5), measured_at=when, **details), lab("B", red(1.5))
    state = finish(client, client.post(**readings(world, *rows)).json()["id"])
    assert (state["status"], state["problems"]) == ("done", [])
    first, second = client.get("/api/v1/batches/").json()["results"]
    assert first | {"name": '=A "1"', "lot": "L;1", "order": "PO,7", "measured_at": when} == first
    assert [first["de"], second["de"]] == pytest.approx([0.5, 1.5])
    [measured] = client.get(f"/api/v1/batches/{first['id']}/").json()["measurements"]
    assert measured["reading"]["conditions"] == {"geometry": "d/8", "specular": "SCI"}
    assert measured["reading"]["instrument"] == {"serial": "007"}
    assert client.get("/api/v1/batches/?verdict=fail&standard=red").json()["results"] == [second]


def test_a_spectrum_as_json_and_readings_that_leave_something_open(world):
    client, spectrum = api_of(world.supplier), lab("A", bump(), space="spectrum")
    finish(client, client.post(**readings(world, spectrum)).json()["id"])
    assert client.get("/api/v1/batches/").json()["results"][0]["lab"] == pytest.approx(
        lab_of(bump())
    )
    bare = {"name": "A", "space": "lab", "values": RED}
    assert "illuminant" in client.post(**readings(world, bare)).json()["detail"]
    assert "same form" in client.post(**readings(world, spectrum, lab("B", RED))).json()["detail"]


def test_an_idempotency_key_acts_once(world):
    client, batch = api_of(world.buyer), world.batch()

    def post(path, key, **body):
        return client.post(
            f"/api/v1/{path}/", body, "application/json", headers={"Idempotency-Key": key}
        )

    codes = [
        post("batches/decide", "k", batches=[batch.pk], accepted=True).status_code for _ in "12"
    ]
    assert (codes, batch.decisions.count()) == ([204, 204], 1)
    assert post("batches/decide", "k", batches=[batch.pk], accepted=False).status_code == 409
    first, again = (post("tokens", "t", name="ERP").json() for _ in "12")
    assert again == first | {"secret": None}
    assert not Replay.objects.filter(body__contains=first["secret"]).exists()


def test_a_token_may_be_read_only_and_expire(world):
    reader = api_of(world.supplier, can_write=False, days=1)
    assert reader.get("/api/v1/batches/").status_code == 200
    assert reader.post(**readings(world, lab("A", RED))).status_code == 403
    api_of(world.supplier, days=1).post("/api/v1/tokens/", {"name": "Child", "days": 99})
    with mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=2)):
        assert reader.get("/api/v1/batches/").status_code == 401
        assert not Token.objects.live().exists()


def test_uploads_are_limited_in_rate(world, settings):
    settings.UPLOADS_A_MINUTE, client = 2, api_of(world.supplier)
    answers = [client.post(**readings(world, lab(name, RED))) for name in "ABC"]
    assert [each.status_code for each in answers] == [202, 202, 429]
    assert answers[-1]["Retry-After"] == "60"


def test_a_filtered_list_is_exported(world):
    world.send(lab_csv({"Near": red(0.5), "=Far": red(1.5)}, "Red"))
    response = api_of(world.buyer).get("/api/v1/batches/export/?verdict=fail")
    [row] = csv.DictReader(response.getvalue().decode("utf-8-sig").splitlines())
    assert (row["Batch"], row["dE"]) == ("'=Far", "1.5")
    assert api_of(world.buyer).get("/api/v1/batches/export/?type=xlsx").content[:2] == b"PK"
    assert b"Far" not in api_of(world.rival).get("/api/v1/batches/export/").getvalue()


def test_the_calculator_gives_each_figure_or_says_why_not(world):
    def figures(**batch):
        body = {"standard": {"space": "lab", "values": RED}, "batch": {"space": "lab"} | batch}
        found = api_of(world.buyer).post("/api/v1/calculator/", body, "application/json").json()
        return {each["key"]: each for each in found["figures"]}

    found = figures(values=red(1.5), backings={"R0": 60, "Rinf": 80})
    assert [found[key]["value"] for key in ("cmc:2:1", "opacity")] == pytest.approx([1.5, 75])
    elsewhere = figures(values=red(1.5), illuminant="A")["cmc:2:1"]
    assert (elsewhere["value"], "D65" in elsewhere["note"]) == (None, True)


def test_a_file_is_sorted_once_its_questions_are_answered(world):
    def sort(**answers):
        rolls = csv_of(("Name", "L", "a", "b"), ("A", *RED), ("B", *red(0.2)), ("C", *red(2)))
        pk = client.post("/api/v1/sorts/", {"file": upload_of(rolls)} | answers).json()["id"]
        sorting.work(pk)
        return client.get(f"/api/v1/sorts/{pk}/").json()

    client = api_of(world.supplier)
    assert [each["key"] for each in sort()["questions"]] == ["illuminant", "observer"]
    done = sort(**{"answers.illuminant": "D65", "answers.observer": "10"})
    assert sorted(map(sorted, done["taper"])) == [["A", "B"], ["C"]]
    assert client.post("/api/v1/sorts/", {"limit": 1}).status_code == 400
