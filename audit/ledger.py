"""Appends to the hash chains, and checks them."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import tee
from typing import Any
from uuid import UUID

from django.db import connection
from django.utils.translation import gettext as _

from audit import clock
from audit.kinds import Kind
from audit.models import Entry, Log
from evidence.canonical import canonical, digest, timestamp
from evidence.entries import BrokenChain, Head, Header, follow_chain


@dataclass(frozen=True, slots=True)
class Event:
    """An entry to be. People appear in `facts` by id only, so that a name can be erased."""

    log: UUID
    kind: Kind
    facts: dict[str, Any]
    standards: Iterable[UUID] = ()
    tolerances: Iterable[UUID] = ()


@dataclass(frozen=True, slots=True)
class Author:
    """Who acted, for which organisation, and through which API token if any."""

    user: UUID
    organisation: UUID
    token: UUID | None = None


def lock(logs: Iterable[UUID]) -> None:
    """Hold these chains until the transaction ends. Id order keeps two lockers from deadlock."""
    list(Log.objects.filter(pk__in=set(logs)).order_by("pk").select_for_update(no_key=True))


def head(log: UUID) -> Head:
    last = Entry.objects.filter(log=log).order_by("-number").values_list("number", "hash").first()
    return Head(*last) if last else Head()


def append(author: Author | None, events: Sequence[Event]) -> list[Entry]:
    """Log `events` in the caller's transaction, whose slow work should be done by now.

    An author of None is the worker.
    """
    logs = {event.log for event in events}
    lock(logs)
    heads = {log: head(log) for log in logs}
    time = clock.now()
    acting: dict[str, Any] = {"organisation": author.organisation} if author else {}
    if author and author.token:
        acting["token"] = author.token
    entries = []
    for event in events:
        body = canonical(_plain(event.facts | acting))
        header = Header(
            log=str(event.log),
            number=heads[event.log].number + 1,
            time=timestamp(time),
            kind=event.kind.value,
            actor=str(author.user) if author else None,
            standards=sorted(set(map(str, event.standards))),
            tolerances=sorted(set(map(str, event.tolerances))),
            body=digest(body),
            previous=heads[event.log].hash,
        )
        header_bytes = header.to_bytes()
        heads[event.log] = Head(header.number, digest(header_bytes))
        entries.append(
            Entry(
                log_id=event.log,
                number=header.number,
                header=header_bytes,
                body=body,
                hash=digest(header_bytes),
                time=time,
                kind=header.kind,
                actor=author.user if author else None,
                standards=header.standards,
                tolerances=header.tolerances,
            )
        )
    return Entry.objects.bulk_create(entries, batch_size=1000)


def _plain(facts: dict[str, Any]) -> Any:
    return json.loads(json.dumps(facts, default=str, allow_nan=False))


# Pages show the columns, so those must say what the header says.
_WITH_COLUMNS = """
    SELECT header, body, hash, number, kind, actor::text, standards::text[], tolerances::text[],
        to_char(time AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')
    FROM audit_entry WHERE log_id = %s AND number > %s ORDER BY number LIMIT 10000
"""


def verify(log: UUID) -> Head:
    """Recompute the whole chain from its stored bytes. Raises BrokenChain."""
    rows, again = tee(_rows(log))
    last = None
    for (header, found), row in zip(
        follow_chain(str(log), (row[:2] for row in rows)), again, strict=True
    ):
        last = (
            found,
            header.number,
            header.kind,
            header.actor,
            header.standards,
            header.tolerances,
            header.time,
        )
        if row[2:] != last:
            raise BrokenChain(header.number, _("its index no longer matches its header."))
    return Head(last[1], last[0]) if last else Head()


def _rows(log: UUID) -> Iterator[tuple[Any, ...]]:
    after = 0
    with connection.cursor() as cursor:
        while rows := cursor.execute(_WITH_COLUMNS, [log, after]).fetchall():
            yield from rows
            after = rows[-1][3]
