from pytest import approx

from colorimetry import formats
from colorimetry.illuminants import DAYLIGHT
from tests.files import NM, bump, lab_of

GREEN = bump()
FRACTIONS = [round(value / 100, 4) for value in GREEN]
GREEN_LAB = lab_of(GREEN)
BLACK = bump(height=0.9, floor=2.0)


def read(data, **answers):
    return formats.read(data.encode() if isinstance(data, str) else data, answers)


def clean(data, **answers):
    """The records of a file that must be read whole, with no question."""
    contents = read(data, **answers)
    assert (contents.questions, contents.refused) == ([], [])
    return contents.records


def lab(record, viewing=DAYLIGHT):
    return record.colour.lab(viewing).tolist()


def green(data, **answers):
    """The one record of a file that must hold GREEN."""
    [record] = clean(data, **answers)
    assert lab(record) == approx(GREEN_LAB, abs=1e-6)
    return record


def asks(data, **answers):
    return [question.key for question in read(data, **answers).questions]


def warnings(data, **answers):
    return " ".join(map(str, read(data, **answers).warnings))


def joined(values, between=" "):
    return between.join(map(str, values))


def headed(pattern, between=","):
    return joined((pattern.format(nm) for nm in NM), between)
