"""python -m tests.colorimetry.formats.fuzz [SECONDS] [PARSER...]

Mangles files, with capped memory and time.

Anything but readings, a question or a clear refusal ends the run, and the file is kept.
"""

import io
import random
import resource
import signal
import sys
import tempfile
import time
import warnings
import zipfile
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from colorimetry.errors import BadInput
from tests.colorimetry.formats.expect import read
from tests.colorimetry.formats.layouts import Table
from tests.colorimetry.formats.test_bad_files import (
    AWKWARD,
    TEXTS,
    WORKBOOKS,
    gives_readings_or_a_clear_error,
)
from tests.colorimetry.formats.test_instruments import EXPORTS

_PARSERS = {"csv": "table", "tsv": "table", "mif": "xrite", "xtf": "xrite"}
_PARSERS |= dict.fromkeys(("xlsx", "xls", "ods"), "workbook")
MOST_MEMORY, MOST_SECONDS = 3 * 2**30, 20


def mangle(data, dice, awkward):
    for _edit in range(dice.randint(1, 5)):
        lines, start = data.split(b"\n"), dice.randint(0, len(data))
        if dice.random() < 0.3:
            at = dice.randrange(len(lines))
            lines[at : at + dice.randint(0, 2)] = [dice.choice(lines)] * dice.choice([0, 1, 1, 12])
            data = b"\n".join(lines)
            continue
        elsewhere = data[(at := dice.randint(0, len(data))) : at + dice.choice([5, 60])]
        filling = dice.choice([b"", elsewhere, dice.randbytes(2), dice.choice(awkward)])
        filling *= dice.choice([1] * 30 + [3000])
        data = data[:start] + filling + data[start + dice.choice([0, 0, 1, 3, 40, 400, 10**6]) :]
    return data


def mangle_workbook(data, dice, awkward):
    """Inside the archive, or its checksums would refuse nearly every one."""
    if not data.startswith(b"PK") or dice.random() < 0.1:
        return mangle(data, dice, awkward)
    source, file = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    chosen = dice.choice(
        [each for each in source.namelist() if "sheet" in each or "content" in each.lower()]
    )
    with zipfile.ZipFile(file, "w") as archive:
        for name in source.namelist():
            member = source.read(name)
            archive.writestr(name, mangle(member, dice, awkward) if name == chosen else member)
    return file.getvalue()


def originals():
    found = defaultdict(list)
    tables = [Table(random.Random(seed)).content() for seed in range(150)]
    cases = [each.read_bytes() for each in Path(__file__).with_name("cases").iterdir()]
    for data in (*TEXTS, *WORKBOOKS, *cases, *map(str.encode, EXPORTS.values()), *tables):
        with suppress(BadInput):
            kind = read(data).format
            if len(data) < 20_000:
                found[_PARSERS.get(kind, kind)].append(data)
    return found


def _too_slow(*_arguments):
    raise TimeoutError


def main(seconds="300", *parsers):
    resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    signal.signal(signal.SIGALRM, _too_slow)
    corpus = originals()
    warnings.simplefilter("error")
    for parser in parsers or corpus:
        dice, count, end = random.Random(time.time()), 0, time.monotonic() + float(seconds)
        while time.monotonic() < end:
            how = mangle_workbook if parser == "workbook" else mangle
            data, count = how(dice.choice(corpus[parser]), dice, AWKWARD), count + 1
            signal.alarm(MOST_SECONDS)
            try:
                gives_readings_or_a_clear_error(data)
            except Exception:
                with tempfile.NamedTemporaryFile(prefix="fuzz-", delete=False) as kept:
                    kept.write(data)
                print(f"{parser} failed on {kept.name}")
                raise
        signal.alarm(0)
        print(f"{parser}: {count} files in {seconds} s, no fault", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
