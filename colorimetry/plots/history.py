"""A standard's batches in order, each by the share of its tolerance that it used."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from colorimetry.i18n import gettext as _
from colorimetry.rule import Outcome

WIDTH, HEIGHT = 900, 220
LEFT, RIGHT, TOP, BOTTOM = 52, 16, 14, 26
# Further out, one wild lot would flatten all the others, so it is drawn on the top edge.
MOST_SHARE = 300

_MARKS = {
    Outcome.PASS: '<circle r="4" fill="#1d6b3f"/>',
    Outcome.MARGINAL: '<path d="M0-5 5 4H-5Z" fill="#8a5a00"/>',
    Outcome.FAIL: '<rect x="-4" y="-4" width="8" height="8" fill="#b3261e"/>',
    Outcome.NOT_COMPARABLE: '<path d="M0-5 5 0 0 5-5 0Z" fill="#fff" stroke="#555"/>',
}


@dataclass(frozen=True, slots=True)
class Point:
    # In percent; None where there is no dE.
    share: float | None
    outcome: Outcome
    label: str
    date: str
    url: str
    # The tolerance version that judged it, so that a change of terms can be marked.
    terms: str


def history(points: Sequence[Point]) -> str:
    highest = max((point.share or 0 for point in points), default=0)
    top = min(MOST_SHARE, max(150, -(-int(highest) // 50) * 50))
    pitch = (WIDTH - LEFT - RIGHT) / max(len(points), 1)

    def y(share: float) -> float:
        return TOP + (HEIGHT - TOP - BOTTOM) * (1 - min(share, top) / top)

    parts = []
    for share in range(0, top + 1, 50):
        stroke = "#333" if share == 100 else "#ddd"
        parts.append(f'<path d="M{LEFT} {y(share):.1f}H{WIDTH - RIGHT}" stroke="{stroke}"/>')
        label = _("limit") if share == 100 else f"{share} %"
        parts.append(_text(LEFT - 8, y(share) + 4, label, "end"))
    for index, point in enumerate(points):
        x = LEFT + pitch * (index + 0.5)
        if index and point.terms != points[index - 1].terms:
            edge = f"M{x - pitch / 2:.1f} {TOP}V{HEIGHT - BOTTOM}"
            title = f"<title>{escape(point.terms)}</title>"
            parts.append(f'<path d="{edge}" stroke="#777" stroke-dasharray="3 3">{title}</path>')
        parts.append(
            f'<a href="{escape(point.url)}" tabindex="-1"><title>{escape(point.label)}</title>'
            f'<g transform="translate({x:.1f} {y(point.share or 0):.1f})">'
            f"{_MARKS[point.outcome]}</g></a>"
        )
    if points:
        parts.append(_text(LEFT, HEIGHT - 6, points[0].date, "start"))
        parts.append(_text(WIDTH - RIGHT, HEIGHT - 6, points[-1].date, "end"))
    name = escape(_("Share of the tolerance used by each batch, oldest first"))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" class="plot" '
        f'role="group" aria-label="{name}" font-size="12">{"".join(parts)}</svg>'
    )


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="#555">{escape(text)}</text>'
