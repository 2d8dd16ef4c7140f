from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0002_permanent_records"),
    ]

    operations = [
        migrations.AddField(
            model_name="batch",
            name="culprit",
            field=models.PositiveSmallIntegerField(null=True),
        ),
    ]
