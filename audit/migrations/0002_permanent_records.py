from django.db import migrations

from audit.triggers import REFUSE_CHANGE, freeze


class Migration(migrations.Migration):
    dependencies = [("audit", "0001_initial")]

    operations = [
        REFUSE_CHANGE,
        freeze("audit_log"),
        freeze("audit_entry"),
    ]
