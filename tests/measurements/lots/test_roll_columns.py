"""A roll that passes must not replace one that failed, whatever the file calls their column."""

import pytest

from evidence.verifier import verify
from measurements.actions import uploads
from measurements.actions.fields import save_field
from measurements.models import Lot, LotField
from measurements.processing.trial import try_out
from parties.actors import Refused
from reports import actions as reports
from reports.documents.certificate import Certificate
from reports.packing import evidence_of
from tests.files import csv_of
from tests.reading import printed, text
from tests.world import api_of, red, work

LAB = ("L*(D65/10)", "a*(D65/10)", "b*(D65/10)")
DOUBT = "replaced by a later row of the same file"


def table(heading, cells=(1, 2), des=(1.5, 0.5), lot="K7", names="ab"):
    rows = [(n, "Red", lot, c, *red(de)) for n, c, de in zip(names, cells, des, strict=False)]
    return csv_of(("Name", "Standard", "Lot", heading, *LAB), *rows)


def held(name="K7"):
    lot = Lot.objects.get(name=name)
    return lot.roll_count, lot.may_ship


def answered(world, upload, answer):
    url = f"/api/v1/uploads/{upload.pk}/answers/"
    assert api_of(world.supplier).post(url, {"rolls": answer}).status_code < 300
    return work(upload)


@pytest.mark.parametrize("heading", ["Drum", "Piece no.", "Rulo No", "Rollen-Nr.", "桶号", "卷號"])
def test_the_trades_words_for_a_roll(world, heading):
    assert (world.send(table(heading), stage="bulk").warnings, held()) == ([], (2, False))


@pytest.mark.parametrize("cells", [(1, 2), ("R-07", "R-08"), "AB"])
def test_an_unknown_column_is_asked_about_once_and_the_evidence_holds(world, cells):
    upload = world.send(table("匹次", cells), stage="bulk")
    assert (upload.status, Lot.objects.count()) == ("needs_input", 0)
    assert "Rolls, named in the column “匹次”" in text(world.supplier, upload.get_absolute_url())
    batch = answered(world, upload, "匹次").batches.first()
    assert held() == (2, False)
    for cell, de in ((1, 1.6), (2, 0.4)):
        world.send(table("匹次", [cell], [de], "K8"), stage="bulk")
    assert held("K8") == (2, False)
    assert verify(evidence_of(reports.issue(world.buyer, Certificate([batch])))).is_verified


def test_attempts_replace_each_other_and_the_buyer_is_told(world):
    batch = answered(world, world.send(table("Try"), stage="bulk"), "none").batches.first()
    assert held() == (1, True)
    assert DOUBT in text(world.buyer, batch.lot.get_absolute_url())
    assert DOUBT in printed(reports.issue(world.buyer, Certificate([batch])))
    assert world.send(table("Try", lot="K8"), stage="bulk").status == "done"
    world.send(table("Try", [3], [0.2], names="c"), stage="bulk")
    assert DOUBT not in text(world.buyer, batch.lot.get_absolute_url())


@pytest.mark.parametrize("cells", [("Fail", "Pass"), (1.52, 0.48), (7, 7), ("", "")])
def test_results_and_notes_raise_no_question(world, cells):
    assert world.send(table("Remark", cells), stage="bulk").status == "done"


def test_repeats_and_lab_dips_raise_no_question(world):
    repeats = world.send(table("Spot", names="aa"), stage="bulk", answers={"repeats": "average"})
    assert (repeats.status, world.send(table("Try")).status) == ("done", "done")


def test_an_answer_that_names_no_column_is_refused(world):
    upload = world.send(table("Try"), stage="bulk", answers={"rolls": "Rouleau"})
    assert (upload.status, "Choose from: Try, none" in upload.error) == ("failed", True)


def test_a_check_without_sending_asks_too(world):
    purpose = uploads.Purpose("batches", world.partnership, stage="bulk")
    [question] = try_out(world.supplier, table("Try"), purpose, {}).questions
    assert list(question.choices) == ["Try", "none"]


def test_rows_that_share_a_name_can_be_rolls_with_repeats_of_their_own(world):
    upload = world.send(table("Keg", (1, 2, 2), (1.5, 0.2, 0.4), names="aaa"), stage="bulk")
    assert list(upload.questions[0].choices) == ["average", "separate", "rolls:Keg"]
    for answer in ("rolls:Keg", "average"):
        uploads.answer(world.supplier, upload, {"repeats": answer})
        upload = work(upload)
    assert (upload.answers, held()) == ({"rolls": "Keg", "repeats": "average"}, (2, False))
    report = reports.issue(world.buyer, Certificate([upload.batches.get()]))
    assert verify(evidence_of(report)).is_verified


def test_any_of_two_columns_can_tell_the_rolls_apart(world):
    rows = ("a", "Red", "K7", 4, 1, *red(1.5)), ("b", "Red", "K7", 4, 2, *red(0.5))
    world.send(csv_of(("Name", "Standard", "Lot", "Drum", "Piece", *LAB), *rows), stage="bulk")
    assert held() == (2, False)


@pytest.mark.parametrize(
    ("heading", "answer", "stands"),
    [("Drum", "none", (1, True)), ("Tambor X", "tambor x", (2, False))],
)
def test_an_answer_that_is_sent_with_the_file(world, heading, answer, stands):
    world.send(table(heading), stage="bulk", answers={"rolls": answer})
    assert held() == stands


def test_a_private_field_cannot_take_a_heading_that_would_name_rolls(world):
    with pytest.raises(Refused, match="Drum"):
        save_field(world.supplier, LotField(organisation=world.supplier.organisation, name="Drum"))
