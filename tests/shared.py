"""Real files and reference data, which are kept beside the project and not in it."""

import csv
from pathlib import Path

from tests.skipping import lacking

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def shared(name):
    path = SHARED / name
    if not path.exists():
        lacking("../shared", "Its real files cannot be distributed.", is_optional=True)
    return path


def sample(name):
    return shared(f"samples/{name}")


def table(path):
    """A CSV's rows, with numbers as floats."""
    with path.open(encoding="utf-8") as file:
        return [{key: _value(text) for key, text in row.items()} for row in csv.DictReader(file)]


def reference(name):
    return table(ROOT / "tests" / "reference" / name)


def _value(text):
    try:
        return float(text)
    except ValueError:
        return text


def columns(row, *names):
    return [row[name] for name in names]
