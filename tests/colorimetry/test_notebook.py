import doctest
import subprocess
import sys

import pytest
from pytest import approx

import colorimetry
from colorimetry.errors import BadInput
from tests.files import NM, bump, csv_of, lab_csv, qtx, qtx_block
from tests.shared import ROOT
from tests.world import RED


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (path := tmp_path / "file").write_bytes(content)
        return path

    return saved


def test_the_manuals_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, tried = doctest.testfile("docs/python.md", module_relative=False, encoding="utf-8")
    assert (failed, tried > 5) == (0, True)


def test_importing_the_package_loads_no_library():
    program = "import sys, colorimetry; print({'numpy', 'django'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT) == b"set()\n"


def test_it_gives_the_portals_verdict_by_downloaded_terms(world, saved):
    world.add_standards(qtx(qtx_block("Leaf")), world.tolerance)
    dip = qtx_block("Dip", bump(523), "Leaf")
    batch = world.send(qtx(dip)).batches.get()
    pair = colorimetry.read(saved(qtx(qtx_block("Leaf"), dip)))
    judged = colorimetry.judge(*pair, saved(batch.tolerance_version.terms_json.encode()))
    assert (judged.verdict, judged.de, judged.words) == (batch.outcome, batch.de, batch.direction)
    assert colorimetry.difference(*pair).de == approx(batch.de)


def test_nothing_is_guessed_or_skipped(saved):
    bare = saved(csv_of(("Name", "L", "a", "b"), ("Bare", *RED)))
    with pytest.raises(BadInput, match="Give illuminant= one of: 'D65'"):
        colorimetry.read(bare)
    [reading] = colorimetry.read(bare, illuminant="A", observer=2)
    assert colorimetry.lab(reading, "A", 2) == approx(RED)
    with pytest.raises(BadInput, match="under A/2° only"):
        colorimetry.lab(reading)
    assert colorimetry.judge(RED, reading, colorimetry.tolerance()).verdict == "not_comparable"
    with pytest.raises(BadInput, match="Bad"):
        colorimetry.read(saved(lab_csv({"Good": RED, "Bad": (450, 0, 0)})))
    with pytest.raises(BadInput, match="Give one reading"):
        colorimetry.lab([reading] * 3)


def test_readings_under_other_conditions_are_not_compared_silently(saved):
    blocks = (qtx_block(each, VIEWING=f"{each} d/8") for each in ("SCI", "SCE"))
    pair = colorimetry.read(saved(qtx(*blocks)))
    with pytest.warns(UserWarning, match="specular"):
        colorimetry.difference(*pair)
    assert colorimetry.judge(*pair, colorimetry.tolerance()).verdict == "not_comparable"


def test_a_keyword_that_would_do_nothing_is_refused(saved):
    with pytest.raises(BadInput, match="does not take bandpass"):
        colorimetry.read(saved(qtx(qtx_block("Leaf"))), bandpass="uncorrected")


def test_a_transmittance_beside_an_unmarked_spectrum_gets_a_warning(saved):
    [standard] = colorimetry.read(saved(qtx(qtx_block("Leaf"))))
    [clear] = colorimetry.read(saved(csv_of(("Name", *(f"%T {nm}" for nm in NM)), ("T", *bump()))))
    assert "transmittance" in str(colorimetry.judge(standard, clear, colorimetry.tolerance()))
    with pytest.warns(UserWarning, match="transmittance"):
        colorimetry.difference(standard, clear)
