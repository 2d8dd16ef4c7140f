"""What a report states of a lot, which the verifier and the report's own page hold it to."""

from typing import NamedTuple

from evidence.canonical import canonical, digest
from evidence.lots.history import LotRecord
from evidence.lots.standing import may_ship


class Stated(NamedTuple):
    id: str
    name: str
    standing: str
    may_ship: bool
    # A digest of which readings were current.
    readings: str


def stated_of(lot: LotRecord, state: str) -> Stated:
    readings = digest(canonical(sorted(each.id for each in lot.history.current().values())))
    return Stated(lot.id, lot.name, str(state), may_ship(lot.stage, state), readings[:32])
