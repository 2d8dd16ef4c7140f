"""The ledger's entries about a request, which people and the worker both log."""

from collections.abc import Iterable
from typing import NamedTuple
from uuid import UUID

from audit.kinds import Kind
from audit.ledger import Event
from measurements.models import Request


def request_event(request: Request, kind: Kind, **facts: object) -> Event:
    assert request.partnership_id is not None
    named = {"request": request.pk, "name": request.standard.name}
    named |= {"material_name": request.material.name} if request.material else {}
    return Event(request.partnership_id, kind, named | facts, [request.standard_id])


def made_event(request: Request) -> Event:
    facts: dict[str, object] = {"material": request.material_id, "planned": request.is_planned}
    if request.is_planned:
        facts |= {"round": 1, "due": request.due}
        facts |= {"reference": request.reference, "owner": request.owner_id}
    return request_event(request, Kind.REQUEST_MADE, **facts)


class Place(NamedTuple):
    """Where a lab dip goes. With no request, its sender is asked."""

    request: Request | None = None
    round: int = 0

    @classmethod
    def next_in(cls, request: Request) -> "Place":
        return cls(request, request.progress.next_round)

    @property
    def request_id(self) -> str:
        return str(self.request.pk) if self.request else ""

    @property
    def needs_decision(self) -> bool:
        """Whatever the terms say. A supplier's new dip alone cannot overturn a rejected round."""
        return self.request is None or self.round > 1 or self.request.is_by_eye

    def event(self, partnership: UUID, standard: UUID, batches: Iterable[str]) -> Event:
        facts = {"round": self.round, "batches": [*batches], "needs_decision": self.needs_decision}
        if self.request:
            return request_event(self.request, Kind.OPTIONS_SENT, **facts)
        return Event(partnership, Kind.OPTIONS_SENT, facts | {"request": None}, [standard])
