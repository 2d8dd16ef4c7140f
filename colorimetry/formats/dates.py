"""Dates as files spell them. A time with no zone is taken as UTC."""

import re
import unicodedata
import warnings
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from dateutil import parser

_NUMERIC = re.compile(r"(?<![\d./-])(\d{1,2})([./-])(\d{1,2})\2(?:\d{4}|\d{2})(?!\d)")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
_HALVES_OF_DAY = {
    "上午": "AM",
    "午前": "AM",
    "오전": "AM",
    "下午": "PM",
    "午後": "PM",
    "오후": "PM",
}


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """How one file orders dates such as 04/10/2024, if any of its dates shows it."""
    shown = set()
    for text in texts:
        if match := _NUMERIC.search(text):
            if int(match[1]) > 12 or (match[2] == "." and int(match[3]) <= 12):
                shown.add(True)
            elif int(match[3]) > 12:
                shown.add(False)
    return shown.pop() if len(shown) == 1 else None


def has_day_and_month(text: str) -> bool:
    """As numbers, in either order."""
    return bool(_NUMERIC.search(text))


def parse_date(text: str, day_first: bool | None) -> datetime | None:
    """None where the text is no date, or could be either of two."""
    try:
        time = _parse(text.strip()[:80], day_first)
        time = time and (time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC))
    except (ValueError, ArithmeticError, OSError):
        return None
    return time if time and 1971 <= time.year <= 2100 else None


def _parse(text: str, day_first: bool | None) -> datetime | None:
    if text.isdecimal() and len(text) in {9, 10}:
        return datetime.fromtimestamp(int(text), UTC)
    if re.fullmatch(r"1\d{12}", text):
        return datetime.fromtimestamp(int(text) // 1000, UTC)
    if re.fullmatch(r"[345]\d{4}([.,]\d+)?", text):
        days = float(text.replace(",", "."))
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(days * 86400))
    text = unicodedata.normalize("NFKC", text)
    text = re.sub(r"(\d{4})\s*[年년.]\s*(\d+)\s*[月월.]\s*(\d+)\s*[日일.]?", r"\1-\2-\3 ", text)
    for half, english in _HALVES_OF_DAY.items():
        if half in text:
            text = f"{text.replace(half, ' ')} {english}"
    numeric = _NUMERIC.search(text)
    if numeric and day_first is None:
        day_first = day_comes_first([text])
        if day_first is None and int(numeric[1]) != int(numeric[3]):
            return None
    # dateutil fills in what is missing from a default; two different ones expose that.
    with warnings.catch_warnings(action="ignore"):
        one, other = (
            parser.parse(text, default=default, dayfirst=bool(numeric and day_first))
            for default in (datetime(2000, 1, 1, tzinfo=UTC), datetime(2004, 3, 3, tzinfo=UTC))
        )
    return one if one == other else None
