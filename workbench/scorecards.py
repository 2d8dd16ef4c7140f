"""How suppliers are doing, from the monthly totals. Every figure knows the list of its lots."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Sum
from django.db.models.functions import TruncMonth
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from disputes.models import Dispute
from measurements import scores
from measurements.models import Score, Standard
from parties.actors import Actor
from parties.models import Partnership
from ui.periods import months_after


class Figure(NamedTuple):
    value: float | None
    text: str
    url: str


@dataclass(frozen=True)
class Scope:
    partnerships: Sequence[Partnership]
    standard: Standard | None
    first: datetime | None
    last: datetime | None

    def query(self) -> dict[str, str]:
        named = {
            "partner": self.partnerships[0].pk if len(self.partnerships) == 1 else None,
            "standard": self.standard and self.standard.pk,
            "from": self.first and f"{self.first:%Y-%m}",
            "to": self.last and f"{self.last:%Y-%m}",
        }
        return {key: str(value) for key, value in named.items() if value}


def headings() -> dict[str, str]:
    return {
        "batches": _("Batches"),
        "passed": _("Pass rate, %"),
        "first": _("Right first time, %"),
        "attempts": _("Attempts per approval"),
        "share": _("Tolerance used, %"),
        "days": _("Days to a decision"),
        "disputes": _("Disputes"),
        "concessions": _("Concessions"),
        "withdrawals": _("Withdrawals"),
    }


@dataclass(frozen=True)
class Line:
    name: str
    query: dict[str, str]
    sums: Counter[str]

    def values(self) -> dict[str, float | None]:
        def ratio(part: str, whole: str, factor: int = 1) -> float | None:
            return factor * self.sums[part] / self.sums[whole] if self.sums[whole] else None

        return {
            "batches": self.sums["batches"],
            "passed": ratio("passed", "batches", 100),
            "first": ratio("right_first_time", "first_attempts", 100),
            "attempts": ratio("approval_attempts", "approvals"),
            "share": ratio("share_sum", "with_de", 100),
            "days": ratio("days_sum", "decided"),
            "disputes": self.sums["disputes"],
            "concessions": self.sums["concessions"],
            "withdrawals": self.sums["withdrawals"],
        }

    def figures(self) -> Iterator[Figure]:
        counted = {
            "first": "first",
            "attempts": "approvals",
            "days": "decided",
            "withdrawals": "withdrawals",
        }
        for key, value in self.values().items():
            if key in {"disputes", "concessions"}:
                url = reverse("disputes", query=self.query | {"kind": key.removesuffix("s")})
            else:
                url = reverse(
                    "batches", query=self.query | {"counted": counted.get(key, "standing")}
                )
            decimals = {"attempts": 2, "days": 1}.get(key, 0)
            yield Figure(value, "–" if value is None else f"{value:,.{decimals}f}", url)


def lines(actor: Actor, scope: Scope, by: str) -> list[Line]:
    """`by` is partnership, standard or month."""
    scores.refresh(scope.partnerships)
    rows = Score.objects.filter(partnership__in=scope.partnerships)
    rows = (
        rows.exclude(standard=None)
        if by == "standard" and not scope.standard
        else rows.filter(standard=scope.standard)
    )
    rows = rows.filter(month__gte=scope.first.date()) if scope.first else rows
    rows = rows.filter(month__lte=scope.last.date()) if scope.last else rows
    sums: dict[Any, Counter[str]] = defaultdict(Counter)
    for key, *totals in rows.values_list(by).annotate(*map(Sum, scores.FIGURES)):
        sums[key].update(dict(zip(scores.FIGURES, totals, strict=True)))
    for key, kind in _cases(scope, by):
        sums[key][kind] += 1
    if by == "month":
        named = {
            key: (date_format(key, "F Y"), {"from": f"{key:%Y-%m}", "to": f"{key:%Y-%m}"})
            for key in sorted(sums, reverse=True)
        }
    else:
        names: list[tuple[UUID, str]] = (
            actor.partner_choices()
            if by == "partnership"
            else list(
                Standard.objects.filter(pk__in=sums).order_by("key").values_list("pk", "name")
            )
        )
        named = {
            key: (name, {"partner" if by == "partnership" else by: str(key)})
            for key, name in names
            if key in sums
        }
    return [Line(name, scope.query() | query, sums[key]) for key, (name, query) in named.items()]


def _cases(scope: Scope, by: str) -> Iterator[tuple[Any, str]]:
    """A case counts in the month that it was opened, once for each standard that it is about."""
    cases = Dispute.objects.filter(partnership__in=scope.partnerships).annotate(
        month=TruncMonth("opened_at", tzinfo=UTC)
    )
    cases = cases.filter(batches__standard=scope.standard) if scope.standard else cases
    cases = cases.filter(opened_at__gte=scope.first) if scope.first else cases
    cases = cases.filter(opened_at__lt=months_after(scope.last, 1)) if scope.last else cases
    kinds = {
        "disputes": cases.filter(is_quarrel=True),
        "concessions": cases.filter(settlements__state="signed", settlements__outcome="concession"),
    }
    for kind, chosen in kinds.items():
        for _pk, key in chosen.values_list(
            "pk", "batches__standard" if by == "standard" else by
        ).distinct():
            yield key.date() if by == "month" else key, kind
