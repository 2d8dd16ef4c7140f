"""Rows ticked in a list, to be acted on together."""

from contextlib import suppress
from uuid import UUID

from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from colorimetry.errors import BadInput
from ui.listing import Listing, Row

MOST_SELECTED = 2000


def ticked_ids(request: HttpRequest, name: str = "selected") -> list[UUID]:
    return ids_in(request.POST if request.method == "POST" else request.GET, name)


def ids_in(data: QueryDict, name: str) -> list[UUID]:
    ids = []
    for value in data.getlist(name):
        with suppress(ValueError):
            ids.append(UUID(value))
    return ids


def selected(listing: Listing[Row]) -> list[Row]:
    """The ticked rows or, if “all” is ticked, those that the list's search and filters match.

    The page that asks for confirmation lists their ids, so that a row which arrives in the
    meantime is never acted on unseen.
    """
    rows = listing.matching
    if "everything" not in listing.request.POST:
        rows = rows.filter(pk__in=ticked_ids(listing.request))
    chosen = list(rows[: MOST_SELECTED + 1])
    if len(chosen) > MOST_SELECTED:
        raise BadInput(
            _("You can work on up to %d rows at once. Filter the list first.") % MOST_SELECTED
        )
    return chosen
