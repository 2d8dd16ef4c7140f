"""The fixed-format CSV of values and results, whose digest a ledger entry holds."""

import csv
import io
from collections.abc import Iterable
from typing import NamedTuple

# Version 1 lacks the last column.
FORMAT_VERSION = 2


class ResultRow(NamedTuple):
    """`reading` and `verdict` are the stored JSON texts, so no number is ever written twice."""

    row: int
    measurement: str
    batch: str
    name: str
    lot: str
    stage: str
    source: str
    roll: str
    counts: int
    standard_version: str
    tolerance_version: str
    engine: int
    reading: str
    verdict: str
    lot_id: str = ""


def results_csv(rows: Iterable[ResultRow]) -> bytes:
    """UTF-8, every cell quoted, line feeds, in the order of the rows in their file."""
    ordered = sorted(rows)
    width = None if ordered and ordered[0].lot_id else -1
    lines = (
        '","'.join([str(cell).replace('"', '""') for cell in row[:width]])
        for row in (ResultRow._fields, *ordered)
    )
    return "".join([f'"{line}"\n' for line in lines]).encode()


def parse_results(data: bytes) -> list[ResultRow]:
    csv.field_size_limit(2**31 - 1)
    headings, *rows = csv.reader(io.StringIO(data.decode(), newline=""))
    kinds = list(ResultRow.__annotations__.values())[: len(headings)]
    return [ResultRow(*(kind(cell) for kind, cell in zip(kinds, row, strict=True))) for row in rows]
