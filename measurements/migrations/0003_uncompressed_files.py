from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("measurements", "0002_permanent_records")]

    # Compressing a file keeps its sender waiting, and saves little beside the rows that it makes.
    operations = [
        migrations.RunSQL(
            "ALTER TABLE measurements_storedfile ALTER content SET STORAGE EXTERNAL",
            "ALTER TABLE measurements_storedfile ALTER content SET STORAGE EXTENDED",
        )
    ]
