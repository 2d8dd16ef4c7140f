"""LAYOUTS asks for more tables than the usual run."""

import os
import random
from collections import Counter

from pytest import approx

from colorimetry.formats.contents import NoColumns
from tests.colorimetry.formats.expect import lab, read
from tests.colorimetry.formats.layouts import Table, known_lab

COUNT = int(os.environ.get("LAYOUTS", "400"))


def test_the_reader_gives_the_colours_that_were_written_or_asks():
    tally, labs = Counter(), {each: known_lab(each) for each in range(1, 40)}
    for seed in range(COUNT):
        table = Table(random.Random(seed))
        try:
            contents = read(table.content(), illuminant="D65", observer="10")
        except NoColumns:
            tally["asked"] += 1  # The portal shows its grid of columns.
            continue
        tally["asked" if contents.questions else "read"] += 1
        if not contents.questions:
            assert contents.refused == [], seed
            expected = [approx(labs[each], abs=0.15) for each in table.numbers]
            assert list(map(lab, contents.records)) == expected, seed
            for record, name in zip(contents.records, table.names, strict=True):
                assert record.name.startswith(name) or (not record.name and len(expected) == 1), (
                    seed
                )
    assert tally["asked"] < COUNT / 50
