import pickle
import pkgutil
import re
import subprocess
import sys
from importlib import import_module

import pytest
from django.core.cache import cache

import colorimetry
from colorimetry.moved import MOVED
from portal.celery import app
from tests.shared import ROOT
from workbench import sorting


@pytest.mark.parametrize("old", MOVED)
def test_an_old_name_is_the_same_thing(old):
    assert pkgutil.resolve_name(old) is pkgutil.resolve_name(MOVED[old])


def test_a_moved_package_is_not_loaded_twice():
    old, new = map(import_module, ("colorimetry.checks.box", "colorimetry.judging.checks.box"))
    assert old is new
    assert new.__spec__.name == "colorimetry.judging.checks.box"
    with pytest.raises(ModuleNotFoundError):
        import_module("colorimetry.checks.nothing")


def test_a_released_program_in_a_new_process():
    program = """
import colorimetry.verdicts
from colorimetry.formats.settle import settle as first
from colorimetry.formats import settle
from colorimetry import fitting
assert settle is first
print(colorimetry.terms.Terms().main.limit, fitting.fit.__name__)
"""
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT) == b"1.0 fit\n"


def test_a_sort_that_the_release_stored_and_queued_is_finished(world):
    batches = [world.batch(name, (45 + at / 9, 50, 25)).pk for at, name in enumerate("AB")]
    check = colorimetry.tolerance().main
    sort = sorting.Sort(world.buyer.organisation.pk, check.viewing, check.formula, 0.5, None)
    sort.batches = batches
    stored = pickle.dumps(sort, 0).replace(b"cworkbench.sorting", b"creports.sorting")
    assert b"reports.sorting" in stored
    cache.set(f"sort:{sort.pk}", pickle.loads(stored))
    app.loader.import_default_modules()
    app.tasks["reports.tasks.sort_shades"](str(sort.pk))
    assert sorting.find(world.buyer, sort.pk).result.groups == [1, 1]


def test_the_project_uses_only_the_new_names():
    spellings = [
        rf"(?<![\w/.]){re.escape(old)}\b|from {re.escape(package)} import .*\b{name}\b"
        for old in MOVED
        for package, _dot, name in [old.rpartition(".")]
    ]
    old_name = re.compile("|".join(spellings))
    files = (path for each in ROOT.glob("*/__init__.py") for path in each.parent.rglob("*.py"))
    users = {str(path.relative_to(ROOT)) for path in files if old_name.search(path.read_text())}
    assert users == {
        "colorimetry/moved.py",
        "colorimetry/formats/__init__.py",
        "tests/colorimetry/test_moved.py",
    }
