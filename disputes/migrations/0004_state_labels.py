from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("disputes", "0003_lot_standings"),
    ]

    operations = [
        migrations.AlterField(
            model_name="dispute",
            name="state",
            field=models.CharField(
                choices=[
                    ("buyer", "Waiting for the buyer"),
                    ("supplier", "Waiting for the supplier"),
                    ("settled", "Settled"),
                    ("dropped", "Not agreed"),
                    ("closed", "Closed by the side that opened it"),
                ],
                max_length=10,
            ),
        ),
    ]
