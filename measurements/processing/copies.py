"""Flags a batch whose reading an earlier, standing batch of the partnership also has."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from uuid import UUID

from django.db import connection

from measurements.models import Batch, Upload

# One table to a query, and by an index: a join's plan can be quadratic during a first import,
# while PostgreSQL still takes the tables to be empty.
_SHARED = """
    SELECT batches FROM unnest(%s::uuid[]) AS wanted,
    LATERAL (
        SELECT array_agg(batch_id) AS batches FROM measurements_measurement
        WHERE fingerprint = wanted
    ) AS found
    WHERE cardinality(batches) > 1
"""


def flag_copies(upload: Upload, prints: Mapping[str, Sequence[str]]) -> None:
    """`prints` has the fingerprints of each new batch."""
    wanted = ",".join({each for its in prints.values() for each in its})
    with connection.cursor() as cursor:
        groups = [set(batches) for (batches,) in cursor.execute(_SHARED, [f"{{{wanted}}}"])]
    if not groups:
        return
    candidates = Batch.objects.filter(pk__in=set().union(*groups))
    columns = ("pk", "partnership", "status", "copy_of", "received_at", "row")
    places = {
        pk: (str(pk) in prints, received_at, row)
        for pk, partnership, status, copy_of, received_at, row in candidates.values_list(*columns)
        if partnership == upload.partnership_id and status != "withdrawn" and copy_of is None
    }
    copies: dict[UUID, set[UUID]] = defaultdict(set)
    for group in groups:
        original = min(group & places.keys(), key=places.__getitem__)
        copies[original] |= {each for each in group if str(each) in prints} - {original}
    for original, its in copies.items():
        Batch.objects.filter(pk__in=its).update(copy_of=original)
