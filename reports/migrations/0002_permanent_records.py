from django.db import migrations

from audit.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("audit", "0002_permanent_records"), ("reports", "0001_initial")]

    operations = [
        freeze("reports_report"),
        freeze("reports_link", but=("revoked_at",)),
    ]
