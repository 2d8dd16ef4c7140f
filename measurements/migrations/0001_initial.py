import uuid

import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.db.models.deletion
import django.db.models.functions.comparison
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import audit.clock


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("parties", "0001_initial"),
        ("tolerances", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("row", models.PositiveIntegerField()),
                ("name", models.CharField(max_length=200)),
                ("lot_name", models.CharField(max_length=200)),
                (
                    "stage",
                    models.CharField(
                        choices=[("lab_dip", "Lab dip"), ("bulk", "Bulk")], max_length=10
                    ),
                ),
                ("received_at", models.DateTimeField()),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("fail", "Fail"),
                            ("not_comparable", "Not comparable"),
                            ("marginal", "Marginal"),
                            ("pass", "Pass"),
                        ],
                        max_length=15,
                    ),
                ),
                ("de", models.FloatField(null=True)),
                ("culprit", models.PositiveSmallIntegerField(null=True)),
                (
                    "lab",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), null=True, size=3
                    ),
                ),
                (
                    "standard_lab",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), null=True, size=3
                    ),
                ),
                ("measured_at", models.DateTimeField(null=True)),
                ("copies_standard", models.BooleanField(default=False)),
                (
                    "settled_as",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("accept", "Accepted by settlement"),
                            ("concession", "Accepted with a concession"),
                            ("rework", "To be reworked"),
                            ("reject", "Rejected by settlement"),
                        ],
                        db_default="",
                        max_length=10,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("awaiting", "Awaiting decision"),
                            ("accepted", "Accepted"),
                            ("rejected", "Rejected"),
                            ("cleared", "No decision needed"),
                            ("historical", "Historical"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "copy_of",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.batch",
                    ),
                ),
                (
                    "partnership",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.partnership",
                    ),
                ),
                (
                    "tolerance_version",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tolerances.toleranceversion",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Measurement",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("row", models.PositiveIntegerField()),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("supplier", "Supplier"),
                            ("buyer", "Buyer"),
                            ("referee", "Referee"),
                        ],
                        max_length=10,
                    ),
                ),
                ("roll", models.CharField(blank=True, max_length=200)),
                ("counts", models.BooleanField()),
                ("reading_json", models.TextField()),
                ("fingerprint", models.UUIDField(db_index=True)),
            ],
        ),
        migrations.CreateModel(
            name="ScoredUpTo",
            fields=[
                (
                    "partnership",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="parties.partnership",
                    ),
                ),
                ("entry_number", models.PositiveBigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="StoredFile",
            fields=[
                ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("accepted", models.BooleanField()),
                ("reason", models.TextField(blank=True)),
                ("advice", models.TextField(blank=True)),
                ("light_source", models.CharField(blank=True, max_length=20)),
                ("looked_acceptable", models.BooleanField(null=True)),
                ("grade", models.FloatField(null=True)),
                ("decided_at", models.DateTimeField()),
                ("entry_number", models.PositiveBigIntegerField()),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decisions",
                        to="measurements.batch",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-entry_number"],
            },
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("model", models.CharField(blank=True, max_length=200, verbose_name="model")),
                (
                    "serial",
                    models.CharField(blank=True, max_length=200, verbose_name="serial number"),
                ),
                ("geometry", models.CharField(blank=True, max_length=10, verbose_name="geometry")),
                (
                    "bandpass",
                    models.CharField(
                        choices=[
                            ("corrected", "Corrected by the instrument"),
                            ("uncorrected", "Not corrected"),
                        ],
                        default="corrected",
                        max_length=12,
                        verbose_name="bandpass",
                    ),
                ),
                (
                    "calibrated_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="last calibration"),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instruments",
                        to="parties.organisation",
                    ),
                ),
            ],
            options={
                "ordering": ["model", "serial"],
            },
        ),
        migrations.CreateModel(
            name="Lot",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[("lab_dip", "Lab dip"), ("bulk", "Bulk")], max_length=10
                    ),
                ),
                ("historical", models.BooleanField(default=False)),
                ("name", models.CharField(max_length=200)),
                ("key", models.TextField()),
                ("order", models.CharField(blank=True, max_length=200, verbose_name="order")),
                ("quantity", models.CharField(blank=True, max_length=50, verbose_name="quantity")),
                ("shipment", models.CharField(blank=True, max_length=100, verbose_name="shipment")),
                (
                    "merged_into",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.lot",
                    ),
                ),
                (
                    "partnership",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lots",
                        to="parties.partnership",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="batch",
            name="lot",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="batches",
                to="measurements.lot",
            ),
        ),
        migrations.CreateModel(
            name="Verdict",
            fields=[
                (
                    "measurement",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="verdict",
                        serialize=False,
                        to="measurements.measurement",
                    ),
                ),
                ("verdict_json", models.TextField()),
                ("engine", models.PositiveSmallIntegerField()),
                ("upload_pass", models.PositiveIntegerField()),
            ],
        ),
        migrations.AddField(
            model_name="measurement",
            name="batch",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="measurements",
                to="measurements.batch",
            ),
        ),
        migrations.CreateModel(
            name="RememberedAnswer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("layout", models.CharField(max_length=64)),
                ("key", models.CharField(max_length=20)),
                ("value", models.TextField()),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.organisation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Standard",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("key", models.TextField()),
                ("retired_at", models.DateTimeField(null=True)),
                (
                    "buyer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="standards",
                        to="parties.organisation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Score",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField()),
                ("batches", models.PositiveIntegerField()),
                ("passed", models.PositiveIntegerField()),
                ("marginal", models.PositiveIntegerField()),
                ("failed", models.PositiveIntegerField()),
                ("awaiting", models.PositiveIntegerField()),
                ("first_attempts", models.PositiveIntegerField()),
                ("right_first_time", models.PositiveIntegerField()),
                ("approvals", models.PositiveIntegerField()),
                ("approval_attempts", models.PositiveIntegerField()),
                ("with_de", models.PositiveIntegerField()),
                ("share_sum", models.FloatField()),
                ("decided", models.PositiveIntegerField()),
                ("days_sum", models.FloatField()),
                (
                    "partnership",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="parties.partnership",
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="measurements.standard",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="lot",
            name="standard",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="lots",
                to="measurements.standard",
            ),
        ),
        migrations.AddField(
            model_name="batch",
            name="standard",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="batches",
                to="measurements.standard",
            ),
        ),
        migrations.CreateModel(
            name="StandardVersion",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("number", models.PositiveIntegerField(null=True)),
                ("readings_json", models.TextField()),
                ("created_at", models.DateTimeField(default=audit.clock.now)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "dip",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="as_standard",
                        to="measurements.batch",
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="measurements.standard",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="batch",
            name="standard_version",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="measurements.standardversion",
            ),
        ),
        migrations.CreateModel(
            name="Assignment",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("from_entry", models.PositiveBigIntegerField(null=True)),
                ("until_entry", models.PositiveBigIntegerField(null=True)),
                ("issued_at", models.DateTimeField(default=audit.clock.now)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("offered", "Awaiting the supplier"),
                            ("in_force", "In force"),
                            ("superseded", "Superseded"),
                            ("declined", "Declined"),
                            ("retired", "Retired"),
                        ],
                        default="offered",
                        max_length=10,
                    ),
                ),
                ("closing_reason", models.TextField(blank=True)),
                (
                    "bulk_tolerance",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tolerances.tolerance",
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "partnership",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="parties.partnership",
                    ),
                ),
                (
                    "tolerance",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tolerances.tolerance",
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="measurements.standard",
                    ),
                ),
                (
                    "bulk_version",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.standardversion",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.standardversion",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("file_name", models.CharField(max_length=255)),
                ("size", models.PositiveBigIntegerField()),
                ("received_at", models.DateTimeField()),
                ("arrival_entry", models.PositiveBigIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("standards", "Standards"),
                            ("batches", "Batches"),
                            ("goods_in", "Goods-in"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        blank=True,
                        choices=[("lab_dip", "Lab dip"), ("bulk", "Bulk")],
                        max_length=10,
                    ),
                ),
                ("order", models.CharField(blank=True, max_length=200)),
                ("historical", models.BooleanField(default=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Being read"),
                            ("needs_input", "Needs an answer"),
                            ("done", "Done"),
                            ("failed", "Could not be read"),
                        ],
                        default="queued",
                        max_length=12,
                    ),
                ),
                ("answers", models.JSONField(default=dict)),
                ("format", models.CharField(blank=True, max_length=20)),
                ("layout", models.CharField(blank=True, max_length=64)),
                ("total", models.PositiveIntegerField(default=0)),
                ("passes", models.PositiveIntegerField(default=0)),
                ("counts", models.JSONField(default=dict)),
                ("feedback", models.JSONField(default=dict)),
                ("is_shared", models.BooleanField(default=False)),
                ("tries", models.PositiveIntegerField(default=0)),
                ("woken_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "batch",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.batch",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.storedfile",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.instrument",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.member",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uploads",
                        to="parties.organisation",
                    ),
                ),
                (
                    "partnership",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uploads",
                        to="parties.partnership",
                    ),
                ),
                (
                    "redo_of",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.lot",
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.standard",
                    ),
                ),
                (
                    "token",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.token",
                    ),
                ),
                (
                    "tolerance",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tolerances.tolerance",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="standardversion",
            name="upload",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="measurements.upload",
            ),
        ),
        migrations.AddField(
            model_name="measurement",
            name="upload",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="measurements",
                to="measurements.upload",
            ),
        ),
        migrations.CreateModel(
            name="HeldRow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("row", models.PositiveIntegerField()),
                ("line", models.PositiveIntegerField(null=True)),
                ("name", models.TextField(blank=True)),
                ("standard_name", models.TextField(blank=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting for a standard"),
                            ("matched", "Matched"),
                            ("refused", "Could not be used"),
                            ("given_up", "Left out"),
                        ],
                        max_length=10,
                    ),
                ),
                ("message", models.TextField(blank=True)),
                ("matched_entry", models.PositiveBigIntegerField(null=True)),
                (
                    "standard",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.standard",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="held_rows",
                        to="measurements.upload",
                    ),
                ),
            ],
            options={
                "ordering": ["row"],
            },
        ),
        migrations.CreateModel(
            name="GoodsIn",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("fail", "Fail"),
                            ("not_comparable", "Not comparable"),
                            ("marginal", "Marginal"),
                            ("pass", "Pass"),
                        ],
                        max_length=15,
                    ),
                ),
                ("disagrees", models.BooleanField()),
                ("withdrawn_because", models.TextField(blank=True)),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="goods_in",
                        to="measurements.batch",
                    ),
                ),
                (
                    "measurement",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.measurement",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="goods_in",
                        to="measurements.upload",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="batch",
            name="upload",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="batches",
                to="measurements.upload",
            ),
        ),
        migrations.CreateModel(
            name="Withdrawal",
            fields=[
                (
                    "batch",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="withdrawal",
                        serialize=False,
                        to="measurements.batch",
                    ),
                ),
                ("reason", models.TextField()),
                ("withdrawn_at", models.DateTimeField()),
                (
                    "withdrawn_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Grant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="grants",
                        to="measurements.batch",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.organisation",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("batch", "organisation"), name="grant_once")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="instrument",
            constraint=models.UniqueConstraint(
                fields=("organisation", "model", "serial"), name="instrument_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="rememberedanswer",
            constraint=models.UniqueConstraint(
                fields=("organisation", "layout", "key"), name="answer_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="standard",
            constraint=models.UniqueConstraint(fields=("buyer", "key"), name="standard_name_once"),
        ),
        migrations.AddIndex(
            model_name="score",
            index=models.Index(
                fields=["partnership", "standard", "month"], name="score_of_partnership"
            ),
        ),
        migrations.AddIndex(
            model_name="score",
            index=models.Index(fields=["standard"], name="score_of_standard"),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(
                django.contrib.postgres.indexes.OpClass("key", "text_pattern_ops"),
                name="lot_by_name",
            ),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(
                django.contrib.postgres.indexes.OpClass(
                    django.db.models.functions.text.Upper("order"), "text_pattern_ops"
                ),
                condition=models.Q(("order", ""), _negated=True),
                name="lot_by_order",
            ),
        ),
        migrations.AddConstraint(
            model_name="lot",
            constraint=models.UniqueConstraint(
                fields=("partnership", "standard", "stage", "historical", "key"), name="lot_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="assignment",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["offered", "in_force"])),
                fields=("partnership", "standard", "state"),
                name="one_offer_and_one_in_force",
            ),
        ),
        migrations.AddIndex(
            model_name="upload",
            index=models.Index(fields=["organisation", "-received_at"], name="upload_recent"),
        ),
        migrations.AddIndex(
            model_name="upload",
            index=models.Index(
                condition=models.Q(("status__in", ["queued", "running"])),
                fields=["woken_at"],
                name="upload_unfinished",
            ),
        ),
        migrations.AddConstraint(
            model_name="standardversion",
            constraint=models.UniqueConstraint(
                fields=("standard", "number"), name="standard_number_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="standardversion",
            constraint=models.CheckConstraint(
                condition=models.Q(("number", None), ("dip", None), _connector="XOR"),
                name="numbered_or_from_a_dip",
            ),
        ),
        migrations.AddConstraint(
            model_name="measurement",
            constraint=models.UniqueConstraint(fields=("upload", "row"), name="row_judged_once"),
        ),
        migrations.AddConstraint(
            model_name="heldrow",
            constraint=models.UniqueConstraint(fields=("upload", "row"), name="row_held_once"),
        ),
        migrations.AddIndex(
            model_name="goodsin",
            index=models.Index(
                condition=models.Q(("disagrees", True), ("withdrawn_because", "")),
                fields=["batch"],
                name="goods_in_disagreeing",
            ),
        ),
        migrations.AddIndex(
            model_name="batch",
            index=models.Index(fields=["received_at", "row"], name="batch_arrival"),
        ),
        migrations.AddIndex(
            model_name="batch",
            index=models.Index(fields=["partnership", "received_at", "row"], name="batch_recent"),
        ),
        migrations.AddIndex(
            model_name="batch",
            index=models.Index(fields=["standard", "received_at", "row"], name="batch_of_standard"),
        ),
        migrations.AddIndex(
            model_name="batch",
            index=models.Index(
                models.F("standard"),
                models.F("partnership"),
                models.OrderBy(
                    django.db.models.functions.comparison.Coalesce(
                        models.Case(models.When(status="historical", then="measured_at")),
                        "received_at",
                    ),
                    descending=True,
                ),
                name="batch_history",
            ),
        ),
        migrations.AddIndex(
            model_name="batch",
            index=models.Index(
                condition=models.Q(("settled_as", ""), ("status", "awaiting")),
                fields=["partnership"],
                name="batch_awaiting",
            ),
        ),
        migrations.AddIndex(
            model_name="batch",
            index=models.Index(
                condition=models.Q(("status", "rejected")),
                fields=["partnership"],
                name="batch_rejected",
            ),
        ),
        migrations.AddConstraint(
            model_name="batch",
            constraint=models.UniqueConstraint(fields=("upload", "row"), name="row_batched_once"),
        ),
    ]
