from collections.abc import Sequence
from typing import NamedTuple

import orjson
from django.db import connection

from colorimetry.readings import name_key
from measurements.models import Upload
from measurements.processing.ids import new_ids

# Sorted, so that two uploads with lots in common take them in the same order and cannot deadlock.
_ADD_LOTS = """
    INSERT INTO measurements_lot AS lot
        (partnership_id, stage, historical, quantity, shipment, id, standard_id, key, name, "order")
    SELECT %s, %s, %s, '', '', *
    FROM json_to_recordset(%s) AS wanted (id uuid, standard uuid, key text, name text, "order" text)
    ORDER BY wanted.standard, wanted.key
    ON CONFLICT ON CONSTRAINT lot_once
    DO UPDATE SET "order" = coalesce(nullif(lot."order", ''), excluded."order")
    RETURNING standard_id::text, key, coalesce(merged_into_id, id)::text, "order"
"""


class WantedLot(NamedTuple):
    standard: str
    name: str
    order: str


class FoundLot(NamedTuple):
    id: str
    order: str


def find_or_add_lots(upload: Upload, wanted: Sequence[WantedLot]) -> list[FoundLot]:
    """A name that has been seen before, for this standard and stage, is the same lot."""
    keys = [(each.standard, name_key(each.name)) for each in wanted]
    first_of = dict(reversed(list(zip(keys, wanted, strict=True))))
    rows = [
        {"id": new, "standard": standard, "key": key, "name": each.name, "order": each.order}
        for ((standard, key), each), new in zip(first_of.items(), new_ids(), strict=False)
    ]
    with connection.cursor() as cursor:
        scope = [upload.partnership_id, upload.stage, upload.historical]
        cursor.execute(_ADD_LOTS, [*scope, orjson.dumps(rows).decode()])
        found = {(standard, key): FoundLot(*rest) for standard, key, *rest in cursor.fetchall()}
    return [found[key] for key in keys]
