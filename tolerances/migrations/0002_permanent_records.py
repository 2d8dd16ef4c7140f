from django.db import migrations

from audit.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("audit", "0002_permanent_records"), ("tolerances", "0001_initial")]

    operations = [
        freeze("tolerances_tolerance"),
        freeze(
            "tolerances_toleranceversion",
            but=("state", "from_entry", "until_entry", "closing_reason"),
        ),
        freeze("tolerances_signature"),
        freeze("tolerances_lampversion"),
    ]
