"""Rows ticked in a list, to be acted on together."""

from contextlib import suppress
from uuid import UUID

from django.http import HttpRequest

from ui.listing import Listing, Row


def ticked_ids(request: HttpRequest, name: str = "selected") -> list[UUID]:
    ids = []
    for value in (request.POST if request.method == "POST" else request.GET).getlist(name):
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
    return list(rows[: listing.most_selected])
