"""A table that is not understood, and a person's word on its columns."""

import json

import pytest
from pytest import approx

from colorimetry.errors import BadInput
from colorimetry.formats.tables.mapping import Mapping
from evidence.verifier import verify
from reports import actions as reports
from reports.documents.subjects import OfBatch
from reports.packing import evidence_of
from tests.colorimetry.formats.expect import GREEN, GREEN_LAB, clean, lab, read
from tests.files import NM, csv_of, upload_of, workbook
from tests.world import api_of, client_of, red, work

HEADINGS = ("Erä", "Malli", "Sini", "Vaaleus", "Puna")
CHOSEN = {
    "heading_line": 2,
    "column_A": "name",
    "column_B": "standard",
    "column_C": "b",
    "column_D": "L",
    "column_E": "a",
    "illuminant": "D65",
    "observer": "10",
}


def table(name, de, notes=1):
    lightness, a, b = red(de)
    return csv_of(*[["Raportti"]] * notes, HEADINGS, (name, "Red", b, lightness, a))


def test_it_is_logged_remembered_and_used_by_the_verifier(world):
    upload, client = world.send(table("A", 0.5)), client_of(world.supplier)
    assert (upload.status, [each.key for each in upload.questions]) == ("needs_input", ["mapping"])
    url = f"{upload.get_absolute_url()}answer/"
    assert "Mark the columns" in client.post(url, CHOSEN | {"column_E": "", "use": ""}).text
    assert client.post(url, CHOSEN | {"use": ""}).status_code == 302
    assert work(upload).batches.get().de == approx(0.5)
    later = world.send(table("B", 1.5, notes=4)).batches.get()
    findings = verify(evidence_of(reports.issue(world.buyer, OfBatch(later))))
    assert (later.outcome, findings.is_verified) == ("fail", True)
    assert findings.rereading.proved == ["Original files that give the stored values: 2 of 2."]
    assert "Vaaleus" not in upload.answers["mapping"]


def test_a_saved_mapping_serves_the_command_line_and_the_api(world, run):
    upload = world.send(table("A", 0.5))
    url = f"{upload.get_absolute_url()}answer/"
    saved = client_of(world.supplier).post(url, CHOSEN | {"save": ""}).content
    assert "--mapping" in run("read", table("A", 0.5)).err
    done = run("read", table("A", 0.5), "--mapping", saved, "--json").json
    assert (done["readings"][0]["lab"], done["warnings"]) == (approx(red(0.5)), [])
    assert "other headings" in run("read", b"x,y,z,q\n1,2,3,4", "--mapping", saved).err
    api, sent = api_of(world.supplier), {"kind": "batches", "partnership": world.partnership.pk}
    sent |= {"file": upload_of(table("B", 1.2)), "mapping": upload_of(saved)}
    assert api.post("/api/v1/uploads/check/", sent).json()["results"][0]["verdict"] == "fail"
    answer = {"mapping": json.loads(saved)}
    api.post(f"/api/v1/uploads/{upload.pk}/answers/", answer, content_type="application/json")
    assert work(upload).status == "done"


def test_a_check_and_a_workbook_get_the_grid_too(world):
    client, book = (
        client_of(world.supplier),
        workbook(A=[["x"], HEADINGS, ["A", "Red", 25, 45, 50]]),
    )
    sent = {"file": upload_of(book), "stage": "bulk", "check": ""}
    url = client.post(f"/send/{world.partnership.pk}/", sent).url
    assert "What does each column contain?" in client.get(url).text
    assert "Pass" in client.post(url, CHOSEN | {"use": ""}, follow=True).text


@pytest.mark.parametrize(
    ("rows", "mapping"),
    [
        ([["Nimi", *range(1, 32)], ["A", *GREEN]], Mapping({"B": "spectrum"}, 1, "", 400, 10)),
        ([[*GREEN[::-1], "x"]], Mapping({"A": "spectrum"}, 0, "", 700, -10)),
        (zip(NM, GREEN[::-1], GREEN, strict=True), Mapping({"A": "wavelength", "C": "sample"})),
    ],
)
def test_spectra_can_be_mapped(rows, mapping):
    assert list(map(lab, clean(csv_of(*rows), mapping=str(mapping)))) == [approx(GREEN_LAB)]


@pytest.mark.parametrize(
    "text", ["[]", "{", '{"format":"shadebook-mapping/1","columns":{"A":"colour"}}']
)
def test_what_is_no_mapping_is_refused(text):
    with pytest.raises(BadInput, match="not a mapping"):
        read(table("A", 0.5), mapping=text)
