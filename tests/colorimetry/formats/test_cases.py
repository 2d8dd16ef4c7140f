"""Small made-up files, each of which goes wrong in the way that a real one did."""

from pathlib import Path

import pytest
from pytest import approx

from colorimetry.illuminants import DAYLIGHT, Viewing
from measurements.actions import uploads
from measurements.models import Measurement
from tests.reading import text
from tests.world import work

CASES = Path(__file__).with_name("cases")
BRICK, AMBER = [55.13, 26.60, 23.58], [66.07, 28.34, 52.49]
# Each file's readings, and words that a note must have.
EXPECTED = {
    "01": ([("Teal bath", [82.56, -28.99, -22.43])], "absorbance"),
    "02": ([("Amber first", AMBER), ("Amber again", AMBER)], None),
    "03a": ([("Reading 1", [20.45, 73.51, -92.04])], "deviations"),
    "03b": ([("Reading 1", [94.80, -1.89, 5.88])], "deviations"),
    "04": ([("std", [61.2, 8.4, -12.1]), ("lot", [61, 8.55, -12.3])], "which observer"),
    "05": ([("P1", [54.1, -31.2, -44.6]), ("P2", [47.3, 66.8, -2.9])], None),
    "06": ([("1", [72.4, 11.3, 58.2]), ("2", [33.1, 4.6, -21.7])], "cut short"),
    "07a": ([("Reading 1", BRICK)], None),
    "07b": ([("Reading 1", BRICK)], None),
    "08": ([("Brick tile", BRICK)], "noise"),
    "09a": ([("Roll 1", [44.2, 18.6, -7.3]), ("Roll 2", [44.55, 18.35, -7.1])], "what light"),
    "09b": ([("Moss", [48.1, -16.4, 21.3]), ("Moss", [48.5, -16.1, 21.9])], "what light"),
    "10": (
        [
            ("Lot 1", [52.1, 12.4, 30.2]),
            ("Lot 2", [52.6, 12.1, 30.9]),
            ("Lot 3", [51.8, 12.7, 29.8]),
        ],
        "which observer",
    ),
    "11": (
        [("Lot 1", [35.2, 48.1, 20.4]), ("Lot 2", [36, 47.5, 21.1]), ("Lot 3", [34.7, 48.9, 19.8])],
        "which observer",
    ),
    "12": ([("Brick tile", BRICK)], None),
    "13": ([("Brick tile", BRICK)], None),
    "14a": ([("P17", [41.2, 9.8, 15.1]), ("P18", [63.5, -4.2, 22.7])], "what light"),
    "14b": ([("Reading 1", BRICK)], None),
    "15": ([("Ash grey", [60, 1.5, 0.5]), ("Lot 7", [60, -1.5, -0.4])], None),
    "16": ([("Drum 1", [71.2, -3.4, 12.1]), ("Drum 2", [71.6, -3.2, 12.5])], "other readings (3)"),
}
WITH_A_STANDARD = {"04", "09b", "15"}


def case(number):
    [path] = CASES.glob(f"{number}-*")
    return path


@pytest.mark.parametrize("number", EXPECTED)
def test_on_the_command_line(run, number):
    readings, note = EXPECTED[number]
    light = ("--illuminant", "D50", "--observer", "2") * (number == "05")
    done = run("read", case(number), "--json", *light).json
    found = [(each["name"], each["lab"]) for each in done["readings"]]
    assert found == [(name, approx(lab, abs=0.006)) for name, lab in readings]
    assert [note in each for each in done["warnings"]] == [True] * bool(note)


@pytest.mark.parametrize("number", EXPECTED)
def test_in_the_portal(world, number):
    upload = world.send(case(number).read_bytes(), standard=world.standard("Red"))
    if upload.questions:
        assert {each.key for each in upload.questions} <= {"illuminant", "observer"}
        uploads.answer(world.supplier, upload, {"illuminant": "D65", "observer": "10"})
        work(upload)
    if number == "15":
        uploads.place_rows(world.supplier, upload, {2: world.standard("Grey")})
        work(upload)
    viewing = Viewing("D50", 2) if number == "05" else DAYLIGHT
    stored = [
        each.reading.colour.lab(viewing).tolist() for each in Measurement.objects.order_by("row")
    ]
    batches = EXPECTED[number][0][number in WITH_A_STANDARD :]
    assert (upload.status, stored) == ("done", [approx(lab, abs=0.006) for _name, lab in batches])


@pytest.mark.parametrize(
    ("number", "results"),
    [("04", [0.19]), ("09b", [0.49]), ("15", [4.35]), ("17", [0.11, 3.36, 0.15])],
)
def test_verdicts(run, number, results):
    found = run("compare", case(number), "--json").json["results"]
    assert [each["de"] for each in found] == approx(results, abs=0.006)


def test_each_light_of_one_reading_is_kept(run):
    lot = run("read", case("04"), "--json", "--illuminant", "TL84").json["readings"][1]
    assert lot["lab"] == [59.95, 7, -16]
    assert run("read", case("05"), "--json").json["readings"][0]["lab"] is None


def test_a_failing_grey_is_given_a_direction(run):
    [result] = run("compare", case("15"), "--json").json["results"]
    assert result["words"] == "equal in lightness, greener, bluer"


def test_the_quantity_is_kept_with_the_reading(world):
    upload = world.send(case("01").read_bytes(), standard=world.standard("Red"))
    assert Measurement.objects.get().reading.quantity == "absorbance"
    assert "Converted from absorbance" in text(world.buyer, upload.batches.get().get_absolute_url())
