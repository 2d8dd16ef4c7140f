import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import audit.clock
from audit.triggers import freeze, refreeze


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0005_standings_of_old_lots"),
        ("parties", "0004_invited_suppliers"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="StandardName",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("key", models.TextField()),
            ],
        ),
        migrations.AddField(
            model_name="score",
            name="is_dip",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="standard",
            name="code",
            field=models.CharField(blank=True, db_default="", max_length=50),
        ),
        migrations.AddField(
            model_name="upload",
            name="material",
            field=models.CharField(blank=True, db_default="", max_length=200),
        ),
        migrations.AlterField(
            model_name="lot",
            name="standing",
            field=models.CharField(
                choices=[
                    ("awaiting", "Awaiting decision"),
                    ("disputed", "In dispute"),
                    ("rejected", "Rejected"),
                    ("rework", "To be reworked"),
                    ("passed", "Passed"),
                    ("accepted", "Accepted"),
                    ("concession", "Accepted with a concession"),
                    ("not_chosen", "Not chosen"),
                    ("withdrawn", "Withdrawn"),
                    ("historical", "Historical"),
                ],
                db_default="awaiting",
                max_length=12,
            ),
        ),
        migrations.CreateModel(
            name="Material",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("code", models.CharField(blank=True, max_length=50, verbose_name="code")),
                ("key", models.TextField()),
                ("code_key", models.TextField(blank=True)),
                (
                    "is_by_eye",
                    models.BooleanField(default=False, verbose_name="judged by eye only"),
                ),
                ("is_listed", models.BooleanField(default=True)),
                (
                    "buyer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="materials",
                        to="parties.organisation",
                    ),
                ),
            ],
            options={
                "ordering": ["key"],
            },
        ),
        migrations.CreateModel(
            name="Request",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("waits", models.BooleanField(default=False)),
                ("tolerance_name", models.CharField(blank=True, max_length=100)),
                ("began_at", models.DateTimeField(default=audit.clock.now)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("requested", "Requested"),
                            ("submitted", "Submitted"),
                            ("approved", "Approved"),
                            ("dropped", "Dropped"),
                        ],
                        default="requested",
                        max_length=10,
                    ),
                ),
                ("is_planned", models.BooleanField(default=False)),
                ("reference", models.CharField(blank=True, max_length=200)),
                ("round", models.PositiveIntegerField(default=1)),
                ("due", models.DateField(null=True)),
                ("rounds", models.PositiveIntegerField(default=0)),
                ("since", models.DateTimeField(null=True)),
                ("best_batch", models.UUIDField(null=True)),
                ("best_de", models.FloatField(null=True)),
                ("best_outcome", models.CharField(blank=True, max_length=15)),
                ("is_best_can_do", models.BooleanField(default=False)),
                ("was_on_time", models.BooleanField(null=True)),
                ("supplier_days", models.FloatField(null=True)),
                ("buyer_days", models.FloatField(null=True)),
                ("record_json", models.TextField(blank=True)),
                ("progress_json", models.TextField(default="{}")),
                (
                    "buyer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="parties.organisation",
                    ),
                ),
                (
                    "invitation",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.invitation",
                    ),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.member",
                    ),
                ),
                (
                    "material",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="measurements.material",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "partnership",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="parties.partnership",
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="measurements.standard",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="lot",
            name="request",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="lots",
                to="measurements.request",
            ),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(
                condition=models.Q(("request", None), _negated=True),
                fields=["request"],
                name="lot_of_request",
            ),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(
                condition=models.Q(("historical", False), ("request", None), ("stage", "lab_dip")),
                fields=["partnership"],
                name="lot_unplaced",
            ),
        ),
        migrations.AddField(
            model_name="standardname",
            name="buyer",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="parties.organisation",
            ),
        ),
        migrations.AddField(
            model_name="standardname",
            name="standard",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="other_names",
                to="measurements.standard",
            ),
        ),
        migrations.AddConstraint(
            model_name="material",
            constraint=models.UniqueConstraint(fields=("buyer", "key"), name="material_once"),
        ),
        migrations.AddIndex(
            model_name="request",
            index=models.Index(fields=["buyer", "state"], name="request_queue"),
        ),
        migrations.AddIndex(
            model_name="request",
            index=models.Index(
                condition=models.Q(("waits", True)), fields=["began_at"], name="request_waiting"
            ),
        ),
        migrations.AddConstraint(
            model_name="request",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("partnership__isnull", False),
                    models.Q(("invitation__isnull", False), ("waits", True)),
                    _connector="OR",
                ),
                name="request_has_a_supplier",
            ),
        ),
        migrations.AddConstraint(
            model_name="standardname",
            constraint=models.UniqueConstraint(fields=("key", "buyer"), name="other_name_once"),
        ),
        refreeze("measurements_standard", was=("retired_at",), also=("name", "key", "code")),
        freeze("measurements_standardname"),
        refreeze(
            "measurements_lot",
            was=(
                *(
                    "order",
                    "quantity",
                    "shipment",
                    "merged_into_id",
                    "is_identified",
                    "is_certified",
                ),
                *(
                    "changed_at",
                    "standing",
                    "standing_json",
                    "history_json",
                    "outcome",
                    "deciding_id",
                ),
                *("attempts", "is_right_first_time", "objected", "namesakes"),
            ),
            also=("request_id",),
        ),
        freeze(
            "measurements_request",
            but=(
                *(
                    "partnership_id",
                    "waits",
                    "state",
                    "is_planned",
                    "reference",
                    "owner_id",
                    "round",
                ),
                *(
                    "due",
                    "rounds",
                    "since",
                    "best_batch",
                    "best_de",
                    "best_outcome",
                    "is_best_can_do",
                ),
                *("was_on_time", "supplier_days", "buyer_days", "record_json", "progress_json"),
            ),
        ),
    ]
