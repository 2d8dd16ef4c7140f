import io
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from colorimetry.errors import BadInput
from colorimetry.formats import limits
from colorimetry.formats.writers import WRITERS
from colorimetry.illuminants import DAYLIGHT
from tests.colorimetry.formats import test_cgats, test_cxf, test_tables, test_workbooks, test_xrite
from tests.colorimetry.formats.expect import read
from tests.colorimetry.formats.test_writers import STANDARDS
from tests.files import workbook

TEXTS = [
    *(writer.write(STANDARDS) for writer in WRITERS.values()),
    *(text.encode() for text in test_tables.MAKERS.values()),
    *(text.encode() for text in (test_xrite.XTF, test_cgats.PLAIN, test_cxf.cxf1("[]"))),
    f"[STANDARD]\nNAME=A\n{test_xrite.measurement('In', 'Ex')}".encode(),
    test_tables.PLAIN.encode("utf-16"),
]
WORKBOOKS = [
    workbook(Dips=test_workbooks.TABLE),
    *(path.read_bytes() for path in sorted(Path(__file__).parent.glob("made-up.*"))),
]
AWKWARD = [
    *b'\n , ; " \t = ` # < > & - 0 nan 1e999 1e308 -1e308 1e-320 \x00 \xff 99999999999'.split(b" "),
    b" ",
]


@st.composite
def mangled(draw, originals):
    data = draw(st.sampled_from(originals))
    random = draw(st.randoms(use_true_random=False))
    for _edit in range(draw(st.integers(1, 4))):
        start = random.randint(0, len(data))
        end = start + draw(st.sampled_from([0, 1, 3, 40, 400, 10**6]))
        elsewhere = data[(at := random.randint(0, len(data))) : at + 60]
        filling = draw(st.sampled_from([b"", elsewhere, *AWKWARD]) | st.binary(max_size=4))
        data = data[:start] + filling + data[end:]
    return data


def gives_readings_or_a_clear_error(data):
    with suppress(BadInput):
        contents = read(data, illuminant="D65", observer="10")
        assert contents.records or contents.refused or contents.questions
        for record in contents.records:
            assert np.isfinite(record.colour.lab(record.colour.viewing or DAYLIGHT)).all()


@pytest.mark.filterwarnings("error")
@settings(max_examples=2000, deadline=20_000)
@given(mangled(TEXTS))
def test_mangled_text(data):
    gives_readings_or_a_clear_error(data)


@settings(max_examples=60, deadline=20_000)
@given(mangled(WORKBOOKS))
def test_mangled_workbooks(data):
    gives_readings_or_a_clear_error(data)


def archive(name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as packed:
        packed.writestr(name, "x")
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "what"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b"\xff\xd8\xff\xe0", "a picture"),
        (archive("dips.qtx"), "compressed archive"),
        (archive("[Content_Types].xml"), "office document"),
        (b"<html><table></table></html>", "web page"),
        (bytes(range(256)) * 4, "not a kind of file"),
    ],
    ids=lambda _value: "",
)
def test_other_kinds_are_told_what_they_are_and_what_would_work(data, what):
    with pytest.raises(BadInput, match=f"{what}.*QTX, CxF"):
        read(data)


def test_too_many_bytes(run, tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    assert "larger than 100 MB" in run("read", tmp_path / "large").err


def test_too_many_readings(monkeypatch):
    monkeypatch.setattr(limits, "MOST_READINGS", 2000)
    assert len(read("L,a,b\n" + "50,1,2\n" * 2000, illuminant="D65", observer="10").records) == 2000
    with pytest.raises(BadInput, match="more than 2,000 readings"):
        read("L,a,b\n" + "50,1,2\n" * 2001)
