from typing import Any

from django.db import migrations

from measurements.migrations._replay import replay_of
from measurements.standings import columns

# Named here, since a later release may store more than the tables have at this point.
_OF_LOTS = (
    *("merged_into_id", "standing", "standing_json", "history_json", "outcome", "deciding_id"),
    *("attempts", "is_right_first_time", "objected", "namesakes", "is_identified", "changed_at"),
)
_OF_BATCHES = ("lot_id", "status", "attempt", "is_current", "is_scored")


def fill_in(apps: Any, _editor: Any) -> None:
    lots = apps.get_model("measurements", "Lot").objects
    for partnership, standard in lots.values_list("partnership", "standard").distinct():
        book = replay_of(apps, partnership, standard).through()
        objected, lot_rows, batch_rows = book.objected()[str(standard)], [], []
        for lot in book.lots.values():
            old = {"is_identified": False, "changed_at": lot.history.last_time}
            lot_rows.append(columns.lot_columns(lot, objected) | old)
            batch_rows += columns.batch_columns(lot, objected)
        columns.update("measurements_lot", lot_rows, _OF_LOTS)
        columns.update("measurements_batch", batch_rows, _OF_BATCHES)
    # The scores are worked out again, by the new rules, when they are next read.
    for name in ("Score", "ScoredUpTo"):
        apps.get_model("measurements", name).objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [("measurements", "0004_lot_standings")]

    operations = [migrations.RunPython(fill_in, migrations.RunPython.noop)]
