import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from audit.models import Entry
from measurements.api import paging
from measurements.models import Upload
from parties.actions import members
from tests.files import bump, csv_of, lab_csv, qtx, qtx_block
from tests.world import RED, api_of, red, work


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
    members.revoke_token(world.buyer, world.buyer.member.tokens.get())
    assert client.get("/api/v1/batches/").status_code == 401


def test_the_schema_is_valid(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yml")
    assert "/api/v1/uploads/" in (tmp_path / "schema.yml").read_text()
