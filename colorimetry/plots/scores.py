"""Suppliers ranked by one figure, and that figure month by month."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from colorimetry.plots.canvas import INK, MUTED, Panel, picture, text

_ROW, _LONGEST_NAME = 24, 24


class Score(NamedTuple):
    name: str
    value: float | None
    shown: str
    url: str


def _linked(score: Score, drawn: str) -> str:
    """The table beside each plot is the way in by keyboard."""
    title = escape(f"{score.name}: {score.shown}")
    return f'<a href="{escape(score.url)}" tabindex="-1"><title>{title}</title>{drawn}</a>'


def ranking(title: str, scores: Sequence[Score], most: float) -> str:
    """In the order given."""
    panel = Panel(170, 4, 210, _ROW * len(scores), (0, most), (0, 1))
    for place, score in enumerate(scores):
        top, end = panel.top + _ROW * place, panel.x(score.value or 0)
        name = (
            score.name
            if len(score.name) <= _LONGEST_NAME
            else score.name[: _LONGEST_NAME - 1] + "…"
        )
        size = f'width="{max(end - panel.left, 1):.1f}" height="{_ROW - 10}"'
        bar = f'<rect x="{panel.left}" y="{top + 5}" {size} fill="{MUTED}"/>'
        labels = text(panel.left - 6, top + 16, name, "end", INK)
        panel.parts.append(
            _linked(score, bar + labels + text(end + 5, top + 16, score.shown, "start"))
        )
    return picture(430, int(panel.bottom) + 6, title, [panel])


def over_time(title: str, months: Sequence[Score], most: float) -> str:
    """`months` has every month of the period. One with no value leaves a gap."""
    panel = Panel(34, 22, 256, 90, (-0.5, len(months) - 0.5), (0, 1.08 * most))
    panel.grid(across=False, rows=3)
    panel.caption(title)
    places = [
        (at, float("nan") if each.value is None else each.value) for at, each in enumerate(months)
    ]
    panel.line(places, INK, 1.5)
    for at, each in enumerate(months):
        if each.value is not None:
            centre = f'cx="{panel.x(at):.1f}" cy="{panel.y(each.value):.1f}"'
            panel.parts.append(_linked(each, f'<circle {centre} r="3.5" fill="{INK}"/>'))
    panel.parts.append(text(panel.left, panel.bottom + 14, months[0].name, "start"))
    if len(months) > 1:
        panel.parts.append(text(panel.right, panel.bottom + 14, months[-1].name, "end"))
    return picture(300, 134, title, [panel])
