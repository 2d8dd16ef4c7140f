"""The organisation's own register."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from api.base import (
    Resource,
    listed,
    writes,
)
from colorimetry.conditions import CHOICES
from measurements.actions.instruments import save_instrument
from measurements.models import Instrument


class InstrumentSerializer(serializers.ModelSerializer[Instrument]):
    geometry = serializers.ChoiceField(CHOICES["geometry"], allow_blank=True, required=False)

    class Meta:
        model = Instrument
        fields = ["id", "model", "serial", "geometry", "bandpass", "calibrated_at"]


class Instruments(Resource):
    order = ("model", "serial")
    list = listed(InstrumentSerializer)

    def visible(self) -> QuerySet[Instrument]:
        return self.actor.organisation.instruments.all()

    @writes(InstrumentSerializer, InstrumentSerializer, 201)
    def create(self, **fields: Any) -> Instrument:
        save_instrument(
            self.actor, made := Instrument(organisation=self.actor.organisation, **fields)
        )
        return made

    @writes(InstrumentSerializer, InstrumentSerializer)
    def partial_update(self, **fields: Any) -> Instrument:
        found: Instrument = self.get_object()
        for name, value in fields.items():
            setattr(found, name, value)
        save_instrument(self.actor, found)
        return found
