"""A request's state in a word and a shape, the same on the board, in lists and at the desk."""

from datetime import date
from typing import NamedTuple, Protocol

from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from evidence.lots import words
from evidence.lots.rounds import OPEN, RequestState
from measurements.models.requests import today

_SHAPES = {"approved": "✓", "submitted": "▶", "requested": "○", "late": "!", "dropped": "–"}


class Flagged(Protocol):
    """A request from `with_flags`, or a row with these of its columns."""

    @property
    def state(self) -> str: ...
    @property
    def due(self) -> date | None: ...
    @property
    def waits(self) -> bool: ...
    @property
    def is_live(self) -> bool: ...
    @property
    def is_late(self) -> bool: ...
    @property
    def is_best_can_do(self) -> bool: ...


class Status(NamedTuple):
    style: str
    state: str
    lateness: str = ""
    note: str = ""

    def html(self) -> str:
        return format_html(
            '<span class="state {}"><span aria-hidden="true">{}</span> {}</span>{}',
            *(self.style, _SHAPES[self.style], self.lateness or self.state),
            format_html("<small>{}</small>", self.note) if self.note else "",
        )


def status_of(request: Flagged) -> Status:
    state = _(words.REQUEST_STATES[RequestState(request.state)])
    if request.state not in OPEN:
        return Status(request.state, state, note=_("Best can do") * request.is_best_can_do)
    if not request.is_live:
        return Status(
            "dropped", _("Ended"), note=_("The standard or the supplier is no longer in use")
        )
    note = _("Waits for the supplier to sign") * request.waits
    if request.is_late and request.due:
        days = (today() - request.due).days
        return Status("late", state, ngettext("%d day late", "%d days late", days) % days, note)
    return Status(request.state, state, note=note)
