"""A span of whole months in a URL, as `from=2026-01&to=2026-03`, in UTC."""

import re
from datetime import UTC, datetime

from django.db.models import Q
from django.http import HttpRequest


def month_in(request: HttpRequest, name: str) -> datetime | None:
    match = re.fullmatch(r"([12]\d{3})-(0[1-9]|1[0-2])", request.GET.get(name, ""), re.ASCII)
    return datetime(int(match[1]), int(match[2]), 1, tzinfo=UTC) if match else None


def months_after(month: datetime, count: int) -> datetime:
    years, index = divmod(month.month - 1 + count, 12)
    return month.replace(year=month.year + years, month=index + 1)


def within_period(request: HttpRequest, field: str) -> Q:
    first, last = month_in(request, "from"), month_in(request, "to")
    since = Q((f"{field}__gte", first)) if first else Q()
    return since & Q((f"{field}__lt", months_after(last, 1))) if last else since
