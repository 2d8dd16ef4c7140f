import uuid

import django.db.models.deletion
import django.db.models.functions.text
from django.db import migrations, models

import audit.clock


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("measurements", "0006_requests"),
        ("parties", "0004_invited_suppliers"),
    ]

    operations = [
        migrations.CreateModel(
            name="Palette",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("created_at", models.DateTimeField(default=audit.clock.now)),
                (
                    "buyer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="palettes",
                        to="parties.organisation",
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="PaletteColour",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField()),
                (
                    "palette",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="colours",
                        to="seasons.palette",
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="places",
                        to="measurements.standard",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PaletteRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("is_carried_over", models.BooleanField(default=False)),
                (
                    "palette",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="links",
                        to="seasons.palette",
                    ),
                ),
                (
                    "request",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="palette_links",
                        to="measurements.request",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="palette",
            constraint=models.UniqueConstraint(
                models.F("buyer"),
                django.db.models.functions.text.Lower("name"),
                name="palette_name_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="palettecolour",
            constraint=models.UniqueConstraint(fields=("palette", "standard"), name="colour_once"),
        ),
        migrations.AddConstraint(
            model_name="paletterequest",
            constraint=models.UniqueConstraint(fields=("palette", "request"), name="linked_once"),
        ),
    ]
