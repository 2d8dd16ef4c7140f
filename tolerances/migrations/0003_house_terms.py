import uuid

import django.db.models.deletion
import django.db.models.functions.text
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("parties", "0004_invited_suppliers"),
        ("tolerances", "0002_permanent_records"),
    ]

    operations = [
        migrations.CreateModel(
            name="HouseTerms",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("number", models.PositiveIntegerField(default=0)),
                ("terms_json", models.TextField()),
                (
                    "buyer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="house_terms",
                        to="parties.organisation",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="HouseOffer",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("terms_json", models.TextField()),
                ("note", models.TextField(blank=True)),
                ("signed_at", models.DateTimeField()),
                ("reminded_at", models.DateTimeField(null=True)),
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
                    "partnership",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.partnership",
                    ),
                ),
                (
                    "signed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.member",
                    ),
                ),
                (
                    "house",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="offers",
                        to="tolerances.houseterms",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="houseterms",
            constraint=models.UniqueConstraint(
                models.F("buyer"),
                django.db.models.functions.text.Lower("name"),
                name="house_terms_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="houseoffer",
            constraint=models.UniqueConstraint(
                fields=("house", "partnership"), name="one_offer_for_each_partnership"
            ),
        ),
        migrations.AddConstraint(
            model_name="houseoffer",
            constraint=models.UniqueConstraint(
                fields=("house", "invitation"), name="one_offer_for_each_invitation"
            ),
        ),
    ]
