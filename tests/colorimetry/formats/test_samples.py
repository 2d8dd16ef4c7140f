"""Real files, from ../shared/samples."""

import pytest

from tests.shared import SHARED, columns, sample, table

SAMPLES = SHARED / "samples"
EXPECTED = table(SAMPLES / "expected.csv") if SAMPLES.exists() else []
REFUSED = {
    "cgats/ryanobeirne_colorburst.txt": "lists no fields for spectra",
    "cgats/ryanobeirne_curve3.txt": "lists no fields for spectra",
    "cxf/colour-cxf_multiple_objects.cxf": "Nothing in this CxF file has a spectrum",
}
OTHERS = {
    "cgats/colorSpec_CC_Avg20_spectrum_XYY.txt": 24,
    "cgats/colorSpec_Rosco.txt": 42,
    "xrite/color4j_Gold2.xtf": 10,
}


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: f"{row['file']}-{row['index']:g}")
def test_expected_values(run, row):
    light = ("--illuminant", row["illuminant"], "--observer", int(row["observer"]))
    readings = run("read", sample(row["file"]), "--json", *light).json["readings"]
    assert len(readings) == row["readings"]
    ours, theirs = readings[int(row["index"])]["lab"], columns(row, "L", "a", "b")
    assert sum((a - b) ** 2 for a, b in zip(ours, theirs, strict=True)) ** 0.5 <= row["within"]


@pytest.mark.parametrize(("name", "cause"), REFUSED.items())
def test_look_alikes_are_refused(run, name, cause):
    refusal = run("read", sample(name))
    assert refusal.status == 2
    assert cause in refusal.err


@pytest.mark.parametrize(("name", "count"), OTHERS.items())
def test_the_others_are_read(run, name, count):
    assert len(run("read", sample(name), "--json").json["readings"]) == count


def test_every_sample_is_covered():
    found = {str(path.relative_to(SAMPLES)) for path in sample("").glob("*/*")}
    assert found == {row["file"] for row in EXPECTED} | REFUSED.keys() | OTHERS.keys()
