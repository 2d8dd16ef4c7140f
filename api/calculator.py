"""Every formula and index for two colours. Nothing is stored."""

from typing import Any

from rest_framework import serializers

from api.base import Plain, Resource, writes
from api.readings import ColourSerializer, LightSerializer, typed, viewing_for
from colorimetry.wording.all_figures import Survey


class Pair(LightSerializer):
    standard = ColourSerializer()
    batch = ColourSerializer()


class FigureSerializer(Plain):
    key = serializers.CharField(help_text="A formula's spelling, or an index's name.")
    value = serializers.FloatField(allow_null=True)
    components = serializers.ListField(child=serializers.FloatField())
    standard = serializers.FloatField(allow_null=True, help_text="Its own, for an index.")
    note = serializers.CharField(allow_blank=True, help_text="Says why there is no value.")

    def get_fields(self) -> dict[str, Any]:
        return {"label": serializers.CharField()} | super().get_fields()


class SurveySerializer(Plain):
    figures = FigureSerializer(many=True)
    words = serializers.DictField(child=serializers.CharField(), help_text="By vocabulary.")


class Calculator(Resource):
    @writes(Pair, SurveySerializer, replays=False)
    def create(self, standard: Any, batch: Any, **light: Any) -> Survey:
        """Values other than a spectrum are taken to be under the pair's light, unless they say."""
        readings = [typed(light | colour).reading() for colour in (standard, batch)]
        return Survey(readings[0], readings[1], viewing_for(self.actor, **light))
