from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("disputes", "0002_permanent_records"),
    ]

    operations = [
        migrations.AlterField(
            model_name="dispute",
            name="state",
            field=models.CharField(
                choices=[
                    ("buyer", "The buyer's move"),
                    ("supplier", "The supplier's move"),
                    ("settled", "Settled"),
                    ("dropped", "Not agreed"),
                    ("closed", "Closed by the side that opened it"),
                ],
                max_length=10,
            ),
        ),
    ]
