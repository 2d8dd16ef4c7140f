import shutil
import subprocess
from datetime import timedelta
from unittest import mock

from django.test import Client
from django.utils import timezone

from reports import actions
from reports.documents.certificate import Certificate
from reports.documents.subjects import OfBatch, OfStandard
from tests.files import lab_csv
from tests.reading import printed
from tests.world import red


def test_a_report_never_changes_and_a_later_one_says_which_it_replaces(world):
    batch = world.batch("A", red(1.5))
    first = actions.issue(world.buyer, OfBatch(batch))
    assert actions.issue(world.supplier, OfBatch(batch)) == first
    world.batch("A", red(0.5))
    second = actions.issue(world.supplier, OfBatch(batch))
    assert f"Replaces {first.number}" in printed(second)
    assert "0.50" not in printed(first)
    for said in (
        "Page 1 of",
        "CMC(2:1)",
        "D65",
        "Test supplier",
        "Agreed and signed",
        "Checkpoint",
    ):
        assert said in printed(second)


def test_names_print_as_they_are_written(world):
    names = ["Işık Boyahanesi ğ İ", '#panic("x") *a* $b$ <c> @d', "深圳染厂", "\U0010fffd"]
    world.send(lab_csv({name: red(at / 10) for at, name in enumerate(names)}, "Red"))
    text = printed(actions.issue(world.buyer, OfStandard(world.partnership, world.standard("Red"))))
    for name in names[:2]:
        assert name in text
    has_font = shutil.which("fc-list") and subprocess.check_output(["fc-list", ":lang=zh-cn"])
    assert ("深圳染厂" if has_font else "[U+6DF1]") in text


def test_a_character_with_no_font_is_never_a_silent_blank(world):
    text = printed(actions.issue(world.buyer, OfBatch(world.batch("Lot \U00016fe4\U00018b00"))))
    assert "[U+18B00]" in text
    assert "no font for some characters" in text


def test_a_certificate_takes_one_page(world):
    upload = world.send(lab_csv({f"L{n}": red(n / 20) for n in range(12)}, "Red"), stage="bulk")
    assert "Page 1 of 1" in printed(
        actions.issue(world.buyer, Certificate(list(upload.batches.all())))
    )


def test_an_outsiders_link_expires_and_can_be_revoked(world):
    report = actions.issue(world.buyer, OfBatch(world.batch()))
    link, url = actions.share(world.buyer, report, "Insurer", 2)
    assert Client().get(url + "?pdf").content == bytes(report.pdf)
    with mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=3)):
        assert Client().get(url).status_code == 404
    actions.unshare(world.supplier, link)
    assert Client().get(url).status_code == 404
