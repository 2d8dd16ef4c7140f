from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("parties", "0002_permanent_records"),
    ]

    operations = [
        migrations.AddField(
            model_name="organisation",
            name="vocabulary",
            field=models.CharField(
                choices=[
                    ("bs6923", "BS 6923: more chroma, yellower (greener)"),
                    ("nobbs", "Nobbs: possible match, more intense"),
                    ("paint", "Paint: stronger, cleaner, dirtier"),
                    ("textile", "Textiles: fuller, brighter, duller"),
                ],
                default="bs6923",
                max_length=10,
                verbose_name="words for a difference",
            ),
        ),
    ]
