"""Tags and filters that every template has."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from django import template
from django.conf import settings
from django.template import Context
from django.urls import reverse
from django.utils import formats, timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from colorimetry.conditions import Conditions
from colorimetry.illuminants import Viewing
from colorimetry.judging.rule import Outcome, rounded
from colorimetry.swatches import swatch as find_swatch
from evidence.lots import words

register = template.Library()

# A verdict is a word and a shape as well as a colour.
_SHAPES = {
    Outcome.PASS: "●",
    Outcome.MARGINAL: "▲",
    Outcome.NOT_COMPARABLE: "◇",
    Outcome.FAIL: "■",
}


@register.filter
def fixed(value: float | None, decimals: int = 2) -> str:
    if value is None:
        return "–"
    return f"{rounded(value, decimals):f}".replace("-", "−")


@register.filter
def signed(value: float | None, decimals: int = 2) -> str:
    shown = fixed(value, decimals)
    return f"+{shown}" if value is not None and rounded(value, decimals) > 0 else shown


@register.filter
def one_per_line(text: str) -> str:
    return format_html_join(mark_safe("<br>"), "{}", ((part,) for part in text.split("; ")))


@register.filter
def when(time: datetime | None) -> str:
    if not time:
        return "–"
    local = timezone.localtime(time)
    shown = formats.date_format(local, "j M Y, H:i")
    return format_html(
        '<time datetime="{}" title="{}">{}</time>', time.isoformat(), utc(time), shown
    )


@register.filter
def utc(time: datetime | None) -> str:
    return time.astimezone(UTC).strftime("%Y-%m-%d %H:%M:%S UTC") if time else "–"


@register.filter
def verdict(outcome: str) -> str:
    known = Outcome(outcome)
    return format_html(
        '<span class="verdict {}"><span aria-hidden="true">{}</span> {}</span>',
        known.value,
        _SHAPES[known],
        known.label,
    )


@register.filter
def shipping(may_ship: bool) -> str:
    return format_html(
        '<span class="verdict {}"><span aria-hidden="true">{}</span> {}</span>',
        *(("pass", "✓") if may_ship else ("fail", "✕")),
        words.shipping(may_ship),
    )


@register.simple_tag
def swatch(lab: Sequence[float] | None, viewing: Viewing, size: str = "chip") -> str:
    """An SVG, because browsers leave backgrounds out of print."""
    if lab is None:
        return format_html('<span class="swatch {} unknown" aria-hidden="true"></span>', size)
    return _swatch(tuple(lab), viewing, size)


@lru_cache(maxsize=4096)
def _swatch(lab: tuple[float, ...], viewing: Viewing, size: str) -> str:
    return format_html(
        '<svg class="swatch {}" aria-hidden="true">'
        '<rect width="100%" height="100%" fill="{}"/></svg>',
        size,
        find_swatch(lab, viewing).hex,
    )


@register.inclusion_tag("ui/sort_heading.html", takes_context=True)
def sort_heading(context: Context, key: str, label: str, style: str = "") -> dict[str, Any]:
    """A plain heading, where the table is not a listing's."""
    if "listing" not in context:
        return {"label": label, "style": style}
    sort = context["listing"].sort
    query = context["request"].GET.copy()
    query["sort"] = f"-{key}" if sort == key else key
    query.pop("page", None)
    direction = {key: "ascending", f"-{key}": "descending"}.get(sort)
    return {"label": label, "style": style, "query": query.urlencode(), "direction": direction}


@register.filter
def conditions(stated: Conditions) -> str:
    return str(stated) or _("Conditions not stated")


@register.simple_tag(takes_context=True)
def nav_link(context: Context, name: str, label: str, also: str = "") -> str:
    """It is marked as current on its own pages, and on those under `also`."""
    url = reverse(name)
    if context["request"].path.startswith((url, reverse(also) if also else url)):
        return format_html('<a href="{}" aria-current="true">{}</a>', url, label)
    return format_html('<a href="{}">{}</a>', url, label)


@register.simple_tag
def is_demo() -> bool:
    return bool(settings.DEMO)


@register.simple_tag
def sends_mail() -> bool:
    return bool(settings.SENDS_MAIL)
