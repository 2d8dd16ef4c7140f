import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.db.models.deletion
import django.db.models.functions.datetime
import django.db.models.functions.text
from django.db import migrations, models

from audit.triggers import freeze, refreeze


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0003_uncompressed_files"),
        ("parties", "0002_permanent_records"),
    ]

    operations = [
        migrations.CreateModel(
            name="SentAgain",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("row", models.PositiveIntegerField()),
            ],
        ),
        migrations.RemoveConstraint(
            model_name="lot",
            name="lot_once",
        ),
        migrations.RemoveIndex(
            model_name="batch",
            name="batch_awaiting",
        ),
        migrations.RemoveIndex(
            model_name="batch",
            name="batch_rejected",
        ),
        migrations.AddField(
            model_name="batch",
            name="attempt",
            field=models.PositiveIntegerField(db_default=1),
        ),
        migrations.AddField(
            model_name="batch",
            name="is_current",
            field=models.BooleanField(db_default=True),
        ),
        migrations.AddField(
            model_name="batch",
            name="is_scored",
            field=models.BooleanField(db_default=True),
        ),
        migrations.AddField(
            model_name="decision",
            name="rolls",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.TextField(), blank=True, db_default=[], default=list, size=None
            ),
        ),
        migrations.AddField(
            model_name="lot",
            name="attempts",
            field=models.PositiveIntegerField(db_default=0),
        ),
        migrations.AddField(
            model_name="lot",
            name="changed_at",
            field=models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
        ),
        migrations.AddField(
            model_name="lot",
            name="deciding",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="measurements.measurement",
            ),
        ),
        migrations.AddField(
            model_name="lot",
            name="generation",
            field=models.PositiveIntegerField(db_default=1),
        ),
        migrations.AddField(
            model_name="lot",
            name="history_json",
            field=models.TextField(db_default="{}"),
        ),
        migrations.AddField(
            model_name="lot",
            name="is_certified",
            field=models.BooleanField(db_default=False),
        ),
        migrations.AddField(
            model_name="lot",
            name="is_identified",
            field=models.BooleanField(db_default=True),
        ),
        migrations.AddField(
            model_name="lot",
            name="is_right_first_time",
            field=models.BooleanField(db_default=False),
        ),
        migrations.AddField(
            model_name="lot",
            name="namesakes",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.TextField(), db_default=[], size=None
            ),
        ),
        migrations.AddField(
            model_name="lot",
            name="objected",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.TextField(), db_default=[], size=None
            ),
        ),
        migrations.AddField(
            model_name="lot",
            name="outcome",
            field=models.CharField(
                blank=True,
                choices=[
                    ("fail", "Fail"),
                    ("not_comparable", "Not comparable"),
                    ("marginal", "Marginal"),
                    ("pass", "Pass"),
                ],
                db_default="",
                max_length=15,
            ),
        ),
        migrations.AddField(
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
                    ("withdrawn", "Withdrawn"),
                    ("historical", "Historical"),
                ],
                db_default="awaiting",
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="lot",
            name="standing_json",
            field=models.TextField(db_default='{"state":"awaiting","why":"verdict"}'),
        ),
        migrations.AddField(
            model_name="measurement",
            name="logged_lot",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="score",
            name="withdrawals",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(
                django.contrib.postgres.indexes.OpClass(
                    django.db.models.functions.text.Upper("shipment"), "text_pattern_ops"
                ),
                condition=models.Q(("shipment", ""), _negated=True),
                name="lot_by_shipment",
            ),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(fields=["changed_at"], name="lot_changed"),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(fields=["partnership", "changed_at"], name="lot_recent"),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(
                condition=models.Q(("standing__in", ["awaiting", "rejected", "rework"])),
                fields=["partnership", "standing"],
                name="lot_queue",
            ),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(
                condition=models.Q(("objected", []), _negated=True),
                fields=["partnership", "standard"],
                name="lot_objected",
            ),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(
                condition=models.Q(("namesakes", []), _negated=True),
                fields=["partnership", "standard"],
                name="lot_namesakes",
            ),
        ),
        migrations.AddConstraint(
            model_name="lot",
            constraint=models.UniqueConstraint(
                fields=("partnership", "standard", "stage", "historical", "key", "generation"),
                name="lot_once",
            ),
        ),
        migrations.AddField(
            model_name="sentagain",
            name="batch",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="measurements.batch",
            ),
        ),
        migrations.AddField(
            model_name="sentagain",
            name="measurement",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="measurements.measurement",
            ),
        ),
        migrations.AddField(
            model_name="sentagain",
            name="upload",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="sent_again",
                to="measurements.upload",
            ),
        ),
        migrations.AddConstraint(
            model_name="sentagain",
            constraint=models.UniqueConstraint(fields=("upload", "row"), name="row_resent_once"),
        ),
        refreeze(
            "measurements_lot",
            was=("order", "quantity", "shipment", "merged_into_id"),
            also=(
                *("is_identified", "is_certified", "changed_at", "standing", "standing_json"),
                *("history_json", "outcome", "deciding_id", "attempts", "is_right_first_time"),
                *("objected", "namesakes"),
            ),
        ),
        refreeze(
            "measurements_batch",
            was=("lot_id", "status", "settled_as", "copy_of_id"),
            also=("attempt", "is_current", "is_scored"),
        ),
        freeze("measurements_sentagain"),
    ]
