"""The page parts that come once in each row of a list. A template each would be slower."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from django import template
from django.template import Context
from django.utils.html import format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from colorimetry.illuminants import Viewing
from colorimetry.judging.checks import Check
from colorimetry.judging.deciding_figure import Figure
from colorimetry.judging.rule import Outcome
from colorimetry.swatches import swatch as find_swatch
from evidence.lots import words
from ui.addresses import address_of_page
from ui.glossary import TERMS
from ui.markup import html

register = template.Library()

_OPTION = '<option value="{}"{}>{}</option>'
# A verdict is a word and a shape as well as a colour.
_SHAPES = {
    Outcome.PASS: "●",
    Outcome.MARGINAL: "▲",
    Outcome.NOT_COMPARABLE: "◇",
    Outcome.FAIL: "■",
}


@register.filter
def verdict(outcome: str, label: str = "") -> str:
    known = Outcome(outcome)
    return html(
        '<span class="verdict {}"><span aria-hidden="true">{}</span> {}</span>',
        known.value,
        _SHAPES[known],
        label or known.label,
    )


@register.filter
def verdict_shape(outcome: str | None) -> str:
    """Where there is no room for the word, which a screen reader still gets."""
    if not outcome:
        return ""
    known = Outcome(outcome)
    shape = '<span class="verdict {}" role="img" aria-label="{}">{}</span>'
    return html(shape, known.value, known.label, _SHAPES[known])


@register.filter
def shipping(may_ship: bool, label: str = "") -> str:
    return html(
        '<span class="verdict {}"><span aria-hidden="true">{}</span> {}</span>',
        *(("pass", "✓") if may_ship else ("fail", "✕")),
        label or words.shipping(may_ship),
    )


@register.simple_tag
def tally_of(outcomes: Sequence[tuple[str, int]]) -> str:
    counts = (html("<span><b>{}</b> {}</span>", count, verdict(each)) for each, count in outcomes)
    return html('<span class="tally">{}</span>', mark_safe("".join(counts)))


@register.simple_tag
def stated_standing(cell: dict[str, Any]) -> str:
    """As a report words it, with a line for each of its languages."""
    lines = zip(cell["shipping"].splitlines(), cell["text"].splitlines(), strict=False)
    parts = ((shipping(cell["may_ship"], ships), label) for ships, label in lines)
    return format_html_join(mark_safe("<br>"), "{} · {}", parts)


@register.simple_tag
def swatch(lab: Sequence[float] | None, viewing: Viewing, size: str = "chip") -> str:
    """An SVG, because browsers leave backgrounds out of print."""
    if lab is None:
        return html('<span class="swatch {} unknown" aria-hidden="true"></span>', size)
    return _swatch(tuple(lab), viewing, size)


@lru_cache(maxsize=4096)
def _swatch(lab: tuple[float, ...], viewing: Viewing, size: str) -> str:
    return html(
        '<svg class="swatch {}" aria-hidden="true">'
        '<rect width="100%" height="100%" fill="{}"/></svg>',
        size,
        find_swatch(lab, viewing).hex,
    )


@register.simple_tag
def swatch_pair(
    standard: Sequence[float] | None,
    batch: Sequence[float] | None,
    viewing: Viewing,
    size: str = "chip",
) -> str:
    """With nothing between the two, because a gap hides a small difference."""
    return html("{}{}", swatch(standard, viewing, size), swatch(batch, viewing, size))


@register.simple_tag(takes_context=True)
def sort_heading(context: Context, key: str, label: str, style: str = "") -> str:
    """A plain heading, where the table is not a listing's."""
    if not context.get("listing"):
        return html('<th scope="col" class="{}">{}</th>', style, label)
    sort, query = context["listing"].sort, context["request"].GET.copy()
    query["sort"] = f"-{key}" if sort == key else key
    query.pop("page", None)
    direction = {key: "ascending", f"-{key}": "descending"}.get(sort)
    return html(
        '<th scope="col" class="{}"{}><a href="?{}">{}</a></th>',
        style,
        html(' aria-sort="{}"', direction) if direction else "",
        query.urlencode(),
        label,
    )


@register.simple_tag
def figure_cells(figure: Figure | None, direction: str, style: str = "") -> str:
    """The value that decided a verdict, and then its direction and limit. A phone has one cell."""
    value, method, check = "–", "", ""
    if figure:
        value, (method, check) = figure.value or "–", _described(figure.check, get_language())
    return html(
        '<td class="number {}"><b>{}</b><small class="phone">{}<br>{}</small></td>'
        '<td class="wide">{}<small>{}</small></td>',
        *(style, value, method, direction, direction, check),
    )


@lru_cache(maxsize=256)
def _described(check: Check, _language: str) -> tuple[str, str]:
    return check.method, check.in_words


@register.simple_tag
def link(record: Any, label: object = "") -> str:
    return html('<a href="{}">{}</a>', record.get_absolute_url(), label or record)


@register.simple_tag
def tick(pk: object, label: object) -> str:
    box = '<input type="checkbox" name="selected" value="{}" aria-label="{}">'
    return html(box, pk, label)


@register.simple_tag
def options(choices: Iterable[tuple[Any, Any]], chosen: object = None) -> str:
    picked = str(chosen)
    listed = [html(_OPTION, value, " selected" * (str(value) == picked), e) for value, e in choices]
    return mark_safe("".join(listed))


@register.simple_tag
def option_groups(groups: Iterable[tuple[str | None, list[dict[str, Any]], int]]) -> str:
    """As a `Select` widget gives them."""
    drawn = []
    for label, its, _place in groups:
        listed = (html(_OPTION, e["value"], " selected" * e["selected"], e["label"]) for e in its)
        inside = mark_safe("".join(listed))
        drawn.append(html('<optgroup label="{}">{}</optgroup>', label, inside) if label else inside)
    return mark_safe("".join(drawn))


@register.simple_tag
def term(key: str, label: str = "") -> str:
    """A word of the trade, linked to the glossary."""
    found = TERMS[key]
    return html(
        '<a class="term" href="{}#{}" title="{}">{}</a>',
        address_of_page("glossary"),
        key,
        found.meaning,
        label or found.name,
    )


@register.simple_tag
def terms_used(*keys: str) -> str:
    links = format_html_join(" ", "{}", ((term(key),) for key in keys))
    return html('<p class="links terms">{} {}</p>', _("Words explained:"), links)


@register.simple_tag(takes_context=True)
def export_query(
    context: Context, file_format: str, upload: object = "", standard: object = ""
) -> str:
    """The list's own search and filters, for all its pages."""
    query = context["request"].GET.copy()
    query.pop("page", None)
    for name, value in (("format", file_format), ("upload", upload), ("standard", standard)):
        if value:
            query[name] = str(value)
    return f"?{query.urlencode()}"


@register.simple_tag(takes_context=True)
def refreshing(context: Context, element: str, trigger: str, path: str = "") -> str:
    """The attributes with which an element replaces itself, while a worker is busy."""
    request = context["request"]
    return html(
        'hx-get="{}?{}" hx-trigger="{}" hx-select="{}" hx-swap="outerHTML"',
        *(path or request.path, request.GET.urlencode(), trigger, element),
    )
