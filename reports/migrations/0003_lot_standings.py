import django.db.models.deletion
import django.db.models.functions.text
from django.db import migrations, models

from audit.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0004_lot_standings"),
        ("reports", "0002_permanent_records"),
    ]

    operations = [
        migrations.AddField(
            model_name="link",
            name="shows_status",
            field=models.BooleanField(db_default=False),
        ),
        migrations.AddField(
            model_name="report",
            name="variant",
            field=models.CharField(blank=True, db_default="", max_length=64),
        ),
        migrations.CreateModel(
            name="ReportedLot",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("awaiting", "Awaiting decision"),
                            ("disputed", "In dispute"),
                            ("rejected", "Rejected"),
                            ("rework", "To be reworked"),
                            ("passed", "Passed"),
                            ("accepted", "Accepted"),
                            ("concession", "Accepted with a concession"),
                            ("withdrawn", "Withdrawn"),
                            ("historical", "Historical"),
                        ],
                        max_length=12,
                    ),
                ),
                ("readings", models.CharField(max_length=32)),
                ("order", models.TextField(blank=True)),
                ("quantity", models.TextField(blank=True)),
                ("shipment", models.TextField(blank=True)),
                ("is_covered", models.BooleanField(default=True)),
                ("was_misstated", models.BooleanField(default=False)),
                (
                    "lot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reported",
                        to="measurements.lot",
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lots",
                        to="reports.report",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        django.db.models.functions.text.Upper("shipment"),
                        condition=models.Q(("shipment", ""), _negated=True),
                        name="reported_shipment",
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("report", "lot"), name="lot_reported_once")
                ],
            },
        ),
        freeze("reports_reportedlot"),
    ]
