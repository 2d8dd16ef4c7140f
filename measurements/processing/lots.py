from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

from django.db import connection

from colorimetry.readings import name_key
from measurements.models import Upload

# Sorted, so that two uploads with lots in common take them in the same order and cannot deadlock.
_ADD_LOTS = """
    INSERT INTO measurements_lot AS lot
        (id, partnership_id, stage, historical, quantity, shipment, standard_id, key, name, "order")
    SELECT gen_random_uuid(), %s, %s, %s, '', '', *
    FROM unnest(%s::uuid[], %s::text[], %s::text[], %s::text[]) AS wanted (standard, key)
    ORDER BY wanted.standard, wanted.key
    ON CONFLICT ON CONSTRAINT lot_once
    DO UPDATE SET "order" = coalesce(nullif(lot."order", ''), excluded."order")
    RETURNING standard_id, key, coalesce(merged_into_id, id), "order"
"""


class WantedLot(NamedTuple):
    standard: UUID
    name: str
    order: str


class FoundLot(NamedTuple):
    id: UUID
    order: str


def find_or_add_lots(upload: Upload, wanted: Sequence[WantedLot]) -> list[FoundLot]:
    """A name that has been seen before, for this standard and stage, is the same lot."""
    keys = [(each.standard, name_key(each.name)) for each in wanted]
    first_of = dict(reversed(list(zip(keys, wanted, strict=True))))
    rows = [(*key, each.name, each.order) for key, each in first_of.items()]
    with connection.cursor() as cursor:
        scope = [upload.partnership_id, upload.stage, upload.historical]
        cursor.execute(_ADD_LOTS, [*scope, *map(list, zip(*rows, strict=True))])
        found = {(standard, key): FoundLot(*rest) for standard, key, *rest in cursor.fetchall()}
    return [found[key] for key in keys]
