import uuid

import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models

import audit.clock
from audit.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [
        ("parties", "0003_vocabulary"),
        ("tolerances", "0002_permanent_records"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="LampVersion",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=60)),
                ("number", models.PositiveIntegerField()),
                ("spectrum_json", models.TextField()),
                ("created_at", models.DateTimeField(default=audit.clock.now)),
                (
                    "buyer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lamps",
                        to="parties.organisation",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["name", "-number"],
                "constraints": [
                    models.UniqueConstraint(
                        models.F("buyer"),
                        django.db.models.functions.text.Lower("name"),
                        models.F("number"),
                        name="lamp_number_once",
                    )
                ],
            },
        ),
        freeze("tolerances_lampversion"),
    ]
