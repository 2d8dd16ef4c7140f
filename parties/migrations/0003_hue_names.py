from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("parties", "0002_permanent_records"),
    ]

    operations = [
        migrations.AddField(
            model_name="organisation",
            name="names_two_hues",
            field=models.BooleanField(
                db_default=False,
                default=False,
                verbose_name="on pages, give both of BS 6923's names for a hue, such as “yellower (greener)”",
            ),
        ),
        migrations.AlterField(
            model_name="organisation",
            name="vocabulary",
            field=models.CharField(
                choices=[
                    ("bs6923", "BS 6923: lighter, more chroma, yellower"),
                    ("nobbs", "Nobbs: possible match, more intense"),
                    ("paint", "Paint: stronger, cleaner, dirtier"),
                    ("textile", "Textiles: fuller, brighter, duller"),
                ],
                default="bs6923",
                max_length=10,
                verbose_name="words for a colour difference",
            ),
        ),
        migrations.AlterField(
            model_name="user",
            name="notices",
            field=models.CharField(
                choices=[
                    ("each", "At once: one email for each upload"),
                    ("daily", "Once a day, in one email"),
                    ("never", "Never"),
                ],
                default="each",
                max_length=5,
                verbose_name="email me about my tasks",
            ),
        ),
    ]
