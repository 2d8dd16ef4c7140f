import json
from collections.abc import Sequence
from typing import Any

from colorimetry.judging.rule import rounded


def print_json(data: Any) -> None:
    print(json.dumps(data, allow_nan=False))


def number(value: float | None, sign: str = "") -> str:
    return "-" if value is None else f"{rounded(value, 2):{sign}f}"


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]], numeric: range) -> None:
    table = [headings, *rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        cells = (
            cell.rjust(width) if column in numeric else cell.ljust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())
