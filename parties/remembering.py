"""Keeps parts of pages for as long as the ledgers that they follow from stand still.

Every change to a lot, batch, standard or tolerance is logged in the same transaction. So the hash
of a chain's last entry names the state of its records, and nothing has to be told of a change.
Remember nothing here that can change without an entry, and nothing with a form's token in it.
"""

from collections.abc import Callable, Iterable
from typing import TypeVar
from uuid import UUID

from django.core.cache import caches
from django.db import connection
from django.utils.timezone import get_current_timezone_name
from django.utils.translation import get_language

from evidence.canonical import digest
from parties.actors import Actor
from parties.id_lists import array_literal
from parties.models import Partnership

Made = TypeVar("Made")

_HEADS = """
    SELECT (SELECT hash FROM audit_entry WHERE log_id = log ORDER BY number DESC LIMIT 1)
    FROM unnest(%s::uuid[]) WITH ORDINALITY AS asked (log, place) ORDER BY place
"""


def _heads(logs: Iterable[UUID]) -> dict[UUID, str]:
    asked = list(dict.fromkeys(logs))
    with connection.cursor() as cursor:
        found = cursor.execute(_HEADS, [array_literal(asked)])
        return {log: head or "" for log, (head,) in zip(asked, found.fetchall(), strict=True)}


def stamps(actor: Actor, partnerships: Iterable[Partnership]) -> dict[UUID, str]:
    """For each, a text that changes with its records, its buyer's standards, or the reader.

    Take it before reading the records, so that what is kept is never older than its stamp.
    """
    wanted, own = list(partnerships), actor.organisation.pk
    heads = _heads([own, *(log for each in wanted for log in (each.pk, each.buyer_id))])
    member, zone = actor.member, get_current_timezone_name()
    reader = f"{heads[own]} {member.pk} {member.role} {get_language()} {zone}"
    return {own: reader} | {e.pk: f"{reader} {heads[e.pk]} {heads[e.buyer_id]}" for e in wanted}


def stamp_of_all(actor: Actor) -> str:
    return key_of(*stamps(actor, actor.partnerships).values())


def key_of(*parts: object) -> str:
    return digest(" ".join(map(str, parts)).encode())


def remembered(key: str, make: Callable[[], Made]) -> Made:
    if (kept := caches["pages"].get(key)) is None:
        caches["pages"].set(key, kept := [make()])
    return kept[0]  # type: ignore[no-any-return]
