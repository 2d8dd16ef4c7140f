from django.db import migrations

from audit.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("audit", "0002_permanent_records"), ("disputes", "0001_initial")]

    operations = [
        freeze("disputes_dispute", but=("state",)),
        freeze("disputes_dispute_batches"),
        freeze("disputes_comment"),
        freeze("disputes_referee", but=("organisation_id",)),
        freeze("disputes_settlement", but=("state",)),
        freeze("disputes_settlementsignature"),
    ]
