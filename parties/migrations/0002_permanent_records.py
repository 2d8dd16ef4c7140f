from django.db import migrations

from audit.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("audit", "0002_permanent_records"), ("parties", "0001_initial")]

    operations = [
        freeze("parties_partnership", but=("ended_at", "receipt_number", "receipt_at")),
    ]
