from django.db import migrations

from audit.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("audit", "0002_permanent_records"), ("measurements", "0001_initial")]

    operations = [
        freeze("measurements_standard", but=("retired_at",)),
        freeze("measurements_standardversion"),
        freeze(
            "measurements_assignment", but=("state", "from_entry", "until_entry", "closing_reason")
        ),
        freeze("measurements_storedfile"),
        freeze(
            "measurements_upload",
            but=(
                "status",
                "answers",
                "format",
                "layout",
                "total",
                "passes",
                "counts",
                "feedback",
                "is_shared",
                "tries",
                "woken_at",
            ),
        ),
        freeze("measurements_lot", but=("order", "quantity", "shipment", "merged_into_id")),
        freeze("measurements_batch", but=("lot_id", "status", "settled_as", "copy_of_id")),
        freeze("measurements_measurement"),
        freeze("measurements_verdict"),
        freeze("measurements_decision"),
        freeze("measurements_withdrawal"),
        freeze("measurements_goodsin", but=("withdrawn_because",)),
    ]
