"""How suppliers are doing with lab dips, counted by request."""

from collections import Counter
from datetime import UTC

from django.db.models import Count, Q, Sum
from django.db.models.functions import TruncDate, TruncMonth
from django.urls import reverse
from django.utils.translation import gettext as _

from measurements.models import Request
from measurements.models.requests import late
from parties.actors import Actor
from seasons.listings import counted
from ui.periods import months_after
from workbench.scorecards import Line, Scope, Sums, named


def headings() -> dict[str, str]:
    return {
        "requests": _("Requests"),
        "approved": _("Approved"),
        "first": _("Right first time, %"),
        "rounds": _("Rounds to approval"),
        "on_time": _("On time, %"),
        "supplier_days": _("Days with the supplier"),
        "buyer_days": _("Days with the buyer"),
    }


class DipLine(Line):
    def values(self) -> dict[str, float | None]:
        return {
            "requests": self.sums["requests"],
            "approved": self.sums["approved"],
            "first": self.ratio("right", "first", 100),
            "rounds": self.ratio("rounds_sum", "approved"),
            "on_time": self.ratio("punctual", "on_time", 100),
            "supplier_days": self.ratio("supplier_days_sum", "supplier_days"),
            "buyer_days": self.ratio("buyer_days_sum", "buyer_days"),
        }

    def url(self, key: str) -> str:
        return reverse(
            "requests", query=self.query | {"counted": key.replace("rounds", "approved")}
        )


def sums_by(scope: Scope, *by: str) -> Sums:
    among = {key: condition for key, (_label, condition) in counted().items()}
    rows = Request.objects.filter(among["requests"], partnership__in=scope.partnerships)
    rows = rows.filter(standard=scope.standard) if scope.standard else rows
    rows = rows.filter(began_at__gte=scope.first) if scope.first else rows
    rows = rows.filter(began_at__lt=months_after(scope.last, 1)) if scope.last else rows
    among["right"] = among["approved"] & Q(rounds=1)
    among["punctual"] = Q(was_on_time=True) & ~late()
    figures = {key: Count("pk", filter=each) for key, each in among.items()} | {
        "rounds_sum": Sum("rounds", filter=among["approved"], default=0),
        "supplier_days_sum": Sum("supplier_days", default=0),
        "buyer_days_sum": Sum("buyer_days", default=0),
    }
    month = TruncDate(TruncMonth("began_at", tzinfo=UTC), tzinfo=UTC)
    grouped = rows.annotate(month=month).values_list(*by)
    return {
        row[: len(by)]: Counter(dict(zip(figures, row[len(by) :], strict=True)))
        for row in grouped.annotate(**{f"_{key}": each for key, each in figures.items()})
    }


def lines(actor: Actor, scope: Scope, by: str) -> list[Line]:
    return [DipLine(*each) for each in named(actor, scope, by, sums_by(scope, by))]
