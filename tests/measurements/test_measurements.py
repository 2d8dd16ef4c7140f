"""Repeats, twins, instruments, reused readings, old lots, checks and exports."""

import csv
import io

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from audit.models import Entry
from colorimetry import formats
from colorimetry.judging.terms import Requirement, Terms
from measurements.actions import assignments, batches, uploads
from measurements.actions.instruments import save_instrument
from measurements.models import StoredFile, Upload
from measurements.summaries import measurements_of
from tests.files import bump, csv_of, lab_csv, lab_of, qtx, qtx_block, upload_of
from tests.world import RED, client_of, red, verdicts, work


@pytest.fixture
def leaf(world):
    twins = qtx_block("Leaf", VIEWING="SCI"), qtx_block("Leaf", bump(floor=2), VIEWING="SCE")
    world.add_standards(qtx(*twins), world.tolerance)
    return world.standard("Leaf")


def dips(*curves, **keys):
    return qtx(*(qtx_block("Dip", curve, "Leaf", **keys) for curve in curves))


def test_repeats_are_asked_about_once_and_averaged_as_spectra(world, leaf):
    upload = world.send(dips(bump(height=50), bump(height=70)))
    assert [question.key for question in upload.questions] == ["repeats"]
    uploads.answer(world.supplier, upload, {"repeats": "average"})
    [batch] = work(upload).batches.all()
    [measured] = measurements_of([batch])[batch.pk]
    assert batch.lab == approx(lab_of(bump(height=60)), abs=0.01)
    assert (batch.outcome, len(measured.repeats), measured.spread > 1) == ("pass", 2, True)
    assert "mean of 2 repeats" in client_of(world.buyer).get(batch.get_absolute_url()).text
    later = world.send(dips(bump(521), bump(519)))
    assert (later.status, later.batches.count()) == ("done", 1)
    logged = Entry.objects.filter(kind="upload.answered").order_by("number")
    assert [entry.facts["answers"] for entry in logged] == [{"repeats": "average"}] * 2


@pytest.mark.parametrize(("named", "outcome"), [("SCI", "pass"), ("SCE", "fail")])
def test_twins_pair_with_the_condition_that_the_terms_name(world, leaf, named, outcome):
    world.renegotiate(Terms(requirements=(Requirement("specular", named),)))
    upload = world.send(dips(bump(526, floor=2), VIEWING="SCE") + dips(bump(520.1), VIEWING="SCI"))
    assert verdicts(upload) == {"Dip": outcome}
    assert upload.measurements.count() == 2
    assert upload.measurements.get(counts=True).reading.conditions.specular == named


def test_the_register_is_filled_from_files_and_its_bandpass_applies_from_then_on(world, leaf):
    named = {"INST_TYPE": "Sphere", "INSTRUMENT_SERIAL_NO": 7, "VIEWING": "d/8 SCI"}
    before = world.send(dips(bump(521), **named))
    instrument = world.supplier.organisation.instruments.get()
    assert (str(instrument), instrument.geometry) == ("Sphere #7", "d/8")
    instrument.bandpass = "uncorrected"
    save_instrument(world.supplier, instrument)
    after = world.send(dips(bump(521), DATETIME=1700000001, **named))
    methods = [each.measurements.get().reading.colour.bandpass for each in (before, after)]
    assert methods == ["corrected", "uncorrected"]
    assert before.batches.get().lab != approx(after.batches.get().lab, abs=0.05)
    assert not world.buyer.organisation.instruments.exists()


def test_a_reused_reading_is_flagged_to_both_sides_but_never_across_partnerships(world):
    assert world.rival_tolerance
    first, again, same = world.batch("A"), world.batch("B"), world.batch("C", RED)
    assert (first.is_flagged, again.copy_of, same.copies_standard) == (False, first, True)
    assert not world.batch("R", actor=world.rival).is_flagged
    for side in (world.buyer, world.supplier):
        assert "identical to the reading of" in client_of(side).get(again.get_absolute_url()).text


def test_old_lots_ask_nobody_for_a_decision(world):
    old = world.batch("Old", red(2), actor=world.buyer, historical=True)
    assert (old.outcome, old.status, old.takes_decisions) == ("fail", "historical", False)
    assert "your decision" not in client_of(world.buyer).get("/").text
    assert "Old" in client_of(world.supplier).get(old.standard.get_absolute_url()).text


def test_check_only_stores_nothing_until_it_is_sent(world):
    def stored():
        return [model.objects.count() for model in (Entry, Upload, StoredFile)]

    client, before = client_of(world.supplier), stored()
    bare = csv_of(("Name", "Standard", "L", "a", "b"), ("Try", "Red", *red(1.5)))
    form = {"file": upload_of(bare), "stage": "bulk", "check": ""}
    url = client.post(f"/send/{world.partnership.pk}/", form).url
    assert "For which illuminant" in client.get(url).text
    page = client.post(url, {"illuminant": "D65", "observer": "10"}, follow=True).text
    assert ("1.50" in page, "Fail" in page, stored()) == (True, True, before)
    assert b"Try,Red,Fail,1.5," in client.get(url, {"format": "csv"}).getvalue()
    client.post(url, {"send": ""})
    assert verdicts(work(Upload.objects.unfinished().get())) == {"Try": "fail"}


def test_several_files_and_pasted_cells_at_once(world):
    files = [upload_of(lab_csv({name: red(0.1 * len(name))}, "Red")) for name in ("A", "BB")]
    pasted = lab_csv({"C": red(3)}, "Red").decode().replace(",", "\t")
    form = {"file": files, "pasted": pasted, "stage": "bulk"}
    client_of(world.supplier).post(f"/send/{world.partnership.pk}/", form)
    results = [verdicts(work(each)) for each in Upload.objects.unfinished().order_by("received_at")]
    assert results == [{"A": "pass"}, {"BB": "pass"}, {"C": "fail"}]


def test_exports_follow_the_filters_and_keep_names_as_text(world):
    world.send(lab_csv({"=1+1": red(1.5), "Good": red(0.5)}, "Red"))
    client, url = client_of(world.buyer), "/batches/export/?verdict=fail&format="
    [row] = csv.DictReader(io.StringIO(client.get(url + "csv").getvalue().decode("utf-8-sig")))
    assert (row["Batch"], row["dE"], row["Verdict"], row["da*"]) == ("'=1+1", "1.5", "Fail", "0.0")
    book = CalamineWorkbook.from_filelike(io.BytesIO(client.get(url + "xlsx").content))
    assert [row[:4] for row in book.get_sheet_by_index(0).to_python()[1:]] == [
        ["=1+1", "Red", "Fail", 1.5]
    ]


@pytest.mark.parametrize("kind", ["qtx", "cxf", "cgats", "csv"])
def test_a_supplier_downloads_what_is_issued_to_them_and_no_more(world, kind):
    dip = world.batch("Dip")
    batches.decide(world.buyer, [dip], batches.Judgement(accepted=True))
    assignments.make_bulk_standard(world.buyer, dip)
    assignments.answer_offers(
        world.supplier, list(world.partnership.assignments.offered()), accept=True
    )
    world.add_standards(lab_csv({"Red": red(5), "Secret": RED}))

    def lightness(stage):
        file = client_of(world.supplier).get(
            "/standards/download/", {"format": kind, "stage": stage}
        )
        return {
            r.name: r.colour.lab(r.colour.viewing)[0] for r in formats.read(file.content).records
        }

    assert lightness("lab_dip") == approx({"Grey": 60, "Red": 45})
    assert lightness("bulk") == approx({"Grey": 60, "Red": red(0.5)[0]})
