from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("measurements", "0007_requests_of_old_dips")]
    operations = [
        migrations.AddField(
            model_name="upload",
            name="known_size",
            field=models.PositiveBigIntegerField(db_default=0),
        )
    ]
