import uuid

import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models

import audit.clock


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("parties", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Tolerance",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                (
                    "partnership",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tolerances",
                        to="parties.partnership",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ToleranceVersion",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("from_entry", models.PositiveBigIntegerField(null=True)),
                ("until_entry", models.PositiveBigIntegerField(null=True)),
                ("number", models.PositiveIntegerField()),
                ("terms_json", models.TextField()),
                ("note", models.TextField(blank=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("proposed", "Awaiting signature"),
                            ("in_force", "In force"),
                            ("superseded", "Superseded"),
                            ("countered", "Replaced by another proposal"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="proposed",
                        max_length=10,
                    ),
                ),
                ("closing_reason", models.TextField(blank=True)),
                (
                    "proposed_for",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.organisation",
                    ),
                ),
                (
                    "tolerance",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="tolerances.tolerance",
                    ),
                ),
            ],
            options={
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Signature",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "meaning",
                    models.CharField(
                        choices=[
                            ("proposed", "Proposed and signed"),
                            ("agreed", "Agreed and signed"),
                        ],
                        max_length=10,
                    ),
                ),
                ("signed_at", models.DateTimeField()),
                ("entry_number", models.PositiveBigIntegerField()),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.organisation",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signatures",
                        to="tolerances.toleranceversion",
                    ),
                ),
            ],
            options={
                "ordering": ["entry_number"],
                "abstract": False,
            },
        ),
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
        migrations.AddConstraint(
            model_name="tolerance",
            constraint=models.UniqueConstraint(
                models.F("partnership"),
                django.db.models.functions.text.Lower("name"),
                name="tolerance_name_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="toleranceversion",
            constraint=models.UniqueConstraint(
                fields=("tolerance", "number"), name="terms_number_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="toleranceversion",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["proposed", "in_force"])),
                fields=("tolerance", "state"),
                name="one_proposal_and_one_in_force",
            ),
        ),
        migrations.AddConstraint(
            model_name="signature",
            constraint=models.UniqueConstraint(
                fields=("version", "organisation"), name="side_signs_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="signature",
            constraint=models.UniqueConstraint(
                fields=("version", "user"), name="person_signs_for_one_side"
            ),
        ),
    ]
