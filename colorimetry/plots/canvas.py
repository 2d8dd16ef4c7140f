"""Axes, lines and marks. Only presentation attributes are used, so that a PDF looks the same."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats
from colorimetry.i18n import localised
from colorimetry.judging.rule import Outcome

INK, MUTED, GRID, WARNING = "#1e1e1e", "#5c5c5c", "#e0e0e0", "#8a5a00"
_FONTS = "system-ui, 'Noto Sans', 'DejaVu Sans', sans-serif"
# Each a colour and a path about the origin: a verdict is a shape as well as a colour.
_MARKS = {
    Outcome.PASS: ("#1d6b3f", "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"),
    Outcome.MARGINAL: (WARNING, "m0-5 5 9h-10z"),
    Outcome.FAIL: ("#b3261e", "m-4-4h8v8h-8z"),
    Outcome.NOT_COMPARABLE: (MUTED, "m0-5 5 5-5 5-5-5z"),
}
_SMALL_MARKS = {
    Outcome.PASS: "m-2 0a2 2 0 1 0 4 0a2 2 0 1 0-4 0",
    Outcome.MARGINAL: "m0-2.5 2.5 4.5h-5z",
    Outcome.FAIL: "m-2-2h4v4h-4z",
    Outcome.NOT_COMPARABLE: "m0-2.5 2.5 2.5-2.5 2.5-2.5-2.5z",
}
_KINDS = {outcome: place for place, outcome in enumerate(_MARKS)}
CROWDED = 200

Span = tuple[float, float]
Values = TypeVar("Values", float, Floats)


@dataclass(frozen=True, slots=True)
class Mark:
    outcome: Outcome
    label: str = ""
    url: str = ""
    # Written beside it.
    tag: str = ""


def ticks(low: float, high: float, about: int = 5) -> list[float]:
    rough = (high - low) / about
    power = 10 ** math.floor(math.log10(rough))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
    return [round(at * step, 9) for at in range(math.ceil(low / step), math.floor(high / step) + 1)]


def text(x: float, y: float, words: str, anchor: str = "middle", fill: str = MUTED) -> str:
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{fill}">{escape(words)}</text>'
    )


@dataclass
class Panel:
    """A rectangle of the picture, with the spans of values that it shows."""

    left: float
    top: float
    width: float
    height: float
    xs: Span
    ys: Span
    parts: list[str] = field(default_factory=list)

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def x(self, value: Values) -> Values:
        return self.left + self.width * (value - self.xs[0]) / (self.xs[1] - self.xs[0])

    def y(self, value: Values) -> Values:
        return self.bottom - self.height * (value - self.ys[0]) / (self.ys[1] - self.ys[0])

    def holds(self, x: float, y: float) -> bool:
        return self.xs[0] <= x <= self.xs[1] and self.ys[0] <= y <= self.ys[1]

    def grid(self, *, across: bool = True, rows: int = 5) -> None:
        frame = f'x="{self.left}" y="{self.top}" width="{self.width}" height="{self.height}"'
        self.parts.append(f'<rect {frame} fill="#fff" stroke="#c8c8c8"/>')
        for value in ticks(*self.ys, rows):
            self.line([(self.xs[0], value), (self.xs[1], value)], GRID if value else "#999")
            self.parts.append(text(self.left - 5, self.y(value) + 4, _number(value), "end"))
        for value in ticks(*self.xs) if across else ():
            self.line([(value, self.ys[0]), (value, self.ys[1])], GRID if value else "#999")
            self.parts.append(text(self.x(value), self.bottom + 14, _number(value)))

    def line(
        self,
        points: ArrayLike,
        stroke: str = INK,
        width: float = 1,
        dash: str = "",
        title: str = "",
    ) -> None:
        """What lies outside the panel is left out, and never bent to fit."""
        path, is_drawing = [], False
        for x, y in floats(points).reshape(-1, 2).tolist():
            if is_inside := self.holds(x, y):
                path.append(f"{'L' if is_drawing else 'M'}{self.x(x):.1f} {self.y(y):.1f}")
            is_drawing = is_inside
        dashes = f' stroke-dasharray="{dash}"' if dash else ""
        named = f"<title>{escape(title)}</title>" if title else ""
        if path:
            style = f'fill="none" stroke="{stroke}" stroke-width="{width}"{dashes}'
            self.parts.append(f'<path d="{"".join(path)}" {style}>{named}</path>')

    def marks(self, places: Iterable[Sequence[float]] | Floats, marks: Sequence[Mark]) -> None:
        """One that lies beyond the panel is drawn hollow, on its edge."""
        values = floats(places if isinstance(places, np.ndarray) else list(places)).reshape(-1, 2)
        ends = floats([self.xs, self.ys]).T
        x, y = (kept := np.clip(values, *ends)).T
        spots, are_inside = np.column_stack([self.x(x), self.y(y)]), (kept == values).all(axis=1)
        is_crowded = len(marks) > CROWDED
        looks = {outcome: _looks(outcome, is_crowded) for outcome in _KINDS}
        # Thousands of bare marks are written in bulk, beneath those that are links.
        bare = np.array([_KINDS[e.outcome] if not (e.url or e.tag) else -1 for e in marks], int)
        bare = bare if is_crowded else np.full(len(marks), -1)
        for outcome, (shape, styles) in looks.items():
            for is_inside, style in enumerate(styles):
                if len(its := spots[(bare == _KINDS[outcome]) & (are_inside == is_inside)]):
                    paths = f'<path d="M%.1f %.1f{shape}"/>' * len(its) % (*its.ravel().tolist(),)
                    self.parts.append(f"<g {style}>{paths}</g>")
        for at in np.flatnonzero(bare < 0).tolist():
            (across, down), mark = spots[at].tolist(), marks[at]
            shape, styles = looks[mark.outcome]
            drawn = f'<path d="M{across:.1f} {down:.1f}{shape}" {styles[int(are_inside[at])]}/>'
            if mark.url:
                # The table beside each plot is the way in by keyboard.
                link = f'href="{escape(mark.url)}" tabindex="-1"'
                drawn = f"<a {link}><title>{escape(mark.label)}</title>{drawn}</a>"
            self.parts.append(drawn)
            if mark.tag:
                self.parts.append(text(across + 7, down - 5, mark.tag, "start", INK))

    def label(self, across: float, down: float, words: str, fill: str = MUTED) -> None:
        """At a share of the panel's width and height, kept clear of its edges."""
        anchor = "start" if across == 0 else "end" if across == 1 else "middle"
        x, y = self.left + 5 + (self.width - 10) * across, self.top + 13 + (self.height - 19) * down
        self.parts.append(text(x, y, words, anchor, fill))

    def caption(self, words: str) -> None:
        self.parts.append(text(self.left, self.top - 6, words, "start", INK))


def _looks(outcome: Outcome, is_crowded: bool) -> tuple[str, tuple[str, str]]:
    """Its shape, and its style when hollow and when filled."""
    (colour, shape), opacity = _MARKS[outcome], ' fill-opacity=".6"' * is_crowded
    styles = f'fill="#fff" stroke="{colour}"{opacity}', f'fill="{colour}"{opacity}'
    return _SMALL_MARKS[outcome] if is_crowded else shape, styles


def _number(value: float) -> str:
    return localised(f"{value + 0.0:g}".replace("-", "−"))


def reach(values: ArrayLike, least: float, most: float = math.inf) -> float:
    """Half the width of a view about zero. One wild lot must not flatten all the others."""
    sizes = np.abs(floats(values))
    return float(min(max(least, 1.12 * sizes.max(initial=0)), most))


def picture(width: int, height: int, name: str, panels: Iterable[Panel]) -> str:
    parts = "".join(part for panel in panels for part in panel.parts)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'class="plot" role="group" aria-label="{escape(name)}" font-family="{_FONTS}" '
        f'font-size="11">{parts}</svg>'
    )
